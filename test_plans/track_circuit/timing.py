"""Release and pick-up times, each from one oscilloscope record of the pulses and the relay."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from trackproof import (
    BenchFault,
    CableFault,
    Component,
    Measure,
    NotTested,
    Passage,
    Pulse,
    Reading,
    Shunt,
    Waveform,
    find_pulses,
)

from .circuits import FEED_END
from .probes import RECEIVER
from .readings import untraced
from .track import Track

_RELAY_POLE = Component.rectangular("the relay's spare contact moving early or late", 0.0035)
_SHUNT_POLE = replace(_RELAY_POLE, name="the shunt's spare pole moving early or late")
_WHOLE = 0.85
"""A pulse that the shunt cut to less than this share of the usual one is not whole."""
_SETTLED_S = 0.05
_NEAR_S = 0.005
"""The spare pole cannot tell whether a shunt this near a pulse came before it or after."""
_MOST_TRIES = 5


@dataclass(frozen=True)
class Release:
    time: Reading
    """From the train's arrival, or from the last pulse where the track cannot time the arrival."""
    relay: Waveform
    after_pulse_s: float
    """From the start of the last pulse to time zero."""
    pulse_times_s: tuple[float, ...]
    applied_at: float
    """By the bench's clock."""
    cause: dict[str, float | str]
    pulse_s: float = 0.0
    """How long a pulse lasts, where the arrival was timed."""

    @property
    def cut_a_pulse(self) -> bool:
        """Then nothing shows whether that pulse or the one before last charged the receiver."""
        return 0 < self.after_pulse_s < self.pulse_s + _NEAR_S

    @property
    def longest(self) -> Reading:
        """Counted from the last pulse: no train can wait longer than that."""
        budget = tuple(part for part in self.time.budget if part != _SHUNT_POLE)
        return replace(self.time, samples=(self.time.value + self.after_pulse_s,), budget=budget)


def check_release(
    track: Track, measure: Measure, trials: int, percent: float = FEED_END
) -> Release:
    """Time shunts from a dead short up to the limit, at moments spread over the pulse cycle.

    No trial can be aimed exactly, so the worst is also counted from the pulse before it. By hand
    every trial is counted so, and the two ends of the range are enough.
    """
    by_hand, limit = track.bench.file.track is not None, track.least("drop shunt")
    steps = np.linspace(track.rails.dead_short_ohms, limit, 2 if by_hand else max(trials, 2))
    _fit_screen(track)
    done: list[Release] = []
    gap: NotTested | None = None
    for trial, ohms in enumerate(steps.tolist()):
        aim = _aim(done[-1], (trial - 1) / (len(steps) - 1)) if done else None
        corner = track.corner
        try:
            release = _between_pulses(track, Shunt(track.rails.shunt_from(ohms), percent), aim)
        except NotTested as error:
            if not by_hand:
                raise
            gap = gap or error  # The other trial may still fail.
            track.apply(corner)
            continue
        if release.time.bound and done and not done[0].time.bound:
            why = f"the relay did not drop under {ohms:.3g} Ω at all; see SPS20-3.1-shunt"
            measure.missing("release time", why, **release.cause)
            continue
        done.append(release)
        _judge(track, measure, release)
    if gap:
        raise gap
    worst = max(done, key=lambda each: each.longest.value)
    if worst.after_pulse_s:
        claimed = track.equipment.claims.release_s
        measure(
            "release time",
            worst.longest,
            limit=None,
            claimed=claimed,
            counted_from_the_last_pulse=True,
        )
    return worst


def check_release_on_loss(track: Track, measure: Measure) -> None:
    """Open the feed cable, which leaves no residue of a pulse at all."""
    _fit_screen(track)
    _judge(track, measure, _release(track, CableFault("feed", "open"), None))


