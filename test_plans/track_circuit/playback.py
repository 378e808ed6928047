"""Playing the equipment's own pulse to its receiver, whole or spoilt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from trackproof import BenchFault, Injection, Measure, NotTested

from .circuits import DOWN, HARDEST_TO_DETECT, UP
from .probes import FAR_END
from .recording import cycle_s, mean_pulse, play, prove_played, relay_on_played
from .track import Track

_LONGEST_INTERVAL_S, _MOST_SAMPLES = 100e-6, 60_000
_SAMPLES_A_SEGMENT = 12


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


class Player:
    def __init__(self, track: Track) -> None:
        """Records the pulse at the relay end."""
        self._track = track
        trace, train = track.probes.closer(FAR_END)
        if train.intervals_s:
            self._cycle_s, sign = cycle_s(train), train.whole[0].high.sign
            self._trace, self._pulse = mean_pulse(trace, train, self._cycle_s, sign)
        if not (train.intervals_s and self._pulse.low):
            raise NotTested("the equipment's own pulses lack a low segment, or are too far apart")
        self._low, self.instrument = self._pulse.low, trace.instrument

    def check_refused(self, measure: Measure, change: Change, expected: str | None = DOWN) -> None:
        """The intact pulse must pick the relay first, or its dropping would prove nothing."""
        self._pick(self._track.figure("steady time"))
        self._track.record(measure, "relay with the intact pulse", UP, UP)
        self._play(change, _SAMPLES_A_SEGMENT)
        seen = self._track.relay.drops(self._track.figure("immediately"), self._track.relay.dwell_s)
        self._prove_played(change)
        self._track.record(measure, "relay with a spoilt pulse", seen, expected, pulse=change.name)

    def refuses(self, change: Change, samples: int = _SAMPLES_A_SEGMENT) -> bool:
        """One step of a search. The narrower segment is drawn with at least so many samples."""
        self._pick(0)
        self._play(change, samples)
        return relay_on_played(self._track, self._track.figure("immediately")) == DOWN

    def _pick(self, steady_s: float) -> None:
        relay = self._track.relay
        self._play(INTACT, _SAMPLES_A_SEGMENT)
        if not relay.picks() or (steady_s and relay.watch(UP, steady_s) != UP):
            self._prove_played(INTACT)
            raise BenchFault("the played pulse does not hold the relay up: check the amplifier")

    def _play(self, change: Change, samples: int) -> None:
        narrower_s = min(
            self._pulse.high.width_s * change.high_width, self._low.width_s * change.low_width
        )
        interval_s = min(
            max(narrower_s / samples, self._cycle_s / _MOST_SAMPLES), _LONGEST_INTERVAL_S
        )
        play(self._track, self._samples(change, interval_s), interval_s, self._cycle_s)

    def _samples(self, change: Change, interval_s: float) -> np.ndarray:
        """Each segment runs from zero to zero, a little beyond the tenth that bounds its width."""
        high, low = self._pulse.high, self._low
        spoilt = [(high, change.high, change.high_width), (low, change.low, change.low_width)]
        pieces = []
        for segment, height, width in sorted(spoilt, key=lambda each: each[0].start_s):
            edge = 0.1 * segment.width_s
            times = np.arange(segment.start_s - edge, segment.end_s + edge, interval_s / width)
            volts = np.interp(times, self._trace.times, self._trace.volts, left=0, right=0)
            pieces.append(height * segment.sign * np.maximum(segment.sign * volts, 0))
        return np.concatenate(pieces)

    def _prove_played(self, change: Change) -> None:
        pulse = self._samples(change, self._cycle_s / _MOST_SAMPLES)
        prove_played(self._track, pulse, self._pulse.high_peak_v, self._cycle_s)


def players(track: Track) -> Iterator[Player]:
    """With the pulse as it was set up, and at its strongest. The rails are cut off meanwhile."""
    for corner in (track.set_up_corner, HARDEST_TO_DETECT):
        track.apply(corner)
        track.prove_up()
        player = Player(track)
        with track.rails.applied(Injection(alone=True)):
            track.relay.settle()
            yield player
            track.bench.generator.stop()
    track.bench.release("generator")


def check_spoilt_pulses(track: Track, measure: Measure, changes: Sequence[Change]) -> None:
    for player in players(track):
        for change in changes:
            player.check_refused(measure, change)
