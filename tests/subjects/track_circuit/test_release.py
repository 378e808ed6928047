"""A train that arrives on a pulse, timed by a spare pole that is not quite in step."""

import itertools
from dataclasses import replace

import pytest

from tests.subjects.track_circuit.support import ONE_CIRCUIT, run, variant
from trackproof import find_pulses
from trackproof.subjects.track_circuit.rig.track import RigTrack

RELEASE, RELAY_S = "3.2.2-release", 0.08


def land_on_pulses(monkeypatch, late_s, early_pole_s=0.003, on_turn=lambda turn: turn % 2):
    """The first arrival finds the pulses. Those chosen then come this long after one begins."""
    arrival, turns, found = RigTrack.arrival, itertools.count(), {}

    def moved(track, change, screen, after_s, wait):
        clock, turn = track._bench.clock, next(turns)

        def wait_longer():
            wait()
            if on_turn(turn):
                clock.sleep((found["pulse"] + late_s - clock.now()) % found["cycle"])
            found["now"] = clock.now()

        passage = arrival(track, change, screen, after_s, wait_longer)
        if not turn:
            times = [each.time_s for each in find_pulses(passage.pulses).whole if each.time_s < 0]
            found.update(pulse=found["now"] + times[-1], cycle=times[-1] - times[-2])
        pulses, relay = (
            replace(each, start_s=each.start_s + early_pole_s)
            for each in (passage.pulses, passage.relay)
        )
        return replace(passage, pulses=pulses, relay=relay)

    monkeypatch.setattr(RigTrack, "arrival", moved)


def release(folder, hold_s):
    receiver = {"high_hold_s": hold_s, "low_hold_s": hold_s}
    equipment = variant(virtual={"receiver": receiver, "relay": {"release_s": RELAY_S}})
    return run(folder, RELEASE, equipment=equipment, enquiry=ONE_CIRCUIT)


@pytest.mark.parametrize("late_s", [-0.002, 0.001, 0.006])
@pytest.mark.parametrize(("hold_s", "verdict"), [(0.8, "pass"), (1.1, "fail")])
def test_it_is_not_timed_from_the_pulse_before(late_s, hold_s, verdict, tmp_path, monkeypatch):
    land_on_pulses(monkeypatch, late_s)
    done = release(tmp_path, hold_s)
    assert done.verdict(RELEASE) == verdict
    longest_s = max(each["value"] for each in done.readings(RELEASE, "release time"))
    assert longest_s == pytest.approx(hold_s + RELAY_S, abs=0.006)


def test_a_shunt_that_always_lands_on_a_pulse_is_the_benchs_fault(tmp_path, monkeypatch):
    land_on_pulses(monkeypatch, 0.004, on_turn=bool)
    done = release(tmp_path, 0.8)
    assert done.verdict(RELEASE) == "error"
    assert "landed on a pulse" in done[RELEASE]["reason"]
