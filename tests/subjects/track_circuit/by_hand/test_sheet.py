import datetime
import shutil

import openpyxl
import pytest
import yaml
from PIL import Image

from tests.subjects.track_circuit.by_hand.support import TODAY, UNIT, exchanges, real_bench
from tests.subjects.track_circuit.support import Run
from trackproof.cli import main
from trackproof.plugin.sheet import layout

pytestmark = pytest.mark.xdist_group("simple bench")
YESTERDAY = TODAY - datetime.timedelta(1)


class Paper:
    """A blank sheet and its input files, in a folder of their own."""

    def __init__(self, blank, folder):
        self.folder, self.path = folder, folder / "sheet.xlsx"
        shutil.copytree(blank, folder, dirs_exist_ok=True)
        self.book = openpyxl.load_workbook(self.path)
        self.page = self.book[layout.RESULTS]
        self.rows = {int(r[0].value): r for r in self.page if str(r[0].value).isdigit()}
        texts = [row[0].value for row in self.book[layout.KEY]]
        self.requests = [layout.REQUEST_JSON.validate_json(t) for t in texts[-len(self.rows) :]]

    def fill(self, done):
        self.page["C4"], self.page["C5"] = YESTERDAY.isoformat(), "Bench technician"
        told = exchanges(done)
        for number, request in enumerate(self.requests, 1):
            asked = next(e for e in told if e[:2] == (request.key, request.values))
            told.remove(asked)
            if request.kind != "do":
                self.rows[number][2].value = asked.answer
        return self

    def row(self, key, nth=0):
        return [self.rows[n] for n, each in enumerate(self.requests, 1) if each.key == key][nth]

    def status(self, *more):
        self.book.save(self.path)
        given = [f"--{kind}={self.folder / kind}.yaml" for kind in ("equipment", "bench")]
        out = ["--out", str(self.folder / "run"), "--no-report"]
        return main(["run", "acceptance", "--sheet", str(self.path), *given, *out, *more])

    def run(self, *more):
        return Run(self.status(*more), self.folder / "run")


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    for kind, content in (("equipment", UNIT), ("bench", real_bench())):
        (folder / f"{kind}.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
    given = [f"--{kind}={folder / kind}.yaml" for kind in ("equipment", "bench")]
    assert main(["sheet", "acceptance", *given, "--out", str(folder / "sheet.xlsx")]) == 0
    return folder


@pytest.fixture
def paper(blank, accepted, tmp_path):
    return Paper(blank, tmp_path).fill(accepted("compliant"))


def figures(done):
    readings = (each for part in done.requirements.values() for each in part["measurements"])
    return [
        (each["name"], each["value"], each["uncertainty"], each["verdict"]) for each in readings
    ]


def test_a_sheet_is_judged_as_the_live_run_was(paper, accepted):
    Image.new("RGB", (40, 30)).save(paper.folder / "plate.jpg")
    paper.book[layout.PHOTOGRAPHS]["A4"] = "plate.jpg"
    paper.page["C3"] = "U-77"
    paper.row("insulation")[4].value = "Dusty case"
    paper.row("shunt.drop")[2].value = paper.row("shunt.drop")[2].value.replace(".", ",") + " ohm"
    done = paper.run()
    assert (done.status, done.record["simulated"]) == (0, False)
    assert figures(done) == figures(accepted("compliant"))
    assert done.record["item"]["serial"] == "U-77"
    assert (done.record["worked_on"], done.record["worked_by"]) == (
        str(YESTERDAY),
        "Bench technician",
    )
    assert [each["caption"] for each in done.record["photographs"]] == ["Its plate"]
    assert any("Dusty case" in each for each in done.record["deviations"])
    assert done.record["inputs"]["sheet"] in done.record["evidence"]
    used = {each["role"]: each["serial"] for each in done.record["instruments"] if each["used"]}
    assert {"shunt_box", "insulation_tester", "relay_50v"} <= used.keys()
    assert used["shunt_box"] == "SN-shunt_box"


@pytest.mark.parametrize(
    ("example", "failed"), [("weak-shunt", "3.1-shunt"), ("broken-rail-blind", "3.1-broken-rail")]
)
def test_a_faulty_unit_fails_on_the_same_sheet(blank, accepted, tmp_path, example, failed):
    done = Paper(blank, tmp_path).fill(accepted(example)).run()
    assert (done.status, done.verdict(failed)) == (1, "fail")


def test_a_blank_cell_costs_only_its_own_requirement(paper):
    paper.row("scope.capture", 3)[2].value = None
    paper.row("power.lowest")[2].value = "cannot: display blank"
    paper.row("shunt.drop", 0)[2].value = None
    paper.row("shunt.drop", 2)[2].value = "0.15"
    paper.row("relay.clear", 1)[2].value = "No"
    done = paper.run()
    others = {
        name[6:]: each["verdict"]
        for name, each in done.requirements.items()
        if each["verdict"] != "pass"
    }
    assert others == {
        "3.5.3-pickup-delay": "not-tested",
        "3.2.2-power": "not-tested",
        "3.1-shunt": "fail",
        "3.5.1-ballast": "fail",
    }
    assert "is blank" in done["3.5.3-pickup-delay"]["reason"]
    assert "display blank" in done["3.2.2-power"]["reason"]


def test_a_blank_supply_reading_spoils_every_test_that_rests_on_it(paper):
    paper.row("supply.variac", 3)[2].value = None
    done = paper.run()
    spoilt = {name[6:] for name, each in done.requirements.items() if each["verdict"] != "pass"}
    assert (done.status, spoilt) == (3, {"3.1-shunt", "3.2.2-release", "3.2.2-power"})


def test_an_empty_sheet_passes_nothing(blank, tmp_path):
    paper = Paper(blank, tmp_path)
    paper.page["C4"], paper.page["C5"] = YESTERDAY, "Bench technician"
    assert {each["verdict"] for each in paper.run().requirements.values()} == {"not-tested"}


def test_every_bad_cell_is_named_at_once(paper, capsys):
    slips = {
        ("insulation", 0): "5OO",
        ("supply.variac", 0): "13.8",
        ("scope.capture", 0): "lost.csv",
        ("scope.capture", 6): paper.row("scope.capture", 5)[2].value,
        ("relay.try", 0): "maybe",
    }
    for where, typed in slips.items():
        paper.row(*where)[2].value = typed
    reworded = paper.row("supply.variac", 1)
    reworded[1].value = reworded[1].value.replace("120", "110")
    paper.page["C4"] = TODAY + datetime.timedelta(30)
    assert paper.status() == 2
    said = capsys.readouterr().err
    cells = [*(paper.row(*where)[2].coordinate for where in slips), "C4", reworded[0].coordinate]
    assert [cell for cell in cells if f"cell {cell}" not in said] == []
    assert not (paper.folder / "run").exists()


def test_captures_in_each_others_cells_pass_nothing(paper):
    pickup, release = paper.row("scope.capture", 3)[2], paper.row("scope.capture", 5)[2]
    pickup.value, release.value = release.value, pickup.value
    done = paper.run()
    assert {done.verdict("3.5.3-pickup-delay"), done.verdict("3.2.2-release")} == {"not-tested"}


def test_calibration_is_judged_on_the_day_of_the_work(paper, capsys):
    paper.page["C4"] = TODAY - datetime.timedelta(200)
    assert paper.status() == 2
    assert "calibration" in capsys.readouterr().err


def test_a_rehearsals_capture_marks_the_run_as_simulated(paper, accepted):
    copies = sorted((accepted("compliant").folder / "captures").iterdir())
    paper.row("scope.capture", 0)[2].value = str(
        next(each for each in copies if "capture-1" in each.name)
    )
    assert paper.run("--only", "SPS20-3.2.1-peak").record["simulated"]


def test_a_sheet_serves_only_the_conditions_that_it_printed(paper):
    (enquiry := paper.folder / "enquiry.yaml").write_text("settings: {wet ballast: 1}")
    done = paper.run("--enquiry", str(enquiry), "--only", "SPS20-3.5.1-ballast")
    assert "the sheet has no step for this" in done["3.5.1-ballast"]["reason"]


@pytest.mark.parametrize(
    ("bench", "out", "said"),
    [("manual", "a.xlsx", "hang on its earlier answers"), ("simple", "a.csv", ".xlsx")],
)
def test_what_cannot_be_a_sheet_is_refused(bench, out, said, tmp_path, capsys):
    arguments = ["--equipment", "compliant", "--bench", bench, "--out", str(tmp_path / out)]
    assert main(["sheet", "acceptance", *arguments]) == 2
    assert said in capsys.readouterr().err
