"""Recording the equipment's own pulse, and playing it to the receiver whole or spoilt."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from trackproof import BenchFault, Injection, Measure, NotTested, Specification

from .circuits import DOWN, HARDEST_TO_DETECT, UP
from .probes import FAR_END, GLANCE_S
from .track import Track

_INTERVAL_S = 100e-6
_LEVEL_BAND = 0.1


@dataclass(frozen=True)
class Change:
    """Factors on each segment's height and width."""

    name: str
    high: float = 1
    low: float = 1
    high_width: float = 1
    low_width: float = 1


INTACT = Change("intact")
MISSING_SEGMENTS = (
    Change("without its high segment", high=0),
    Change("without its low segment", low=0),
    Change("without either segment", high=0, low=0),
)


def distortions(spec: Specification) -> list[Change]:
    by = spec.figure("distortion factor")
    if by <= 1:
        raise NotTested("the enquiry's `distortion factor` must be more than 1")
    return [
        Change(f"high segment {by:g} times lower", high=1 / by),
        Change(f"low segment {by:g} times lower", low=1 / by),
        Change(f"low segment {by:g} times taller", low=by),
        Change(f"high segment {by:g} times narrower", high_width=1 / by),
        Change(f"high segment {by:g} times wider", high_width=by),
        Change(f"low segment {by:g} times narrower", low_width=1 / by),
        Change(f"low segment {by:g} times wider", low_width=by),
    ]


class Player:
    def __init__(self, track: Track) -> None:
        """Records one pulse at the relay end."""
        self._track = track
        self._trace, train = track.probes.closer(FAR_END)
        self._pulse, self._zero_v = train.whole[0], train.baseline_v
        if not (self._pulse.low and train.intervals_s):
            raise NotTested("the equipment's own pulses lack a low segment, or are too far apart")
        self._low = self._pulse.low
        self._cycle_s = statistics.median(train.intervals_s)

    def check_refused(self, measure: Measure, change: Change) -> None:
        """The intact pulse must pick the relay first, or its dropping would prove nothing."""
        relay, spec = self._track.relay, self._track.spec
        self._play(INTACT)
        if not relay.picks() or relay.watch(UP, spec.figure("steady time")) != UP:
            self._prove_played(INTACT)
            raise BenchFault("the played pulse does not hold the relay up: check the amplifier")
        self._track.record(measure, "relay with the intact pulse", UP, UP)
        self._play(change)
        seen = relay.drops(spec.figure("immediately"), relay.dwell_s)
        self._prove_played(change)
        self._track.record(measure, "relay with a spoilt pulse", seen, DOWN, pulse=change.name)

    def _samples(self, change: Change) -> np.ndarray:
        """Each segment runs from zero to zero, a little beyond the tenth that bounds its width."""
        high, low = self._pulse.high, self._low
        spoilt = [(high, change.high, change.high_width), (low, change.low, change.low_width)]
        pieces = []
        for segment, height, width in sorted(spoilt, key=lambda each: each[0].start_s):
            edge = 0.1 * segment.width_s
            times = np.arange(segment.start_s - edge, segment.end_s + edge, _INTERVAL_S / width)
            volts = np.interp(times, self._trace.times, self._trace.volts) - self._zero_v
            pieces.append(height * segment.sign * np.maximum(segment.sign * volts, 0))
        pulse = np.concatenate(pieces)
        return np.pad(pulse, (0, max(round(self._cycle_s / _INTERVAL_S) - len(pulse), 1)))

    def _play(self, change: Change) -> None:
        self._track.bench.generator.play(self._samples(change).tolist(), _INTERVAL_S)

    def _prove_played(self, change: Change) -> None:
        samples, probes = self._samples(change), self._track.probes
        reach = round(1.3 * max(self._pulse.high_peak_v, np.abs(samples).max()) + 1)
        screen = replace(probes.screen(FAR_END), low_v=-reach, high_v=reach)
        probe = self._track.rails.probe_name(FAR_END)
        volts = probes.record(FAR_END, screen, min(GLANCE_S, 2 * self._cycle_s)).volts
        for got, wanted in ((volts.max(), samples.max()), (volts.min(), samples.min())):
            if abs(got - wanted) > _LEVEL_BAND * abs(wanted) + 0.05 * reach:
                raise BenchFault(
                    f"a peak of {wanted:.3g} V was played, and {got:.3g} V reached the receiver "
                    f"cable: check the amplifier, its gain and {probe}"
                )


def check_spoilt_pulses(track: Track, measure: Measure, changes: Sequence[Change]) -> None:
    """With the pulse as it was set up, and at its strongest. The rails are cut off meanwhile."""
    for corner in (track.set_up_corner, HARDEST_TO_DETECT):
        track.apply(corner)
        track.prove_up()
        player = Player(track)
        with track.rails.applied(Injection(alone=True)):
            track.relay.settle()
            for change in changes:
                player.check_refused(measure, change)
            track.bench.generator.stop()
    track.bench.release("generator")
