"""Every test can fail, and one whose fault shows only at a corner finds it there."""

import pytest

from tests.plans.support import CATALOGUE, ONE_CIRCUIT, run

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
    enquiry = None if example in ONLY_WHERE else ONE_CIRCUIT
    done = run(tmp_path, name, equipment=example, enquiry=enquiry)
    assert (done.status, done.verdict(name)) == (1, "fail"), done[name]["reason"]
    assert {test["outcome"] for test in done[name]["tests"]} <= {"finished", "not-tested"}
    if only_where := ONLY_WHERE.get(example):
        failures = [each["conditions"] for each in done.readings(name, verdict="fail")]
        assert [at for at in failures if not only_where(at)] == []
        at_nominal = [each["value"] < 200 for each in done.readings(name, "usual high pulse")]
        assert done.readings(name, verdict="pass") or set(at_nominal) == {True}


def test_spark_gap_blind_sees_an_ordinary_train(tmp_path):
    assert run(tmp_path, "3.1-shunt", equipment="spark-gap-blind").verdict("3.1-shunt") == "pass"


@pytest.mark.parametrize("example", ["weak-shunt", "skips-pulses", "slow-release", "power-hungry"])
def test_acceptance_catches_a_bad_unit(example, tmp_path):
    name = CAUGHT_BY[example]
    done = run(tmp_path, name, plan="acceptance", equipment=example, enquiry=ONE_CIRCUIT)
    assert (done.status, done.verdict(name)) == (1, "fail")
