"""The model against plain arithmetic, and as the instruments and the operator meet it."""

import math

import numpy as np
import pytest

from tests.virtual.track_circuit.support import BENCH, DRY, WET, Track, example, shunt
from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit import make_world
from trackproof.virtual.world import Arbitrary, Mains, Sine


@pytest.fixture
def own_file(tmp_path):
    def write(text=""):
        path = tmp_path / "mine.yaml"
        path.write_text(f"supplier: A\nmodel: B\nserial: C\n{text}", encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "declared", ["", "receiver_v: 12\nrelay_v: 24", "receiver_v: 110\nrelay_v: 50"]
)
def test_a_file_with_no_virtual_section_is_a_sound_set(own_file, declared):
    track = Track(own_file(declared))
    assert track.trace(parts.RECEIVER_PROBE).max() > 0
    assert track.arrange(WET, 102)
    assert not track.misses(DRY, 138, *shunt(0.2, 0))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("virtual:\n  transmitter: {high_volts: 100}", "high_volts"),
        ("virtual:\n  transmitter: {pulses_per_s: 0}", "pulses_per_s"),
        ("virtual:\n  components: {diode: {open: 1}}", "component_faults"),
        ("virtual:\n  test_points: {rail: {dc_v: 1}}", "test_points"),
        ("virtual:\n  mishaps: {stuck_open: [shunt]}", "not a contactor"),
    ],
)
def test_a_mistake_is_named_with_its_line(own_file, text, named):
    with pytest.raises(InputError, match=named) as raised:
        make_world(own_file(text), BENCH)
    assert "line 5" in str(raised.value)


def test_power_into_a_shunt_is_what_ohms_law_gives():
    track = Track(example("compliant"), "single", 50)
    track.arrange(DRY, 120, *shunt(0.2, 0))
    joules = 135**2 / 2.3 * (0.0015 + 0.009 / 36) / 2
    assert track.watts() == pytest.approx(6 + 3 * joules / 0.8, rel=0.005)


def test_the_mains_draw_is_peaky():
    track = Track(example("compliant"))
    track.close(*shunt(0.2, 0), wait_s=31)
    world = track.world
    whole = world.load(world.now - 30, world.now)
    tenths = [world.load(world.now - n / 10 - 0.1, world.now - n / 10).watts for n in range(300)]
    assert np.mean(tenths) == pytest.approx(whole.watts)
    assert max(tenths) > 2 * whole.watts
    assert (whole.volts, whole.hertz) == pytest.approx((120, 50))
    assert whole.watts < whole.volts * whole.rms_amps < whole.volts * whole.peak_amps / 2


@pytest.mark.parametrize("name", ["compliant", "skips-pulses", "latching-receiver"])
def test_jumping_over_steady_state_changes_nothing(name):
    def relay_trace(step_s):
        track = Track(example(name))
        for contactors in ((), shunt(0.2, 2), (), ["feed_open"]):
            track.close(*contactors, wait_s=0)
            for _ in range(round(12.5 / step_s)):
                track.world.advance(step_s)
        return track.trace(parts.RELAY_PROBE, 50, 1e-3)

    stepped = relay_trace(0.125)
    assert np.count_nonzero(np.diff(stepped)) >= 3
    assert np.count_nonzero(stepped != relay_trace(12.5)) <= 4


def test_the_relay_has_hysteresis():
    track = Track(example("compliant"))
    between = shunt(0.64, 0)
    assert track.misses(DRY, 138, *between)
    assert not track.close(*shunt(0.2, 0))
    assert not track.close(*between)


def test_pick_up_is_delayed_from_the_first_pulse():
    track = Track(example("compliant"))
    track.close(*shunt(0.2, 0))
    track.close()
    pulses, up = track.trace(parts.RECEIVER_PROBE, 3, 1e-4) > 20, track.trace(4, 3, 1e-4) > 2
    assert (up.argmax() - pulses.argmax()) * 1e-4 == pytest.approx(1.2, abs=0.002)


def test_stick_relays_remember_a_moment():
    track = Track(example("compliant"))
    track.close()
    track.close("watch")
    assert (track.contact("stayed_up"), track.contact("stayed_down")) == (True, False)
    track.close("watch", *shunt(0.2, 0), wait_s=1)
    assert track.close("watch")
    assert not track.contact("stayed_up")
    track.close()
    assert track.world.inputs("switch", 301) == 0b11101


def test_reversed_polarity_inverts_the_rails_and_still_works():
    track = Track(example("compliant"))
    normal = track.trace(parts.FEED_PROBE).max()
    track.world.operate("set-polarity", {"circuit": "this", "polarity": "reversed"})
    assert track.close()
    assert track.trace(parts.FEED_PROBE).min() == pytest.approx(-normal, rel=0.005)


def test_a_tone_is_the_same_as_a_sine_or_as_samples():
    track, traces = Track(example("mains-pickup")), []
    samples = 10 * math.sqrt(2) * np.sin(2 * np.pi * np.arange(400) / 400) + 15
    track.world.set_supply("supply", None)
    for signal in (Sine(50, 10, 15), Arbitrary(samples, 5e-5)):
        assert not track.close()
        track.world.set_generator(signal)
        assert track.close("inject_track")
        traces.append(track.trace(parts.RECEIVER_PROBE))
    assert traces[1] == pytest.approx(traces[0], abs=0.01)


def test_a_bench_worked_by_hand(own_file):
    world = make_world(own_file("receiver_needs_supply: true"), BenchFile(name="By hand"))
    world.set_supply("supply", Mains(120, 50))
    states = []
    for change in (
        lambda: world.operate("rig.set", {"length_50": "closed", "ballast_1": "closed"}),
        lambda: world.set_supply("far_supply", Mains(120, 49)),
        lambda: world.operate("rig.set", {"shunt_at_0": "closed", "shunt_on": "closed"}),
    ):
        change()
        world.advance(3)
        states.append(
            (world.operate("rig.read", {"contact": "track_relay"}), world.meter("dc volts"))
        )
    assert states == [("open", 0), ("closed", pytest.approx(27.6)), ("open", 0)]
    assert world.operate("rig.set", {"points": "closed"}) is None
    assert world.operate("make tea", {}) is None


def test_insulation_and_steady_voltages():
    world = make_world(example("leaky-case"), BENCH)
    answers = [
        world.operate("insulation", {"case": "transmitter", "to": to}) for to in ("rails", "earth")
    ]
    assert answers == ["500", "0.4"]
    world.operate("meter.connect", {"point": "reservoir"})
    world.set_supply("supply", Mains(138, 50))
    assert (world.meter("dc volts"), world.meter("ac volts")) == pytest.approx((103.5, 6.9))


def test_mishaps_of_the_bench(own_file):
    track = Track(own_file("virtual:\n  mishaps: {stuck_open: [shunt_on], loose_probes: [1]}"))
    assert track.contact("rig_proved")
    assert not track.trace(parts.FEED_PROBE).any()
    assert track.misses(DRY, 120, *shunt(0.2, 0))
    assert not track.contact("rig_proved")