def pickup_delay(track: Track, percent: float = FEED_END) -> Reading:
    """From the first whole pulse to the receiver's output, without the relay's own travel."""
    _fit_screen(track)
    # What a poorer shunt leaves of the pulses could start the receiver's timer beforehand.
    shunt = track.dead_short(percent)
    after_s = max(2 * track.most("pick-up delay"), track.relay.dwell_s)
    with track.from_up():
        passage = track.rails.departure(shunt, track.probes.screen(RECEIVER), after_s)
    whole = _whole_pulses(passage, by_height=True)
    if not passage.timed and whole[0].time_s - passage.pulses.start_s < 1:
        raise BenchFault("the record does not begin with the track shunted")
    relay, picked = passage.relay, passage.up.any()
    if not (picked or passage.timed):
        raise NotTested(
            "channel 2 never showed the relay's coil fed: it is very slow, or a lead is off"
        )
    end_s = relay.times[passage.up.argmax()] if picked else relay.times[-1]
    if not passage.timed:
        _require_clean_lift(whole, end_s)
    delay = _time(relay, end_s - whole[0].time_s, still_waiting=not picked)
    earlier = [pulse for pulse in _sizeable(passage, whole) if pulse.time_s < whole[0].time_s]
    if picked and _begins_with_a_cut(earlier[::-1]):
        delay = _or_from(delay, earlier[-1].time_s - whole[0].time_s)
    if picked and (travel := track.rails.relay_travel()):
        budget = (*delay.budget, *travel.budget)
        return replace(delay, samples=(delay.value - travel.value,), budget=budget)
    return delay


def _require_clean_lift(whole: Sequence[Pulse], picked_s: float) -> None:
    """A shunt that touches again takes a pulse away, and the receiver starts its count afresh."""
    times = np.array([pulse.time_s for pulse in whole])
    gaps, before = np.diff(times), times[:-1] < picked_s
    if not before.any():
        return
    usual_s = np.median(gaps) if before.all() else gaps[~before].max()
    if gaps[before].max() > 1.5 * usual_s:
        raise BenchFault("a pulse is missing after the shunt was lifted: lift it cleanly, at once")


def _judge(track: Track, measure: Measure, release: Release) -> None:
    claimed = track.equipment.claims.release_s
    if release.after_pulse_s:
        when = {"after_a_pulse_ms": round(1000 * release.after_pulse_s)}
        measure(
            "release time",
            untraced(release.time),
            limit=None,
            claimed=claimed,
            **when,
            **release.cause,
        )
    else:
        measure(
            "release time",
            release.time,
            limit=None,
            claimed=claimed,
            counted_from_the_last_pulse=True,
            **release.cause,
        )


def _fit_screen(track: Track) -> None:
    if not track.probes.by_hand:
        track.prove_up()
        track.probes.pulses(RECEIVER)


def _aim(last: Release, share: float) -> tuple[float, float] | None:
    """A moment this far through the gap between pulses, by the bench's clock, and their cycle."""
    if len(last.pulse_times_s) < 2:
        return None
    cycle_s = statistics.median(np.diff(last.pulse_times_s))
    first_s = last.pulse_s + 2 * _NEAR_S
    return last.applied_at - last.after_pulse_s + first_s + share * (cycle_s - first_s), cycle_s


def _between_pulses(track: Track, shunt: Shunt, aim: tuple[float, float] | None) -> Release:
    """A shunt that lands on a pulse is tried again, unless the relay was too slow even so."""
    for _ in range(_MOST_TRIES):
        release = _release(track, shunt, aim)
        if not release.cut_a_pulse or release.time.value > track.most("release time"):
            return release
        aim = _aim(release, 0.5)
    raise BenchFault(f"the shunt landed on a pulse {_MOST_TRIES} times running: try again")


