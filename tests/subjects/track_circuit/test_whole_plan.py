"""The compliant example through the whole plan: verdicts, coverage, order and bench time."""

import re
from itertools import groupby

import pytest

from benchmarks.bench_time import necessary_waits
from tests.subjects.track_circuit.support import run

pytestmark = pytest.mark.xdist_group("sps20")


def in_time_order(done):
    readings = [
        each | {"requirement": name}
        for name, requirement in done.requirements.items()
        for each in requirement["measurements"]
    ]
    return sorted(readings, key=lambda each: each["at_s"])


def test_it_is_compliant_with_nothing_untested(compliant_run):
    others = {
        name: each["verdict"]
        for name, each in compliant_run.requirements.items()
        if each["verdict"] != "pass"
    }
    assert (compliant_run.status, compliant_run.record["verdict"]) == (0, "compliant")
    assert len(compliant_run.requirements) == 54
    assert others == dict.fromkeys(
        ["SPS20-3.3-short-track", "SPS20-3.3-long-track"], "not-applicable"
    )


def test_the_drop_shunt_is_found_at_every_point_of_every_circuit(compliant_run):
    found = {
        (at["circuit"], at["length_m"], at["position"])
        for each in compliant_run.readings("3.1-shunt", "drop shunt")
        if (at := each["conditions"])["supply_v"] == 138 and at["ballast_ohm_km"] >= 100
    }
    lengths = {"single rail": (50, 250, 500), "double rail": (50, 500, 1000)}
    assert {each[:2] for each in found} == {(k, m) for k in lengths for m in lengths[k]}
    assert len(found) == 6 * 5


def test_the_prevent_shunt_is_not_below_the_drop_shunt(compliant_run):
    chart = compliant_run["3.1-shunt"]["charts"][0]
    drop, prevent, claimed = chart["series"]
    assert claimed["style"] == "claimed"
    assert all(up >= down for down, up in zip(drop["y"], prevent["y"], strict=True))
    assert prevent["y"] != drop["y"]


def test_the_curves_are_drawn(compliant_run):
    titles = [
        chart["title"] for each in compliant_run.requirements.values() for chart in each["charts"]
    ]
    assert [title.partition(",")[0] for title in titles] == [
        "Shunt against position",
        "Drop shunt against ballast",
        "Receiver voltage against ballast",
        "Broken rail margin against ballast",
        "The pulse at the feed end",
        "Interference margin against frequency",
        "Release",
        "Power against supply",
        *["Interference margin against frequency"] * 2,
        "Drop shunt against structure earth",
    ]


def test_release_trials_are_spread_over_the_pulse_cycle(compliant_run):
    phases = sorted(
        at["after_a_pulse_ms"]
        for each in compliant_run.readings("3.2.2-release")
        if "after_a_pulse_ms" in (at := each["conditions"]) and at["length_m"] == 1000
    )
    assert {phase * 3 // 333 for phase in phases} == {0, 1, 2}


def test_each_circuit_is_laid_once_and_the_longest_again_for_forced_faults(compliant_run):
    visits = [
        (at["circuit"], at["length_m"])
        for each in in_time_order(compliant_run)
        if "length_m" in (at := each["conditions"]) and "drift_from" not in at
    ]
    laid = [circuit for circuit, _ in groupby(visits)]
    assert len(set(laid[:6])) == 6
    assert laid[6:] == [("single rail", 500), ("double rail", 1000)]


def test_the_receiver_is_adjusted_only_as_a_circuit_is_laid(compliant_run):
    asked = re.findall(r"adjust-receiver .*'this'.* in (\S+?)\[", compliant_run.transcript)
    first_on_a_circuit = {
        "test_adjustment",
        "test_component_fault",
        "test_open_and_shorted_outputs",
    }
    assert {test.rpartition("::")[2] for test in asked} == first_on_a_circuit


def test_each_set_point_is_visited_once_and_damage_comes_last(compliant_run):
    readings = [each for each in in_time_order(compliant_run) if not each.get("inspection")]
    climates = [
        (at.get("chamber_c"), at.get("humidity_percent"))
        for at in (each["conditions"] for each in readings)
    ]
    room = (None, None)
    visited = [point for point, _ in groupby(climates)]
    assert visited == [room, (-10, None), (0, None), (50, None), (50, 90), (70, None), room]
    order = [name for name, _ in groupby(each["requirement"] for each in readings)]
    assert order[-3:] == [
        "SPS20-3.5.3-withstand",
        "SPS20-3.1-fail-safe",
        "SPS20-3.2.2-switch-failure",
    ]


def test_the_whole_plan_takes_at_most_a_day_and_little_more_than_its_waits(compliant_run):
    taken_s = compliant_run.record["bench_time_s"]
    assert taken_s <= 24 * 3600
    assert taken_s <= 1.15 * sum(necessary_waits(compliant_run.record).values())


def test_faults_are_forced_on_single_rail_too(compliant_run):
    for name in ("3.1-fail-safe", "3.2.2-switch-failure"):
        forced = {"single rail": set(), "double rail": set()}
        for at in (each["conditions"] for each in compliant_run.readings(name)):
            if "cable" not in at.get("fault", "cable"):
                forced[at["circuit"]].add(at["fault"])
        assert forced["single rail"] == forced["double rail"] != set()


def test_every_stress_is_tried_at_each_temperature(compliant_run):
    wanted = {"drop shunt", "broken rail margin", "clear margin", "release time"}
    wanted |= {"high pulse peak", "transmitter power", "longest gap between pulses"}
    for celsius in (-10, 0, 50, 70):
        taken = compliant_run.readings("3.4-temperature", verdict="pass")
        here = [each for each in taken if each["conditions"].get("chamber_c") == celsius]
        assert {each["name"] for each in here} >= wanted
        carried = {each["name"] for each in here if "drift_from" in each["conditions"]}
        assert carried == {"drop shunt", "broken rail margin", "clear margin", "high pulse peak"}
    assert compliant_run.record["deviations"] == []


def is_near_the_worst_break(reading):
    """There each run searches for itself."""
    return reading["name"] == "broken rail margin" and reading["value"] < 20


def test_acceptance_takes_at_most_ten_minutes_at_corners_of_the_type_test(compliant_run, tmp_path):
    unit = run(tmp_path, plan="acceptance")
    assert unit.status == 0
    assert unit.record["bench_time_s"] <= 600

    def taken(done):
        numbers = (each for each in in_time_order(done) if each.get("observed") is None)
        return {
            (each["name"], *sorted(each["conditions"].items()))
            for each in numbers
            if "after_a_pulse_ms" not in each["conditions"] and not is_near_the_worst_break(each)
        }

    assert taken(unit) <= taken(compliant_run)
