"""The compliant example through the whole plan: verdicts, coverage, order and bench time."""

import re
from itertools import groupby

import pytest

from tests.subjects.track_circuit.support import run

pytestmark = pytest.mark.xdist_group("sps20")
CLIMATE = ("SPS20-3.4-temperature", "SPS20-3.4-humidity")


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
        "Release",
        "Power against supply",
        "Drop shunt against structure earth",
    ]


def test_release_trials_are_spread_over_the_pulse_cycle(compliant_run):
    phases = sorted(
        at["after_a_pulse_ms"]
        for each in compliant_run.readings("3.2.2-release")
        if "after_a_pulse_ms" in (at := each["conditions"]) and at["length_m"] == 1000
    )
    assert {phase * 3 // 333 for phase in phases} == {0, 1, 2}


def test_each_circuit_is_laid_once(compliant_run):
    visits = [
        (at["circuit"], at["length_m"])
        for each in in_time_order(compliant_run)
        if "length_m" in (at := each["conditions"])
    ]
    assert len(list(groupby(visits))) == 6


def test_the_receiver_is_adjusted_only_as_a_circuit_is_laid(compliant_run):
    asked = re.findall(r"adjust-receiver .*'this'.* in (\S+?)\[", compliant_run.transcript)
    assert {test.rpartition("::")[2] for test in asked} == {"test_adjustment"}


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


def test_the_room_temperature_plans_take_at_most_four_hours(compliant_run):
    in_chamber = sum(
        test["bench_time_s"]
        for name in CLIMATE
        for test in compliant_run.requirements[name]["tests"]
    )
    assert compliant_run.record["bench_time_s"] - in_chamber <= 4 * 3600


def test_acceptance_takes_at_most_ten_minutes_at_corners_of_the_type_test(compliant_run, tmp_path):
    unit = run(tmp_path, plan="acceptance")
    assert unit.status == 0
    assert unit.record["bench_time_s"] <= 600

    def taken(done):
        numbers = (each for each in in_time_order(done) if each.get("observed") is None)
        return {
            (each["name"], *sorted(each["conditions"].items()))
            for each in numbers
            if "after_a_pulse_ms" not in each["conditions"]
        }

    assert taken(unit) <= taken(compliant_run)