def _release(track: Track, change: Shunt | CableFault, aim: tuple[float, float] | None) -> Release:
    clock, applied_at = track.bench.clock, [0.0]

    def wait_for_the_moment() -> None:
        if aim:
            clock.sleep((aim[0] - clock.now()) % aim[1])
        applied_at[0] = clock.now()

    screen, after_s = track.probes.screen(RECEIVER), 2 * track.most("release time")
    with track.from_up():
        passage = track.rails.arrival(change, screen, after_s, wait_for_the_moment)
    relay, up, whole = passage.relay, passage.up, _whole_pulses(passage)
    cause: dict[str, float | str] = (
        {"shunt_ohm": change.ohms} if isinstance(change, Shunt) else {"on": "loss of pulses"}
    )
    still_whole_s = _SETTLED_S if passage.timed else relay.times[-1] - 0.6 * after_s
    if whole[-1].time_s > still_whole_s:
        raise BenchFault("whole pulses still reach the receiver: check the shunt's leads")
    pulses = _sizeable(passage, whole)
    zero_s = 0.0 if passage.timed else _began_s(whole[-1])
    if not up[np.searchsorted(relay.times, zero_s)]:
        raise BenchFault("the relay was down before the train arrived")
    time = _time(relay, relay.times[np.flatnonzero(up)[-1]] - zero_s, still_waiting=up[-1])
    if passage.timed:
        if not (before := [pulse for pulse in pulses if _began_s(pulse) < _NEAR_S]):
            raise BenchFault("no pulse reached the receiver before the shunt")
        times = tuple(pulse.time_s for pulse in before)
        time = replace(time, budget=(*time.budget, _SHUNT_POLE))
        since_s = max(-_began_s(before[-1]), relay.interval_s)
        return Release(time, relay, since_s, times, applied_at[0], cause, _lasts_s(whole))
    after = [pulse for pulse in pulses if pulse.time_s > whole[-1].time_s]
    if _begins_with_a_cut(after):
        time = _or_from(time, _began_s(after[0]) - zero_s)
    times = tuple(pulse.time_s - zero_s for pulse in whole)
    return Release(time, replace(relay, start_s=relay.start_s - zero_s), 0.0, times, 0.0, cause)


def _sizeable(passage: Passage, whole: Sequence[Pulse]) -> Sequence[Pulse]:
    """All that might charge the receiver, whole or not."""
    usual_v = statistics.median(pulse.high_peak_v for pulse in whole)
    return find_pulses(passage.pulses, threshold_v=usual_v / 3).pulses


def _begins_with_a_cut(pulses: Sequence[Pulse]) -> bool:
    """Whether the first is taller than what the shunt leaves of the rest."""
    if len(pulses) < 2:
        return bool(pulses)
    return pulses[0].high_peak_v > 1.2 * pulses[-1].high_peak_v


def _or_from(time: Reading, later_s: float) -> Reading:
    """The train cut a pulse short. It may or may not have recharged the receiver, so both count."""
    cut = Component("a pulse that was cut short", abs(later_s) / 2 / 1.96)
    return replace(time, samples=(time.value - later_s / 2,), budget=(*time.budget, cut))


def _whole_pulses(passage: Passage, by_height: bool = False) -> Sequence[Pulse]:
    """Those that reach the receiver with neither segment cut, or just at their full height."""
    pulses = [pulse for pulse in find_pulses(passage.pulses).pulses if pulse.whole]
    if not pulses:
        raise BenchFault("no pulse reached the receiver in the record: check the probe")
    tallest_v = max(pulse.high_peak_v for pulse in pulses)
    tall = [pulse for pulse in pulses if pulse.high_peak_v > 0.55 * tallest_v]
    high_v = statistics.median(pulse.high_peak_v for pulse in tall)
    low_s = statistics.median(_low_width_s(pulse) for pulse in tall)
    return [
        pulse
        for pulse in tall
        if pulse.high_peak_v > _WHOLE * high_v and (by_height or _low_width_s(pulse) >= 0.7 * low_s)
    ] or tall


def _low_width_s(pulse: Pulse) -> float:
    return pulse.low.width_s if pulse.low else 0.0


def _began_s(pulse: Pulse) -> float:
    return min(segment.start_s for segment in (pulse.high, pulse.low) if segment)


def _lasts_s(whole: Sequence[Pulse]) -> float:
    """At most half the cycle, since a bond's long tail charges nothing."""
    ends = (max(each.end_s for each in (pulse.high, pulse.low) if each) for pulse in whole)
    lengths = [end_s - _began_s(pulse) for pulse, end_s in zip(whole, ends, strict=True)]
    gaps = np.diff([pulse.time_s for pulse in whole])
    return min(statistics.median(lengths), float(gaps.min(initial=np.inf)) / 2)


def _time(relay: Waveform, seconds: float, still_waiting: bool = False) -> Reading:
    reading = relay.duration(seconds, bound="at-least" if still_waiting else None)
    return replace(reading, budget=(*reading.budget, _RELAY_POLE))
