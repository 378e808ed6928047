"""Sets that were once passed though unsafe, or failed though sound. Each file says what it does."""

import json
from operator import itemgetter
from pathlib import Path

import pytest

from tests.subjects.track_circuit.support import ONE_CIRCUIT, run, virtual_bench
from tests.validation.truth import Truth
from trackproof.subjects.track_circuit.rig import parts

CASES = Path(__file__).with_name("cases")
OUTDOORS, INDOORS = ({"housing": [each]} | ONE_CIRCUIT for each in ("outdoor", "indoor"))
SINGLE_RAIL = {"rails": ["single"], "settings": {"single rail lengths": [500]}}
SHORT_AND_LONG = {"settings": {"single rail lengths": [50], "double rail lengths": [1000]}}


def case(tmp_path, name, requirement, enquiry=ONE_CIRCUIT, **more):
    return run(tmp_path, requirement, equipment=CASES / f"{name}.yaml", enquiry=enquiry, **more)


def doubted(done, requirement):
    """The readings that did not pass."""
    return [each for each in done.readings(requirement) if each["verdict"] not in ("pass", None)]


@pytest.mark.parametrize(
    ("name", "requirement", "enquiry", "reading"),
    [
        ("hold-good-train", "3.2.2-release", ONE_CIRCUIT, "release time"),
        ("cold-broken-rail", "3.4-temperature", OUTDOORS, "relay with a broken rail"),
        ("break-at-the-end", "3.1-broken-rail", ONE_CIRCUIT, "broken rail margin"),
        ("break-between-places", "3.1-broken-rail", SINGLE_RAIL, "relay with a broken rail"),
        ("upset-by-a-sudden-train", "3.1-shunt", ONE_CIRCUIT, "drop shunt"),
        ("upset-by-a-sudden-train", "3.2.7-spark-gap", ONE_CIRCUIT, "drop shunt"),
        ("heavy-unit", "3.4-temperature", INDOORS, "relay on clear track"),
        ("slow-burn", "3.5.3-withstand", ONE_CIRCUIT, "relay on clear track"),
        ("short-timer", "3.5.3-pickup-delay", ONE_CIRCUIT, "pick-up delay"),
    ],
)
def test_an_unsafe_set_fails(name, requirement, enquiry, reading, tmp_path):
    done = case(tmp_path, name, requirement, enquiry)
    assert done.verdict(requirement) == "fail"
    assert done.readings(requirement, reading, "fail")


@pytest.mark.parametrize(
    ("name", "requirement", "hertz", "margin"),
    [
        ("chopper-q25", "3.2.1-chopper", 1139, -20.6),
        ("ripple-306", "3.2.5-dc-traction", 305, -39.7),
    ],
)
def test_a_resonance_between_the_steps_is_found_and_measured(
    name, requirement, hertz, margin, tmp_path
):
    done = case(tmp_path, name, requirement)
    (worst,) = done.readings(requirement, "interference margin", "fail")
    assert float(worst["conditions"]["playing"].split()[0]) == pytest.approx(hertz, rel=0.005)
    assert worst["value"] == pytest.approx(margin, abs=worst["uncertainty"])
    assert done.readings(requirement, "relay of the occupied track", "fail")
    occupied = done[requirement]["charts"][0]["series"][0]
    assert min(occupied["y"]) == pytest.approx(worst["value"], abs=0.1)


def test_a_break_that_is_missed_only_between_the_ballast_steps_is_found(tmp_path):
    done = case(tmp_path, "break-8-ohm-km", "3.1-broken-rail")
    assert done.verdict("3.1-broken-rail") in ("fail", "inconclusive")
    seen = done.readings("3.1-broken-rail", "relay with a broken rail")
    assert any(
        each["observed"] == "up" and 5 < each["conditions"]["ballast_ohm_km"] < 10 for each in seen
    )


def test_drift_is_carried_to_a_circuit_outside_the_chamber(tmp_path):
    enquiry = SHORT_AND_LONG | {"housing": ["outdoor"]}
    done = case(tmp_path, "cold-peak", "3.4-temperature", enquiry)
    found = {
        (each["name"], each["conditions"]["length_m"]): each
        for each in reversed(doubted(done, "3.4-temperature"))
    }
    peak = found["high pulse peak", 50]
    assert (peak["conditions"]["chamber_c"], peak["conditions"]["drift_from"]) == (
        -10,
        "double rail 1000 m",
    )
    assert peak["value"] == pytest.approx(203.6, abs=peak["uncertainty"])
    assert found["transmitter power", 1000]["value"] == pytest.approx(62, abs=1)


def test_acceptance_catches_a_unit_that_is_too_sensitive(tmp_path):
    done = case(tmp_path, "sensitive-unit", "3.1-broken-rail", None, plan="acceptance")
    assert done.verdict("3.1-broken-rail") == "fail"


@pytest.mark.parametrize(
    ("name", "requirement"),
    [
        ("sound-1s-timer", "3.5.3-pickup-delay"),
        ("timer-runs-under-a-train", "3.5.3-pickup-delay"),
        ("sound-ratio-20", "3.2.1-asymmetry"),
        ("lax-widths", "3.2.3-distortion"),
    ],
)
def test_a_sound_set_passes(name, requirement, tmp_path):
    assert case(tmp_path, name, requirement, None).verdict(requirement) == "pass"


def test_a_leak_that_is_refused_for_its_shape_is_played_to_find_the_margin(tmp_path):
    done = case(tmp_path, "refuses-by-shape", "3.1-broken-rail")
    assert done.verdict("3.1-broken-rail") == "pass"
    worst = min(done.readings("3.1-broken-rail", "broken rail margin"), key=itemgetter("value"))
    assert "leak" in worst["conditions"]
    assert worst["value"] == pytest.approx(8.7, abs=worst["uncertainty"])


