import contextlib
import datetime
import itertools

import openpyxl
import pytest
from PIL import Image

from tests.subjects.track_circuit.by_hand.paper import YESTERDAY, Paper
from tests.subjects.track_circuit.by_hand.support import TODAY
from trackproof.cli import main
from trackproof.plugin.sheet import layout

pytestmark = pytest.mark.xdist_group("simple bench")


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


def only(paper, *names):
    return paper.run("--only", ",".join(f"SPS20-{name}" for name in names))


def test_a_gap_beside_a_failure_does_not_hide_it(blank, accepted, tmp_path):
    paper = Paper(blank, tmp_path).fill(accepted("slow-release"))
    paper.row("scope.capture", 5)[2].value = None
    paper.row("shunt.drop", 1)[2].value = "0.08"
    paper.row("scope.peak", 0)[2].value = None
    paper.row("relay.try", 0)[2].value = None
    paper.row("relay.try", 1)[2].value = "no"
    names = "3.1-shunt", "3.2.2-release", "3.1-broken-rail"
    done = only(paper, *names)
    assert [done.verdict(name) for name in names] == ["fail"] * 3
    assert not done.readings("3.1-shunt", verdict="pass")


def test_the_top_of_the_shunt_box_is_no_pass_until_the_relay_is_seen_up(paper):
    for nth in range(3):
        paper.row("shunt.drop", nth)[2].value = 10
    assert only(paper, "3.1-shunt").verdict("3.1-shunt") == "not-tested"


def test_a_supply_that_could_not_be_switched_off_is_reported(paper):
    paper.row("supply.off", 1)[2].value = "cannot: the switch is stuck"
    done = only(paper, "3.6-case-insulation")
    assert any("the switch is stuck" in each for each in done.record["deviations"])


def test_a_sheet_cannot_carry_a_run_on(paper, capsys):
    assert paper.status("--resume") == 2
    assert "judged whole" in capsys.readouterr().err


def test_only_the_word_sure_vouches_for_a_number(paper):
    cells = paper.row("shunt.drop")
    cells[2].value, cells[4].value = "62", "surely a slip"
    assert paper.status() == 2


def test_a_finding_that_is_struck_through_is_refused(paper, capsys):
    page = paper.book.create_sheet(layout.FINDINGS)
    page.append(layout.FINDING_HEADINGS)
    page.append(["SPS20-3.6-lockable", "", layout.COMPLIES])
    page["C2"].font = openpyxl.styles.Font(strike=True)
    assert paper.status() == 2
    assert "cell C2: it is struck through" in capsys.readouterr().err


def test_numbers_stored_as_numbers_and_rows_in_any_order_are_read_alike(paper, accepted):
    steps = [[cell.value for cell in cells] for cells in paper.rows.values()]
    for cells, values in zip(paper.rows.values(), reversed(steps), strict=True):
        for cell, value in zip(cells, values, strict=True):
            with contextlib.suppress(TypeError, ValueError):
                value, cell.number_format = float(value), "General"
            cell.value = value
    paper.page["C3"], paper.page["C4"] = 4711, YESTERDAY
    paper.page["C4"].number_format = "mm-dd-yy"
    done = only(paper, "3.1-shunt")
    assert (done.record["item"]["serial"], done.record["worked_on"]) == ("4711", str(YESTERDAY))
    ours, live = (each.readings("3.1-shunt") for each in (done, accepted("compliant")))
    assert [each["value"] for each in ours] == [each["value"] for each in live]


def test_no_printed_page_ends_with_a_heading(paper):
    page, steps = paper.page, {cells[0].row for cells in paper.rows.values()}
    ends = [each.id for each in page.row_breaks.brk]
    assert ends
    assert set(ends) <= steps
    for first, last in itertools.pairwise([0, *ends, page.max_row]):
        assert sum(page.row_dimensions[n + 1].height for n in range(first, last)) < 508
