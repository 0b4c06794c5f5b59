import pytest

from mincover.engine import first_run


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    """Compile each kernel on its first call, so that a test runs the same searches with any cache."""
    monkeypatch.setattr(first_run, "compile_for", lambda kind, threads: None)
