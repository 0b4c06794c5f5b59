import pytest

from mincover.engine.proofs import small


@pytest.fixture
def kernels(monkeypatch):
    """Switch off the shortcut for small problems, so that they reach the searches."""
    monkeypatch.setattr(small, "SMALL", 0)
