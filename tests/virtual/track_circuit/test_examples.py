"""Each faulty example has its fault by the model's own truth, and only at the stated condition."""

import numpy as np
import pytest

from tests.virtual.track_circuit.support import CIRCUITS, DRY, WET, Track, example, shunt
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.world import Arbitrary, Mains, Sine

BALLASTS = (WET, 3, 5, 7, 10, 20, 50, DRY)
MASTS = ("earth_0r1", "mast_a0", "mast_b4")


def track(name, *circuit):
    return Track(example(name), *circuit)


def misses_a_train(track, ballast, supply_v, *others):
    return any(track.misses(ballast, supply_v, *shunt(0.2, node), *others) for node in parts.NODES)


def blind_ballasts(track):
    breaks = [
        name
        for name, (rail, _) in parts.BREAKS.items()
        if track.rails == "double" or rail != parts.TRACTION_RAIL
    ]
    return [each for each in BALLASTS if any(track.misses(each, 138, name) for name in breaks)]


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_the_compliant_set_shows_clear_and_sees_every_hazard(circuit):
    sound = track("compliant", *circuit)
    assert sound.arrange(WET, 102)
    assert not misses_a_train(sound, DRY, 138)
    assert not any(
        misses_a_train(sound, DRY, 138, earth, *MASTS[1:]) for earth in parts.MAST_EARTHS
    )
    assert blind_ballasts(sound) == []
    faults = [f"{cable}_{fault}" for cable in parts.CABLES for fault in parts.CABLE_FAULTS]
    assert [fault for fault in faults if sound.misses(DRY, 138, fault)] == []


def test_weak_shunt_only_dry_at_138_v():
    weak = track("weak-shunt")
    corners = [(DRY, 138), (DRY, 120), (WET, 138)]
    assert [misses_a_train(weak, *corner) for corner in corners] == [True, False, False]


def test_broken_rail_blind_only_at_a_middling_ballast():
    assert blind_ballasts(track("broken-rail-blind")) == [3, 5, 7]


def test_spark_gap_blind_only_with_masts_earthed():
    blind = track("spark-gap-blind")
    assert not misses_a_train(blind, DRY, 138)
    assert misses_a_train(blind, DRY, 138, *MASTS)


@pytest.mark.parametrize("rails", ["single", "double"])
@pytest.mark.parametrize(("name", "both_clear"), [("compliant", False), ("polarity-blind", True)])
def test_failed_block_joints(name, both_clear, rails):
    pair = track(name, rails, 500)
    pair.world.set_supply("far_supply", Mains(120, 50))
    pair.close("neighbour_on", "probe_neighbour")
    pair.adjust("neighbour")
    pair.world.operate("set-polarity", {"circuit": "neighbour", "polarity": "reversed"})
    assert pair.arrange(DRY, 120, "neighbour_on")
    assert pair.contact("neighbour_relay")
    pair.close("neighbour_on", "joint_a", "joint_b")
    pair.world.set_supply("supply", None)
    pair.world.advance(3)
    assert pair.contact("track_relay") == both_clear


@pytest.mark.parametrize(
    ("name", "component", "unsafe"),
    [
        ("compliant", "input resistor", []),
        ("unsafe-failure", "Input Resistor", ["part-way"]),
        ("compliant", "transmitter switch", []),
        ("stuck-switch-energises", "transmitter switch", ["short"]),
    ],
)
def test_component_faults(name, component, unsafe):
    faulty, found = track(name), []
    for mode in ("open", "short", "part-way"):
        faulty.world.operate("fault.fit", {"component": component, "mode": mode})
        if faulty.misses(DRY, 138, "component_fault"):
            found.append(mode)
    assert found == unsafe


def test_over_voltage_only_dry_at_138_v():
    tall, over = track("over-voltage", "single", 50), []
    for corner in [(DRY, 138), (DRY, 120), (WET, 138)]:
        tall.arrange(*corner)
        over.append(tall.trace(parts.FEED_PROBE).max() > 200)
    assert over == [True, False, False]


def test_power_hungry_only_shunted_at_138_v():
    hungry, over = track("power-hungry"), []
    for supply_v, load in [
        (138, shunt(0.2, 0)),
        (120, shunt(0.2, 0)),
        (138, shunt(0.2, 4)),
        (138, ()),
    ]:
        hungry.arrange(WET, supply_v, *load)
        over.append(hungry.watts() > 60)
    assert over == [True, False, False, False]


def test_skips_pulses_at_a_good_mean_rate():
    skipping = track("skips-pulses")
    assert skipping.close(wait_s=10)
    high = skipping.trace(parts.FEED_PROBE, 10, 1e-4) > 30
    gaps = np.diff(np.flatnonzero(high[1:] & ~high[:-1])) * 1e-4
    assert gaps.mean() < 1 / 3
    assert gaps.max() == pytest.approx(2 / 3.6, abs=1e-3)


