import pytest

from mincover.engine import auto


@pytest.fixture
def kernels(monkeypatch):
    """Switch off the shortcut for small problems, so that they reach the searches."""
    monkeypatch.setattr(auto, "SMALL", 0)
