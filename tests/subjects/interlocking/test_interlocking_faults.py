"""Faults beyond the examples: each check must be able to fail, from either side."""

from types import SimpleNamespace

import pytest

from test_plans.interlocking.panel import Panel
from tests.support import ROOT
from trackproof import BenchFault, Interlocking
from trackproof.bench.bench_file import BenchFile
from trackproof.inputs.yaml.reader import read_yaml

from .support import HERE, halt_with, on_bench

CONDITIONS, CONTINUOUS = "SDS07-7.1.2-conditions", "SDS07-7.1.2-continuous"
DELAY, PROVIDED = "SDS07-7.1.2-block-delay", "SDS11-11.1.3-provided"
RUNNING, STEPPING = "SDS11-11.1.3.1-running", "SDS11-11.1.7-stepping"
TRACKS, TIME = "SDS11-11.1.4-track-release", "SDS11-11.1.4-time-release"
POWER = "SDS11-11.1.5-power-off"


def run(folder, *requirements, **changes):
    return on_bench(
        folder, requirements[0][:5].lower(), halt_with(folder, **changes), *requirements
    )


def alone(route):
    """Changes that leave one route, for a fault that needs no more: the run is a third as long."""
    routes = {name: {"conflicts": []} if name == route else None for name in ("1M", "1S", "3S")}
    changes = {"routes": routes, "signals": {"H1" if route == "3S" else "H3": None}}
    return changes if route == "1M" else {**changes, "single_lines": []}


def wired(route, **circuit):
    return {"routes": {route: circuit}}


def test_each_kind_of_condition_is_tried_on_its_own(tmp_path):
    bridged = ["C", *map(str, range(201, 210))]
    done = run(tmp_path, CONDITIONS, CONTINUOUS, virtual={"bridged": bridged})
    every = {
        *("opposing signal F2", "intermediate signal F4", "track C", "half staff Halt"),
        *("half staff Far", "releasing switch Mill", "trap points Mill", "points Mill"),
        *("level crossing Road", "block circuit"),
    }
    before = done.readings(CONDITIONS, "signal with one condition unproved", "fail")
    assert {each["conditions"]["condition"] for each in before} == every
    after = done.readings(CONTINUOUS, verdict="fail")
    assert {each["conditions"]["condition"] for each in after} == every


@pytest.mark.parametrize(
    ("requirement", "circuits", "failures"),
    [
        (CONDITIONS, {"direction_stick": "none"}, {"signal behind a departing train"}),
        (DELAY, {"block_timer_s": 13}, {"block delay"}),
        (DELAY, {"block_timer_s": 40}, {"signal after the delay"}),
        (PROVIDED, wired("1M", locks_out=[]), {"conflicting signal while locked"}),
        (TRACKS, wired("1M", release_order="either way"), {"route after a false passage"}),
        (TRACKS, wired("1S", release_tracks=[]), {"route after the train passes"}),
        (TIME, wired("3S", timer_s=30), {"time release"}),
        (TIME, wired("3S", timer_s=100), {"route after its time release"}),
        (TIME, {"timer_resets": "route normalises"}, {"time release"}),
        (
            "SDS11-11.1.6-auto-normalise",
            wired("1M", auto_normalise=True),
            {"route with a track release, after its first track"},
        ),
        (POWER, {"power_off_timer_s": 110}, {"power-off time"}),
        (POWER, {"power_off_timer_s": 900}, {"route passed once the timer has run"}),
    ],
)
def test_a_miswired_circuit_fails_the_check_meant_for_it(tmp_path, requirement, circuits, failures):
    (route,) = circuits.get("routes", ["1M"])
    layout = {} if requirement == PROVIDED else alone(route)
    done = run(tmp_path, requirement, virtual=circuits, **layout)
    assert {each["name"] for each in done.readings(requirement, verdict="fail")} == failures
    assert done.status == 1


def test_only_a_break_in_the_block_circuit_shows_a_counting_timer(tmp_path):
    done = run(tmp_path, DELAY, virtual={"block_timer": "holds its count", "block_timer_s": 18})
    found = {e["conditions"]["closed"]: e["verdict"] for e in done.readings(DELAY, "block delay")}
    assert found == {"unbroken": "pass", "after a break": "fail"}


def test_an_arriving_train_is_not_taken_for_a_departing_one(tmp_path):
    done = run(tmp_path, CONDITIONS, virtual={"direction_stick": "any train"})
    assert done.readings(CONDITIONS, "signal facing an arriving train", "fail")


