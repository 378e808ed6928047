"""The methods that suit themselves to the set: waits, resistors, the worst supply, the sweep."""

import math
from functools import partial

import numpy as np
import pytest

from test_plans.track_circuit.dips import Threshold, deepest, dips, rough
from test_plans.track_circuit.settling import has_settled
from tests.subjects.track_circuit.support import ONE_CIRCUIT, ONE_FAULT, run, variant, virtual_bench


@pytest.mark.parametrize("lag_s", [60, 1200, 9000])
def test_a_unit_has_settled_only_within_a_percent_of_its_final_temperature(lag_s):
    times = np.append(0, 300 * 1.08 ** np.arange(90))
    celsius = 23 + 16 * -np.expm1(-times / lag_s)
    end = next(n for n in range(3, 90) if has_settled(list(times[:n]), list(celsius[:n]), 0.08))
    assert celsius[end - 1] - 23 > 16 * 0.99
    assert times[end - 1] < max(9 * lag_s, 400)


@pytest.mark.parametrize("hertz", [1000, 1013, 1061, 1099, 1169.9])
@pytest.mark.parametrize("q", [3, 25, 60])
def test_the_bottom_of_a_dip_is_found_between_the_steps(hertz, q):
    def upsets(at, level):
        return level > 0.9 * math.hypot(1, 2 * q * (at / hertz - 1))

    steps = [round(1000 * 1.04**n, 2) for n in range(5)]
    found = {at: rough(partial(upsets, at), 1.0, 2.8) for at in steps if upsets(at, 2.8)}
    bottoms = [
        list(deepest(upsets, steps, at, found[at]).values())[-1] for at in dips(steps, found)
    ]
    assert min(bottoms, key=lambda each: each.upsets) == pytest.approx(
        Threshold(0.9, 0.9), abs=0.02
    )


def test_without_a_thermometer_the_fixed_time_is_a_deviation(tmp_path):
    bench = virtual_bench()
    del bench["instruments"]["thermometer"]
    done = run(tmp_path, "3.5.3-withstand", bench=bench, enquiry=ONE_CIRCUIT)
    assert done.verdict("3.5.3-withstand") == "pass"
    (deviation,) = done.record["deviations"]
    assert "no thermometer, so each withstand test lasted a fixed 5 min" in deviation


@pytest.mark.parametrize(
    "virtual",
    [{"receiver": {"input_ohm": 5000}}, {"transmitter": {"source_ohm": 0.3, "high_v": 50}}],
)
def test_part_way_faults_are_scaled_to_the_equipment(virtual, tmp_path):
    equipment = variant(component_faults=ONE_FAULT, virtual=virtual | {"components": None})
    done = run(tmp_path, "3.1-fail-safe", equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.verdict("3.1-fail-safe") == "pass"
    assert "fault.resistor" in done.transcript
    left = [each["conditions"].get("pulse_left_percent") for each in done.readings("3.1-fail-safe")]
    assert [0.4 <= each <= 10 for each in left if each] == [True] * 4


def test_a_set_whose_pulse_is_tallest_on_the_lowest_supply_is_tried_there(tmp_path):
    equipment = variant(virtual={"transmitter": {"high_v": 220, "supply_exponent": -0.4}})
    done = run(tmp_path, "3.2.1-peak", equipment=equipment, enquiry=ONE_CIRCUIT)
    failures = done.readings("3.2.1-peak", verdict="fail")
    assert {each["conditions"]["supply_v"] for each in failures} == {102}


def test_a_tone_that_only_holds_the_relay_up_fails(tmp_path):
    """It is too weak to pick the relay, but a train that arrives while it plays is not seen."""
    ringing = [{"hertz": 1139, "bandwidth_hz": 60, "gain": 4.3}]
    equipment = variant(
        virtual={"receiver": {"threshold": 0.45, "span": 0.4, "resonances": ringing}}
    )
    enquiry = ONE_CIRCUIT | {"settings": ONE_CIRCUIT["settings"] | {"chopper band": [1000, 1300]}}
    done = run(tmp_path, "3.2.1-chopper", equipment=equipment, enquiry=enquiry)
    assert done.verdict("3.2.1-chopper") == "fail"


def test_a_receiver_of_low_impedance_is_not_taken_for_a_weak_amplifier(tmp_path):
    equipment = variant(virtual={"receiver": {"input_ohm": 20}})
    enquiry = ONE_CIRCUIT | {"settings": ONE_CIRCUIT["settings"] | {"chopper band": [1800, 2000]}}
    done = run(tmp_path, "3.2.1-chopper", equipment=equipment, enquiry=enquiry)
    assert done.verdict("3.2.1-chopper") == "pass"
    assert 40 < done.readings("3.2.1-chopper", "interference margin")[0]["value"] < 80


def test_the_multimeter_narrows_the_oscilloscopes_error(tmp_path):
    def uncertainty(folder, bench):
        folder.mkdir()
        done = run(folder, "3.2.1-peak", bench=bench, enquiry=ONE_CIRCUIT)
        return done.readings("3.2.1-peak", "high pulse peak")[0]["uncertainty"]

    without = virtual_bench()
    del without["instruments"]["meter"]
    assert uncertainty(tmp_path / "a", "virtual") < uncertainty(tmp_path / "b", without) / 2


def test_a_drop_shunt_beyond_the_rigs_range_still_gives_a_broken_rail_margin(tmp_path):
    equipment = variant(virtual={"transmitter": {"source_ohm": 12}})
    enquiry = {"rails": ["single"], "settings": {"single rail lengths": [50]}}
    done = run(tmp_path, "3.1-broken-rail", equipment=equipment, enquiry=enquiry)
    assert done.verdict("3.1-broken-rail") == "pass"


def test_the_second_sample_is_sound_where_it_differs_most(tmp_path):
    names = "3.1-broken-rail", "3.2.1-asymmetry", "3.2.8-length"
    done = run(tmp_path, *names, equipment="compliant-100v", enquiry=ONE_CIRCUIT)
    assert {done.verdict(name) for name in names} == {"pass"}
