"""Sets that were once passed though unsafe, or failed though sound. Each file says what it does."""

from pathlib import Path

import pytest

from tests.subjects.track_circuit.support import ONE_CIRCUIT, run

CASES = Path(__file__).with_name("cases")
OUTDOORS, INDOORS = ({"housing": [each]} | ONE_CIRCUIT for each in ("outdoor", "indoor"))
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
        ("break-8-ohm-km", "3.1-broken-rail", ONE_CIRCUIT, "relay with a broken rail"),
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
    ],
)
def test_a_sound_set_passes(name, requirement, tmp_path):
    assert case(tmp_path, name, requirement, None).verdict(requirement) == "pass"