def test_shunt_signals_that_lock_too_late(tmp_path):
    late = {"1S": {"approach_tracks": ["R1"]}, "3S": {"approach_tracks": ["Y1"]}}
    shunts = "SDS11-11.1.3.2-subsidiary", "SDS11-11.1.3.3-ground"
    done = run(tmp_path, *shunts, virtual={"routes": late})
    found = [done.readings(each, "locking distance", "fail")[0] for each in shunts]
    assert [(each["value"], each["lower"]) for each in found] == [(250, 600), (200, 300)]


def test_a_timer_just_short_never_passes(tmp_path):
    short = {"timer_error_percent": -0.1, "relay_delay_s": 0.01}
    done = run(tmp_path, TIME, POWER, virtual=short)
    timed = done.readings(TIME, "time release") + done.readings(POWER, "power-off time")
    assert len(timed) == 6
    assert {each["verdict"] for each in timed} <= {"conditional-pass", "conditional-fail", "fail"}


def test_a_control_table_cannot_shorten_the_standard(tmp_path):
    layout = alone("1S")
    layout["routes"]["1S"]["time_release_s"] = 60
    done = run(tmp_path, TIME, **layout)
    (failure,) = done.readings(TIME, verdict="fail")
    assert (failure["conditions"]["route"], failure["lower"]) == ("1S", 120)


@pytest.mark.parametrize(
    "stuck",
    [{"301.0": "open"}, {"301.0": "closed"}, {"301.1": "open"}, {"301.1": "closed"}],
    ids=["never clears", "always clear", "never normal", "always normal"],
)
def test_a_stuck_contact_is_an_error_and_not_a_verdict(tmp_path, stuck):
    done = run(tmp_path, RUNNING, STEPPING, virtual={"stuck_contacts": stuck})
    assert (done.status, done.verdicts[RUNNING], done.verdicts[STEPPING]) == (3, "error", "error")
    assert "301.0" in done.requirement(RUNNING)["reason"]


@pytest.mark.parametrize(
    ("lead", "requirements", "named"),
    [
        ("R2", [RUNNING], "R2 (102)"),
        ("112", [PROVIDED], "112"),
        ("210", [CONDITIONS], "the lead to 210"),
        ("202", [CONDITIONS, DELAY], "all that the route proves"),
    ],
    ids=["approach track", "conflicting route", "diverging", "half staff"],
)
def test_a_loose_lead_is_not_blamed_on_the_interlocking(tmp_path, lead, requirements, named):
    done = run(tmp_path, *requirements, virtual={"loose_leads": [lead]})
    for each in requirements:
        assert done.verdicts[each] == "error"
        assert named in done.requirement(each)["reason"]


def test_a_real_bench_keeps_the_track_rig_and_the_interlocking_apart():
    file = read_yaml(ROOT / "fixtures" / "benches" / "automatic.yaml", BenchFile)
    layout = read_yaml(HERE / "halt.yaml", Interlocking)
    with pytest.raises(BenchFault, match="channel 101 is wired to the track rig's `shunt_on` too"):
        Panel(SimpleNamespace(file=file, clock=None), layout, None)


@pytest.mark.parametrize("plan", ["sds07", "sds11"])
def test_a_dead_interlocking_passes_nothing_on_the_bench(tmp_path, plan):
    dead = {f"301.{bit}": "open" for bit in range(6)}
    done = on_bench(tmp_path, plan, halt_with(tmp_path, virtual={"stuck_contacts": dead}))
    assert done.status == 3
    assert not {"pass", "fail"} & set(done.verdicts.values())


def approach(**keys):
    return {"H1": {"approaches": [keys]}}


def test_tracks_that_are_not_listed_far_enough_leave_it_untested(tmp_path):
    done = run(tmp_path, RUNNING, signals=approach(tracks=["R1"]))
    assert done.verdicts[RUNNING] == "not-tested"
    assert "back to 600 m" in done.requirement(RUNNING)["reason"]


def test_a_gap_in_the_track_circuits_needs_locking_at_once(tmp_path):
    signals = approach(tracks=["R1"], beyond="no track circuit")
    done = run(tmp_path, RUNNING, signals=signals)
    assert done.readings(RUNNING, "route cancelled with no train", "fail")
    mended = run(tmp_path, RUNNING, signals=signals, routes={"1M": {"locks_when_cleared": True}})
    assert mended.verdicts[RUNNING] == "pass"


def test_a_layout_with_no_single_line_is_not_compliant_with_sds07(tmp_path):
    done = on_bench(tmp_path, "sds07", halt_with(tmp_path, single_lines=[]))
    assert (done.status, set(done.verdicts.values())) == (3, {"not-applicable"})
