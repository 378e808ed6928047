import pytest

from .support import released_workspace


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """The current folder is a workspace of release 0.1.0."""
    folder = released_workspace(tmp_path / "lab")
    monkeypatch.chdir(folder)
    return folder
