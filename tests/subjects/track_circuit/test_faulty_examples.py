"""Every test can fail, and one whose fault shows only at a corner finds it there."""

import pytest

from tests.subjects.track_circuit.support import (
    CATALOGUE,
    ONE_CIRCUIT,
    run,
    variant,
)
from trackproof import Rig

CAUGHT_BY = {
    entry["faulty_example"]: entry["id"].removeprefix("SPS20-")
    for entry in CATALOGUE["requirements"]
    if "faulty_example" in entry
}


def dry_and_high(at):
    return at["supply_v"] == 138 and (
        at["ballast_ohm_km"] == "infinite" or at["ballast_ohm_km"] >= 100
    )


ONLY_WHERE = {
    "weak-shunt": dry_and_high,
    "over-voltage": dry_and_high,
    "broken-rail-blind": lambda at: 1.5 < at["ballast_ohm_km"] < 100,
    "unsafe-failure": lambda at: at["fault"] == "input resistor part-way",
    "chopper-pickup": lambda at: (
        "in turn" in at["playing"] or 1000 < float(at["playing"][:-3]) < 1250
    ),
    "slow-release": lambda at: at.get("after_a_pulse_ms", 0) < 140,
    "power-hungry": lambda at: (at["track"], at["supply_v"]) == ("shunted at the feed", 138),
    "short-reach": lambda at: (at["length_m"], at["ballast_ohm_km"]) == (1000, 1.5),
    "heat-drift": lambda at: at["chamber_c"] >= 50,
    "brown-out": lambda at: at["supply_v"] == 102,
}


def test_the_catalogue_has_every_row_and_every_example():
    assert (len(CATALOGUE["requirements"]), len(CAUGHT_BY)) == (54, 25)
    assert ONLY_WHERE.keys() <= CAUGHT_BY.keys()


@pytest.mark.parametrize("example", CAUGHT_BY)
def test_a_faulty_example_is_caught(example, tmp_path):
    name = CAUGHT_BY[example]
    # The default enquiry includes the one circuit, so the rest matter only for "nowhere else".
    enquiry = None if example in ("short-reach", "over-voltage") else ONE_CIRCUIT
    done = run(tmp_path, name, equipment=example, enquiry=enquiry)
    assert (done.status, done.verdict(name)) == (1, "fail"), done[name]["reason"]
    assert not {test["outcome"] for test in done[name]["tests"]} & {"error", "interrupted"}
    if only_where := ONLY_WHERE.get(example):
        failures = [each["conditions"] for each in done.readings(name, verdict="fail")]
        assert [at for at in failures if not only_where(at)] == []
        at_nominal = [each["value"] < 200 for each in done.readings(name, "usual high pulse")]
        assert done.readings(name, verdict="pass") or set(at_nominal) == {True}


def test_spark_gap_blind_sees_an_ordinary_train(tmp_path):
    done = run(tmp_path, "3.1-shunt", equipment="spark-gap-blind", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.1-shunt") == "pass"


def test_a_relay_that_drops_late_gets_no_second_try(tmp_path, monkeypatch):
    """Here it is late only the first time, which is before the neighbour is brought in."""
    read, late = Rig.read, []

    def late_once(rig, contact):
        if contact == "track_relay" and "feed_open" in rig._contacts.closed and not late:
            late.append(contact)
            return True
        return read(rig, contact)

    monkeypatch.setattr(Rig, "read", late_once)
    equipment = variant(component_faults=[], virtual={"components": None})
    done = run(tmp_path, "3.1-fail-safe", equipment=equipment, enquiry=ONE_CIRCUIT)
    failures = done.readings("3.1-fail-safe", verdict="fail")
    assert [each["conditions"]["fault"] for each in failures] == ["feed cable open"]


def test_a_long_circuit_must_see_a_broken_rail(tmp_path):
    enquiry = ONE_CIRCUIT | {"long_track_km": 1}
    done = run(tmp_path, "3.3-long-track", equipment="broken-rail-blind", enquiry=enquiry)
    assert done.readings("3.3-long-track", "relay with a broken rail", "fail")
    assert done.readings("3.3-long-track", "broken rail margin", "fail")


@pytest.mark.parametrize(
    ("example", "spoilt", "reason"),
    [
        ("brown-out", "3.2.1-asymmetry", "no pulses at 1.5 Ω·km and 102 V"),
        ("burns-out", "3.2.2-switch-failure", "did not survive"),
    ],
)
def test_a_fault_of_the_equipment_leaves_no_error(example, spoilt, reason, tmp_path):
    """An error would blame the bench, and keep the failure's report from being signed."""
    earlier = ["3.5.3-withstand"] * (example == "burns-out")
    done = run(tmp_path, spoilt, *earlier, equipment=example, enquiry=ONE_CIRCUIT)
    assert done.verdict(spoilt) == "not-tested"
    assert reason in done[spoilt]["reason"]


@pytest.mark.parametrize(
    "example", ["weak-shunt", "skips-pulses", "slow-release", "power-hungry", "over-voltage"]
)
def test_acceptance_catches_a_bad_unit(example, tmp_path):
    name = CAUGHT_BY[example]
    done = run(tmp_path, name, plan="acceptance", equipment=example)
    assert (done.status, done.verdict(name)) == (1, "fail")
