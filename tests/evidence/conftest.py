import shutil

import pytest

from tests.evidence.support import (
    laboratory,
    make_run,
    plain_pdf,
    plain_render,
    signed_run,
    without_typesetting,
)
from trackproof import issuing
from trackproof.cli import main


@pytest.fixture(autouse=True)
def _alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("TRACKPROOF_IDENTITY", "TRACKPROOF_PASSPHRASE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def blank_pages(monkeypatch):
    monkeypatch.setattr(issuing, "_render", plain_render)
    monkeypatch.setattr(issuing, "_stamp", lambda *_: plain_pdf())


@pytest.fixture
def command(capsys):
    """Runs trackproof, and gives its status and all that it printed."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(each) for each in arguments])
        printed = "".join(capsys.readouterr())
        assert "Traceback" not in printed, printed
        return status, printed

    return run


@pytest.fixture(scope="package")
def lab(tmp_path_factory):
    return laboratory(tmp_path_factory.mktemp("keys"))


@pytest.fixture(scope="package")
def originals(tmp_path_factory, lab):
    """One run as its tester signed it, and the same run once approved."""
    folder = tmp_path_factory.mktemp("originals")
    shutil.copytree(signed_run(folder / "signed", lab), folder / "approved")
    with without_typesetting():
        assert main(["sign", str(folder / "approved"), "--identity", str(lab.approver_file)]) == 0
    return folder


@pytest.fixture
def unsigned(tmp_path):
    return make_run(tmp_path / "unsigned")


@pytest.fixture
def signed(originals, tmp_path):
    return shutil.copytree(originals / "signed", tmp_path / "signed")


@pytest.fixture
def approved(originals, tmp_path):
    return shutil.copytree(originals / "approved", tmp_path / "approved")