@pytest.mark.parametrize("name", ["refuses-by-shape", "break-at-the-end"])
def test_without_a_generator_a_tall_leak_never_passes(name, tmp_path):
    bench = virtual_bench()
    del bench["instruments"]["generator"]
    verdict = case(tmp_path, name, "3.1-broken-rail", bench=bench).verdict("3.1-broken-rail")
    assert verdict == "inconclusive" or (verdict, name) == ("fail", "break-at-the-end")


def test_a_dead_amplifier_is_not_taken_for_a_receiver_that_refuses_the_leak(tmp_path):
    equipment = {
        "like": str(CASES / "refuses-by-shape.yaml"),
        "virtual": {"mishaps": {"dead_amplifier": True}},
    }
    done = run(tmp_path, "3.1-broken-rail", equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.verdict("3.1-broken-rail") == "error"
    assert "amplifier" in done["3.1-broken-rail"]["reason"]


def test_a_rig_without_the_last_break_says_what_it_did_not_show(tmp_path):
    bench = virtual_bench()
    for name in parts.MORE_BREAKS:
        del bench["rig"]["contactors"][name]
    done = case(tmp_path, "base", "3.1-broken-rail", bench=bench)
    assert done.verdict("3.1-broken-rail") == "pass"
    assert "No rail was broken in the last 12.5 %" in json.dumps(done.record)


@pytest.mark.parametrize(
    ("tolerance", "verdict"), [(3.4, "pass"), (3.75, "inconclusive"), (4.5, "fail")]
)
def test_distortion_has_a_margin(tolerance, verdict, tmp_path):
    virtual = {"receiver": {"width_tolerance": tolerance}}
    equipment = {"like": str(CASES / "base.yaml"), "virtual": virtual}
    done = run(tmp_path, "3.2.3-distortion", equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.verdict("3.2.3-distortion") == verdict
    worst = min(done.readings("3.2.3-distortion", "distortion margin"), key=itemgetter("value"))
    true = 100 / Truth(virtual).distortion() - 100
    assert worst["value"] == pytest.approx(true, abs=worst["uncertainty"])


@pytest.mark.parametrize(
    ("usage", "only"),
    [
        (Truth.broken_rail, ["3.1-broken-rail"]),
        (Truth.clear, ["3.5.1-ballast", "3.5.1-relay"]),
    ],
)
@pytest.mark.parametrize("share", [0.9995, 1.005])
def test_a_relay_that_is_wrong_within_the_guard_band_decides_nothing(usage, only, share, tmp_path):
    """The set-up's own error is as large as these sets' distance from the limit."""
    receiver = {"threshold": 0.68, "span": 0.1, "ratio_tolerance": 3.5, "width_tolerance": 3}
    by = share / usage(Truth({"receiver": receiver}, [("double", 1000.0)]))
    by = by if usage is Truth.clear else 1 / by
    virtual = {"receiver": receiver | {"threshold": float(0.68 * by), "span": float(0.1 * by)}}
    equipment = {"like": str(CASES / "base.yaml"), "virtual": virtual}
    done = run(tmp_path, *only, equipment=equipment, enquiry=ONE_CIRCUIT)
    allowed = {"inconclusive"} if share > 1 else {"inconclusive", "pass"}
    assert {done.verdict(each) for each in only} <= allowed


def test_power_is_reckoned_for_a_better_short_than_the_rig_has(tmp_path):
    done = case(tmp_path, "stiff-source", "3.4-temperature", OUTDOORS)
    assert done.verdict("3.4-temperature") == "inconclusive"
    most = max(done.readings("3.4-temperature", "transmitter power"), key=itemgetter("value"))
    assert most["conditions"]["reckoned_from"] == "shunts of 0.01 Ω and 0.11 Ω"
    assert most["value"] == pytest.approx(60.46, abs=most["uncertainty"] / 2)


def test_power_in_the_cold_is_taken_at_both_supplies(tmp_path):
    done = case(tmp_path, "hungry-on-a-low-supply", "3.4-temperature", OUTDOORS)
    failed = done.readings("3.4-temperature", "transmitter power", "fail")
    assert {each["conditions"]["supply_v"] for each in failed} == {102}


@pytest.mark.parametrize("generator", [True, False])
def test_a_train_that_is_missed_only_between_the_points_does_not_pass(generator, tmp_path):
    bench = virtual_bench()
    if not generator:
        del bench["instruments"]["generator"]
    done = case(tmp_path, "train-between-points", "3.2.7-spark-gap", bench=bench)
    assert done.verdict("3.2.7-spark-gap") == "inconclusive"
    (margin,) = doubted(done, "3.2.7-spark-gap")
    assert margin["name"] == "spark gap margin"
    assert ("leak" in margin["conditions"]) == generator
    assert margin["value"] == pytest.approx(-0.4, abs=margin["uncertainty"])


@pytest.mark.parametrize(("threshold", "verdict"), [(0.624, "inconclusive"), (0.595, "pass")])
def test_the_clear_margin_is_carried_to_a_short_circuit(threshold, verdict, tmp_path):
    like = str(CASES / "weak-low-on-a-short-track.yaml")
    equipment = {"like": like, "virtual": {"receiver": {"threshold": threshold}}}
    settings = {"double rail lengths": [50, 1000]}
    enquiry = {"rails": ["double"], "housing": ["indoor"], "settings": settings}
    done = run(tmp_path, "3.4-temperature", equipment=equipment, enquiry=enquiry)
    least = min(done.readings("3.4-temperature", "clear margin"), key=itemgetter("value"))
    assert (least["conditions"]["length_m"], least["verdict"] == "pass") == (50, verdict == "pass")
    assert done.verdict("3.4-temperature") == verdict
