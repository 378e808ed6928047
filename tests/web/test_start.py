"""Start says what a run will do, and takes results that were written on paper."""

import io

import openpyxl
import pytest
from PIL import Image

from tests.support import results
from tests.web.support import InProcess, words
from trackproof.plugin.sheet import layout

UNIT = "plan=acceptance&equipment=compliant.yaml&serial=P-1"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with InProcess(tmp_path_factory.mktemp("start")) as server:
        server.post("/workspace", laboratory="Example Laboratory")
        yield server


def test_the_preview_names_what_the_bench_cannot_test_and_changes_nothing(server):
    benches = server.root / "fixtures/benches"
    (benches / "short.yaml").write_text("like: virtual.yaml\ninstruments: {power: null}\n")
    before = sorted(server.root.rglob("*"))
    shown = words(server.get(f"/start/preview?{UNIT}&bench=short.yaml"))
    tested, _, untested = shown.rpartition("Will not be tested")
    assert "SPS20-3.2.2-power: the bench has no power" in untested
    assert "SPS20-3.1-shunt" in tested and "SPS20-3.2.2-power" not in tested
    assert "SIMULATED" in shown and sorted(server.root.rglob("*")) == before


def test_a_mistake_comes_back_on_the_start_page(server):
    page = server.get(f"/start/preview?{UNIT}&bench=virtual.yaml&only=SPS20-3.1-shut")
    assert "Did you mean SPS20-3.1-shunt?" in words(page) and 'value="P-1"' in page.text


def test_a_sheet_goes_out_and_comes_back_with_only_its_own_files(server):
    book = openpyxl.load_workbook(
        io.BytesIO(server.get(f"/start/sheet?{UNIT}&bench=simple.yaml").content)
    )
    given = {layout.DATE: "2020-02-03", layout.PERSON: "Bench Technician"}
    for cell in (cell for row in book[layout.RESULTS] for cell in row if cell.value in given):
        cell.offset(column=1).value = given[cell.value]
    Image.new("RGB", (60, 40)).save(elsewhere := server.root.parent / "the plate é.jpg")

    def hand_in(photograph):
        book[layout.PHOTOGRAPHS]["A3"] = photograph
        book.save(content := io.BytesIO())
        sent = {"sheet": ("s.xlsx", content), "named": (elsewhere.name, elsewhere.read_bytes())}
        return server.post("/start/sheet", sent, excuse="A trial")

    assert "did not come with it" in words(hand_in(str(elsewhere)))
    hand_in(elsewhere.name)
    shown = words(server.finish())
    assert "Incomplete" in shown and "Resume" not in shown
    [record] = map(results, server.root.glob("runs/*"))
    assert (record["item"]["serial"], record["worked_by"]) == ("P-1", "Bench Technician")
    assert len(record["photographs"]) == 1
    assert {each["verdict"] for each in record["requirements"]} == {"not-tested"}
