import openpyxl
import pytest

from tests.evidence.support import laboratory
from tests.tender.support import Desk
from trackproof.cli import main


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    return laboratory(tmp_path_factory.mktemp("keys"))


@pytest.fixture
def desk(tmp_path, lab, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TRACKPROOF_IDENTITY", raising=False)
    return Desk(tmp_path, lab, signing=False)


@pytest.fixture
def book(desk):
    """The desk's returnable, as issued."""
    assert main(["returnable", str(desk.tender()), "--out", "returned.xlsx"]) == 0
    return openpyxl.load_workbook("returned.xlsx")
