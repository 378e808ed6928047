import numpy as np
import pytest

from tests.subjects.track_circuit.by_hand.paper import Paper, write_blank
from tests.subjects.track_circuit.by_hand.support import UNIT, real_bench, virtual_bench
from tests.subjects.track_circuit.support import run, variant
from trackproof.bench.operator.request import GoBack
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.errors import NotTested

pytestmark = pytest.mark.xdist_group("siding")


def trial(folder, *only, equipment="compliant", bench="virtual-siding"):
    return run(folder, *only, plan="field-trial", equipment=equipment, bench=bench)


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    return trial(tmp_path_factory.mktemp("trial"))


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    return write_blank(tmp_path_factory.mktemp("blank"), "field-trial", real_bench("siding"))


@pytest.fixture
def paper(blank, done, tmp_path):
    """The laboratory has no earth tester."""
    paper = Paper(blank, tmp_path, "field-trial").fill(done)
    paper.row("history", 2)[2].value = "cannot"
    return paper


def scale(paper, nth, factor):
    cell = paper.row("scope.capture", nth)[2]
    data = np.loadtxt(cell.value, delimiter=",", skiprows=1) * (1, factor)
    cell.value = str(paper.folder / f"scaled-{nth}.csv")
    np.savetxt(cell.value, data, "%.6f", ",", header="Time (s),CH1 (V)", comments="")


def test_a_field_trial_passes_on_paper_with_ordinary_instruments(paper):
    assert paper.run().status == 0


@pytest.mark.parametrize(
    ("ballast", "spoilt", "verdict"),
    [("damp", [1], "fail"), ("wet", [1], "not-tested"), ("damp", [0, 1], "error")],
)
def test_a_low_receiver_is_the_suppliers_only_on_fair_ballast_and_a_proved_probe(
    paper, ballast, spoilt, verdict
):
    paper.row("history", 1)[2].value = ballast
    for nth in spoilt:
        scale(paper, nth, 0.5)
    assert paper.run("--only", "SPS20-3.5.2-adjustment").verdict("3.5.2-adjustment") == verdict


def test_a_blank_at_one_end_does_not_hide_too_high_a_peak_at_the_other(paper):
    places = [each.values["probe"] for each in paper.requests if each.key == "scope.capture"]
    paper.row("scope.capture", far := places.index("relay end"))[2].value = None
    scale(paper, far + 1, 1.8)
    assert paper.run("--only", "SPS20-3.2.1-peak").verdict("3.2.1-peak") == "fail"


def test_a_field_trial_keeps_a_history_card_and_says_what_a_pass_speaks_for(done):
    assert done.status == 0
    places = [each["conditions"]["position"] for each in done.readings("3.1-shunt")]
    assert places == ["feed end", "chainage 75 m", "chainage 150 m", "chainage 225 m", "relay end"]
    names = {each["name"] for part in done.requirements.values() for each in part["measurements"]}
    assert names >= {
        "weather",
        "condition of the ballast",
        "serial number of the supply",
        "mains volts",
        "transmitter's loop resistance",
        "transmitter output",
        "high track volts",
        "low track volts",
        "receiver volts, clear",
        "receiver volts, shunted",
        "relay under the test shunt",
        "polarity of rail a",
    }
    stated = done.record["conditions_of_use"]
    assert any(
        "only for 300 m of single rail track, on damp ballast of 8 Ω·km" in each for each in stated
    )
    assert done.record["enquiry"]["title"] == ""
    assert "rails" not in done.record["enquiry"]["scope"]


def test_a_fault_shows_on_real_track(tmp_path):
    assert trial(tmp_path, "3.2.2-release", equipment="slow-release").status == 1


@pytest.mark.parametrize(("length_m", "ohm_km", "why"), [(300, 0.8, "wetter"), (900, 8, "longer")])
def test_track_beyond_the_standard_is_not_held_against_the_supplier(
    length_m, ohm_km, why, tmp_path
):
    bench = virtual_bench("siding")
    bench["track"]["length_m"] = length_m
    equipment = variant(virtual={"siding_ballast_ohm_km": ohm_km})
    done = trial(tmp_path, "3.5.2-adjustment", equipment=equipment, bench=bench)
    assert done.verdict("3.5.2-adjustment") == "not-tested"
    assert why in done["3.5.2-adjustment"]["reason"]


@pytest.mark.parametrize(
    ("plan", "bench"), [("acceptance", "virtual-siding"), ("field-trial", "virtual")]
)
def test_a_plan_on_the_wrong_track_tests_nothing(plan, bench, tmp_path):
    done = run(tmp_path, "3.1-shunt", plan=plan, bench=bench)
    assert done.verdict("3.1-shunt") == "not-tested"
    assert "siding" in done["3.1-shunt"]["reason"]


def test_the_days_ballast_can_be_taken_back(tmp_path, monkeypatch):
    history = iter(["Fine", "damp", "50", GoBack, "Fine", "damp", "5.0"])

    def ask(self, request):
        if request.key == "history" and (answer := next(history, None)):
            if answer is GoBack:
                raise GoBack("back")
            return answer
        if request.kind == "do" or request.key == "slip.back":
            return "done" if request.kind == "do" else "1"
        raise NotTested("gone home")

    monkeypatch.setattr(TerminalOperator, "ask", ask)
    done = trial(tmp_path, "3.5.2-adjustment", equipment=UNIT, bench=real_bench("siding"))
    stated = done.record["conditions_of_use"]
    assert ["of 5 Ω·km" in each for each in stated] == [True]
