"""The shipped example from end to end, and the paper's other endings."""

import json
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
import pypdf
import pytest

from tests.evidence.support import without_typesetting
from tests.tender.support import POWER, RAIL
from trackproof.cli import main

pytestmark = pytest.mark.xdist_group("tender example")


def load(path):
    return json.loads(path.read_bytes(), parse_float=Decimal)


def pages(folder):
    reader = pypdf.PdfReader(folder / "report.pdf")
    return [" ".join(page.extract_text().split()) for page in reader.pages]


@pytest.fixture(scope="module")
def example(tmp_path_factory, lab):
    out = tmp_path_factory.mktemp("tender") / "evaluation"
    assert main(["tender", "example", "--out", str(out), "--identity", str(lab.tester_file)]) == 0
    return out


def highest_power(example, supplier):
    (run,) = example.glob(f"offers/*{supplier.lower()}*/run-1.json")
    (power,) = (each for each in load(run)["requirements"] if each["id"] == POWER)
    judged = (each for each in power["measurements"] if each["name"] == "transmitter power")
    return round(max(each["value"] for each in judged), 1)


def test_the_example_matches_a_calculation_by_hand(example):
    offers = {e["supplier"].split()[0]: e for e in load(example / "evaluation.json")["offers"]}
    # Double rail 2400, 1850, 420, 1000 and 760 m: 3+2+1+1+1 sets at 1000 m, 5+4+1+2+2 at 500 m.
    # Single rail 90, 640, 480 and 250 m: 1+2+1+1 sets at 500 m, 1+3+2+1 at 250 m.
    bought = {
        "Example": (5 + 1) * 12400 + (8 + 1) * 15800 + 6500,
        "Overseas": ((5 + 1) * 6850 + (8 + 1) * 8790 + 1500) * Decimal("1.65"),
        "Shortspan": (7 + 1) * 8900 + (14 + 2) * Decimal("10950.50") + 2000,
        "Halfway": (5 + 1) * 13100 + (8 + 1) * 16200,
        "Bargain": (5 + 1) * 9300 + (8 + 1) * 11900,
    }
    annuity = (1 - Decimal("1.04") ** -25) / Decimal("0.04")
    for name, price in bought.items():
        watts = 60 if name in ("Overseas", "Halfway") else highest_power(example, name)
        energy = (21 if name == "Shortspan" else 13) * watts * Decimal("8.76") * Decimal("0.28")
        total = price + (energy * annuity).quantize(Decimal("0.01"), ROUND_HALF_UP)
        assert offers[name]["total_price"] == total
    assert [(name, each["rank"], each["eligible"]) for name, each in offers.items()] == [
        *(("Example", 1, True), ("Overseas", 2, True), ("Shortspan", 3, True)),
        *(("Halfway", None, False), ("Bargain", None, False)),
    ]
    assert offers["Overseas"]["score"] == Decimal("67.5")  # 60 % of 100, no margins, 15 % of 50
    assert min(offers, key=lambda name: offers[name]["total_price"]) == "Bargain"
    assert POWER in offers["Bargain"]["reasons"][0]


def test_page_one_recommends_and_every_page_and_sheet_says_example(example):
    text = pages(example)
    assert "Recommended: Example Signalling Ltd" in text[0]
    assert "prototype must pass" in text[0] and "needs 21 sets against 13" in text[0]
    assert all("EXAMPLE · SIMULATED" in each for each in text)
    book = openpyxl.load_workbook(example / "evaluation.xlsx")
    assert all(sheet["A1"].value.startswith("EXAMPLE") for sheet in book)
    first = next(row for row in book["Ranking"].values if row[0] == 1)
    assert Decimal(str(first[4])) == load(example / "evaluation.json")["offers"][0]["total_price"]


def test_it_is_verified_and_archived_like_a_run_and_never_written_over(example, lab, tmp_path):
    trust, before = ("--trust", str(lab.ca)), (example / "report.pdf").read_bytes()
    assert main(["tender", "example", "--out", str(example)]) == 2
    assert (example / "report.pdf").read_bytes() == before
    assert main(["sign", str(example), "--identity", str(lab.approver_file)]) == 0
    assert main(["archive", "add", str(example), "--archive", str(tmp_path), *trust]) == 0
    assert main(["verify", str(example), *trust]) == 0
    (copy,) = tmp_path.rglob("track-plan.csv")
    copy.chmod(0o644)
    copy.write_bytes(b"changed")
    assert main(["verify", str(tmp_path), *trust]) == 1


def test_with_no_eligible_offer_the_draft_says_so_and_a_name_stays_text(desk):
    name = "=1+1 <b>Alpha</b>"
    path = desk.tender({"supplier": name, "answers": {RAIL: "No"}, "prices": {}})
    assert main(["tender", str(path), "--out", "out"]) == 1
    first = pages(desk.folder / "out")[0]
    assert "No offer can be recommended" in first and name in first
    assert "DRAFT" in first and "EXAMPLE" not in first
    cells = [c for row in openpyxl.load_workbook("out/evaluation.xlsx")["Ranking"] for c in row]
    assert [each.data_type for each in cells if each.value == name] == ["s"]


def test_an_unanswered_tender_is_incomplete_and_its_draft_can_be_signed_later(desk):
    path = desk.tender({"answers": {RAIL: ""}})
    with without_typesetting():
        assert main(["tender", str(path), "--out", "out"]) == 3
        assert main(["sign", "out", "--identity", str(desk.lab.tester_file)]) == 0
    assert main(["verify", "out", "--trust", str(desk.lab.ca)]) == 0
