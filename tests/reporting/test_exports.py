import csv
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.reporting.support import reading, record, requirement, save, state
from trackproof.cli import main

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1+1"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    top = tmp_path_factory.mktemp("exports")
    made = record(
        requirement("passes", [reading(name, -2.5, "Ω", upper=60) for name in FORMULAS]),
        requirement("fails", [state("relay\x07", "up", "down")]),
        requirement("close", [reading(value=59.9, upper=60)]),
        requirement("broken", outcome="error", why="the supply tripped"),
        requirement("unrun", outcome="not-tested", why="no chamber"),
        requirement("excluded", excluded="no AC traction"),
    )
    assert main(["export", str(save(top / "run", made)), "--out", str(top / "out")]) == 0
    assert [each.name for each in (top / "run").iterdir()] == ["results.json"]
    return top / "out"


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_keeps_numbers_as_numbers_and_text_as_text(exported):
    readings = rows(exported / "readings.csv")
    assert [each["name"] for each in readings[:6]] == ["'" + each for each in FORMULAS]
    assert (readings[0]["value"], readings[0]["unit"]) == ("-2.5", "Ω")
    assert (readings[6]["value"], readings[6]["observed"]) == ("", "up")
    assert {each["simulated"] for each in readings} == {"yes"}
    verdicts = [each["verdict"] for each in rows(exported / "requirements.csv")]
    assert verdicts == ["pass", "fail", "inconclusive", "error", "not-tested", "not-applicable"]


def test_the_workbook_holds_no_formula_and_every_sheet_says_simulated(exported):
    book = openpyxl.load_workbook(exported / "results.xlsx")
    assert all(sheet["A1"].value.startswith("SIMULATED") for sheet in book)
    assert [cell.value for cell in book["Readings"]["G"][3:9]] == FORMULAS
    with zipfile.ZipFile(exported / "results.xlsx") as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


def test_in_junit_only_a_pass_is_bare_and_only_the_inapplicable_is_skipped(exported):
    suite = ElementTree.parse(exported / "junit.xml").find("testsuite")
    assert {case.get("name"): [each.tag for each in case] for case in suite.iter("testcase")} == {
        "verdict of the run": ["failure"],
        "passes": [],
        "fails": ["failure"],
        "close": ["error"],
        "broken": ["error"],
        "unrun": ["error"],
        "excluded": ["skipped"],
    }
    totals = [suite.get(each) for each in ("name", "tests", "failures", "errors", "skipped")]
    assert totals == ["SIMULATED any", "7", "2", "3", "1"]


@pytest.mark.parametrize("where", ["run", "run/exports"])
def test_nothing_is_exported_into_a_run(tmp_path, capsys, where):
    (save(tmp_path / "run", record()) / "journal.jsonl").touch()
    assert main(["export", str(tmp_path / "run"), "--out", str(tmp_path / where)]) == 2
    assert "beside" in capsys.readouterr().err and len(list((tmp_path / "run").iterdir())) == 2
