"""Release and pick-up times, from one oscilloscope record of pulses, shunt and relay."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from trackproof import (
    Acquisition,
    BenchFault,
    Chart,
    Component,
    Measure,
    Reading,
    Series,
    Trigger,
    Waveform,
    find_pulses,
)

from .circuits import FEED_END
from .probes import COARSE_S, HALF_SIGNAL_V, RECEIVER, RELAY, SHUNT, SIGNALS
from .readings import untraced
from .shunt import occupy, train_shunt
from .track import Track

_BEFORE_S = 1.5
_POLE_SKEW = Component.rectangular("spare poles moving early or late", 0.005)
_WHOLE = 0.85
"""A pulse that the shunt cut to less than this share of the usual one is not whole."""


@dataclass(frozen=True)
class Release:
    time: Reading
    relay: Waveform
    after_pulse_s: float
    """From the start of the last pulse to the shunt."""
    pulse_times_s: tuple[float, ...]
    applied_at: float
    """By the bench's clock."""


def check_release(track: Track, measure: Measure, trials: int) -> Release:
    """No trial can be aimed exactly, so the worst is also counted from the pulse before it."""
    track.rig.choose_shunt(train_shunt(track), FEED_END.node)
    usual_v = track.probes.high_peak(RECEIVER).value
    done = [_release(track, usual_v, None)]
    for trial in range(1, trials):
        done.append(_release(track, usual_v, _aim(done[-1], (trial - 1) / (trials - 1))))
    claimed = track.equipment.claims.release_s
    for each in done:
        after_ms = round(1000 * each.after_pulse_s)
        measure("release time", untraced(each.time), claimed=claimed, after_a_pulse_ms=after_ms)
    worst = max(done, key=lambda each: each.time.value + each.after_pulse_s)
    latest = replace(worst.time, samples=(worst.time.value + worst.after_pulse_s,))
    measure("release time", latest, claimed=claimed, counted_from_the_last_pulse=True)
    return worst


def pickup_delay(track: Track) -> Reading:
    track.prove_up()
    usual_v = track.probes.high_peak(RECEIVER).value
    occupy(track)
    length_s = _BEFORE_S + max(2 * track.most("pick-up delay"), track.relay.dwell_s)
    traces = _record(track, length_s, lambda: track.rig.change(release=["shunt_on"]), rising=False)
    pulses = find_pulses(traces[RECEIVER], threshold_v=_WHOLE * usual_v).pulses
    if not pulses:
        raise BenchFault(f"no pulse reached probe {RECEIVER} when the shunt was lifted")
    relay = traces[RELAY]
    up = relay.volts > HALF_SIGNAL_V
    if up[0]:
        raise BenchFault(f"probe {RELAY} shows the relay up while its contact reads down")
    if up.any():
        return _time(relay, relay.times[up.argmax()] - pulses[0].time_s)
    if track.relay.picks() and not track.probes.relay_is_up():
        raise BenchFault(f"probe {RELAY} shows the relay down while its contact reads up")
    return _time(relay, relay.times[-1] - pulses[0].time_s, still_waiting=True)


def release_chart(release: Release) -> Chart:
    trace, down_s = release.relay, release.time.value
    start, end = trace.start_s, trace.start_s + trace.length_s
    ticks = [edge for time in release.pulse_times_s for edge in (time, time + 0.01)]
    lanes: dict[str, tuple[list[float], list[float]]] = {
        "pulses": ([start, *ticks, end], [0, *[1, 0] * len(release.pulse_times_s), 0]),
        "shunt on": ([start, 0, end], [0, 1, 1]),
        "relay up": ([start, end], [1, 1])
        if release.time.bound
        else ([start, down_s, end], [1, 0, 0]),
    }
    series = [Series(label=label, x=x, y=y, style="trace") for label, (x, y) in lanes.items()]
    return Chart(title="Release", x_label="Time from the shunt (s)", series=series, kind="timing")


def _aim(last: Release, share: float) -> tuple[float, float] | None:
    """A moment this far through the pulse cycle, by the bench's clock, and the cycle's length."""
    if len(last.pulse_times_s) < 2:
        return None
    cycle_s = statistics.median(np.diff(last.pulse_times_s))
    return last.applied_at - last.after_pulse_s + (share + 0.04) * cycle_s, cycle_s


def _release(track: Track, usual_v: float, aim: tuple[float, float] | None) -> Release:
    clock, applied_at = track.bench.clock, []

    def apply_shunt() -> None:
        if aim:
            clock.sleep((aim[0] - clock.now()) % aim[1])
        applied_at.append(clock.now())
        track.rig.change(["shunt_on"])

    track.prove_up()
    length_s = _BEFORE_S + 2 * track.most("release time")
    traces = _record(track, length_s, apply_shunt, rising=True)
    relay = traces[RELAY]
    up = relay.volts > HALF_SIGNAL_V
    if not up[relay.times < 0].any() or (not up[-1] and track.relay.is_up()):
        raise BenchFault(f"probe {RELAY} shows the relay down while its contact reads up")
    if not up[np.searchsorted(relay.times, 0)]:
        raise BenchFault("the relay dropped before the shunt was applied")
    track.rig.change(release=["shunt_on"])
    pulses = find_pulses(traces[RECEIVER], threshold_v=usual_v / 3).pulses
    times = tuple(pulse.time_s for pulse in pulses if pulse.time_s < 0)
    if not times:
        raise BenchFault(f"no pulse reached probe {RECEIVER} before the shunt")
    if (
        pulses[-1].time_s > track.rig.parts.CONTACTOR_S
        and pulses[-1].high_peak_v > _WHOLE * usual_v
    ):
        raise BenchFault("whole pulses still reach the receiver: check the shunt's leads")
    last = pulses[len(times) - 1]
    began_s = min(segment.start_s for segment in (last.high, last.low) if segment)
    last_up_s = relay.times[np.flatnonzero(up)[-1]]
    time = _time(relay, last_up_s, still_waiting=up[-1])
    return Release(time, relay, -began_s, times, applied_at[0])


def _time(relay: Waveform, seconds: float, still_waiting: bool = False) -> Reading:
    reading = relay.duration(seconds, bound="at-least" if still_waiting else None)
    return replace(reading, budget=(*reading.budget, _POLE_SKEW))


def _record(
    track: Track, length_s: float, stimulus: Callable[[], None], *, rising: bool
) -> dict[int, Waveform]:
    channels = {RECEIVER: track.probes.screens[RECEIVER], **SIGNALS}
    trigger = Trigger(SHUNT, HALF_SIGNAL_V, rising, _BEFORE_S)
    return track.probes.capture(Acquisition(channels, length_s, COARSE_S, trigger), stimulus)
