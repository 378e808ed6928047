import pytest

from .support import released_workspace


@pytest.fixture
def release():
    """A test that is marked with `each_release` gets every one in turn."""
    return "0.1.0"


@pytest.fixture
def lab(tmp_path, monkeypatch, release):
    """The current folder is a workspace of that release."""
    folder = released_workspace(tmp_path / "lab", release)
    monkeypatch.chdir(folder)
    return folder
