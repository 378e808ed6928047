import pytest

from tests.subjects.track_circuit.by_hand.support import virtual_bench
from tests.subjects.track_circuit.support import run, variant


def trial(folder, *only, equipment="compliant", bench="virtual-siding"):
    return run(folder, *only, plan="field-trial", equipment=equipment, bench=bench)


def test_a_field_trial_keeps_a_history_card_and_says_what_a_pass_speaks_for(tmp_path):
    done = trial(tmp_path)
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