@pytest.mark.parametrize(("name", "worst_s"), [("compliant", 0.68), ("slow-release", 1.13)])
def test_release_is_slowest_just_after_a_pulse(name, worst_s):
    timed, times = track(name), []
    for trial in range(12):
        timed.close(wait_s=3 + 1 / 36)
        timed.close(*shunt(0.2, 0), wait_s=2)
        applied, up = (timed.trace(each, 2, 1e-3) > 2 for each in (3, 4))
        times.append((up.argmin() - applied.argmax()) / 1000)
        assert timed.contact("track_relay") is False, trial
    assert max(times) == pytest.approx(worst_s - 0.015, abs=0.016)
    assert min(times) == pytest.approx(worst_s - 1 / 3 + 0.015, abs=0.016)


@pytest.mark.parametrize(("name", "latches"), [("compliant", False), ("latching-receiver", True)])
def test_when_pulses_stop(name, latches):
    stopped = track(name)
    assert not misses_a_train(stopped, DRY, 138)
    assert stopped.close()
    stopped.world.set_supply("supply", None)
    assert stopped.close(wait_s=300) == latches


def played(high_v=1.0, low_v=1.0, high_s=1.0, low_s=1.0):
    """The pulse of a 1000 m wet track, with each figure scaled."""
    high, low = round(30 * high_s), round(180 * low_s)
    volts = np.zeros(6667)
    volts[:high] = 50 * high_v * np.sin(np.pi * np.arange(high) / high)
    volts[high : high + low] = -50 / 6 * low_v * np.sin(np.pi * np.arange(low) / low)
    return Arbitrary(np.roll(volts, -20), 5e-5)


@pytest.mark.parametrize(
    ("name", "accepted"),
    [
        ("compliant", ["intact"]),
        ("high-only-receiver", ["intact", "no low", "small low", "narrow low"]),
        ("accepts-distortion", ["intact", "wide high", "narrow low"]),
    ],
)
def test_played_pulses(name, accepted):
    pulses = {
        "intact": played(),
        "no high": played(high_v=0),
        "no low": played(low_v=0),
        "neither": played(0, 0),
        "small low": played(low_v=0.25),
        "large low": played(low_v=6),
        "wide high": played(high_s=4),
        "narrow low": played(low_s=0.25),
    }
    listener, picked = track(name), []
    for words, pulse in pulses.items():
        listener.world.set_generator(pulse)
        if listener.close("inject_receiver"):
            picked.append(words)
    assert picked == accepted


@pytest.mark.parametrize(
    ("name", "picked_by"),
    [
        ("compliant", []),
        ("mains-pickup", [50]),
        ("ripple-pickup", [300]),
        ("chopper-pickup", [1130]),
    ],
)
def test_tones(name, picked_by):
    jammed, picked = track(name), []
    for hertz, rms_v in {50: 10, 150: 3.3, 300: 6, 1000: 5, 1130: 5, 1250: 5}.items():
        jammed.world.set_generator(Sine(hertz, rms_v, offset_v=15))
        assert jammed.arrange(WET, 102, "inject_track")
        if jammed.misses(DRY, 138, "inject_track", *shunt(0.2, 0)):
            picked.append(hertz)
    assert picked == picked_by


def test_short_reach_only_at_1000_m_wet():
    assert [track("short-reach", *each).arrange(WET, 102) for each in CIRCUITS] == [1, 1, 1, 0]
    assert track("short-reach").arrange(DRY, 102)


@pytest.mark.parametrize("name", ["brown-out", "weak-relay-drive"])
def test_fails_to_pick_only_at_102_v(name):
    weak = track(name)
    assert weak.close()
    assert not weak.close(*shunt(0.2, 0))
    assert not weak.arrange(WET, 102)


@pytest.mark.parametrize(("name", "drops_at"), [("compliant", []), ("heat-drift", [70])])
def test_soaked(name, drops_at):
    soaked, dropped = track(name), []
    soaked.world.operate("chamber.load", {"items": "transmitter, receiver"})
    for celsius, humidity in [(-10, 50), (0, 50), (50, 90), (70, 20)]:
        soaked.world.set_climate(celsius, humidity)
        assert soaked.arrange(WET, 102), "the units lag behind the air"
        if not soaked.close(wait_s=7200):
            dropped.append(celsius)
    assert dropped == drops_at


@pytest.mark.parametrize(("name", "survives"), [("compliant", True), ("burns-out", False)])
def test_only_a_lasting_short_burns_out(name, survives):
    shorted = track(name)
    for load, seconds in [(shunt(0.2, 0), 3600), (["feed_short"], 62), (["feed_open"], 300)]:
        shorted.arrange(DRY, 138, *load, wait_s=seconds)
        assert shorted.close(wait_s=300)
    shorted.close("feed_short", wait_s=300)
    assert shorted.close(wait_s=600) == survives
