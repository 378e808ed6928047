"""Pulses and tones: when they come, and what a detector makes of them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trackproof.virtual.track_circuit.network import Floats, Path
from trackproof.virtual.world import Arbitrary, Sine

_PAUSE_S = 0.03  # A played signal with no pause this long is a tone, not pulses.
_MOST_TONES = 40


class Segments(NamedTuple):
    """A pulse's peaks on either side of zero, and how long it stays above half of each."""

    positive_v: float
    positive_s: float
    negative_v: float
    negative_s: float

    @classmethod
    def of(cls, volts: Floats, intervals: Floats) -> "Segments":
        top, bottom = max(float(volts.max()), 0.0), min(float(volts.min()), 0.0)
        above, below = intervals[volts > top / 2].sum(), intervals[volts < bottom / 2].sum()
        return cls(top, float(above), -bottom, float(below))

    def times(self, gain: float) -> "Segments":
        up_v, up_s, down_v, down_s = self
        if gain < 0:
            return Segments(-gain * down_v, down_s, -gain * up_v, up_s)
        return Segments(gain * up_v, up_s, gain * down_v, down_s)


class Tone(NamedTuple):
    hertz: float
    peak_v: float


@dataclass(frozen=True)
class Train:
    """Pulse number n comes at `zero_s + n / rate`, scaled by its turn in the pattern."""

    zero_s: float
    rate: float
    pattern: tuple[float, ...]

    @property
    def cycle_s(self) -> float:
        return len(self.pattern) / self.rate

    def between(self, start_s: float, end_s: float) -> list[tuple[float, float]]:
        """The time and scale of each pulse, from the start and before the end."""
        first = math.ceil((start_s - self.zero_s) * self.rate)
        last = math.ceil((end_s - self.zero_s) * self.rate)
        return [
            (self.zero_s + number / self.rate, scale)
            for number in range(first, last)
            if (scale := self.pattern[number % len(self.pattern)])
        ]


class Injected:
    """What the generator plays, as it arrives at the end of one path."""

    def __init__(self, signal: Sine | Arbitrary, path: Path) -> None:
        self._signal = signal
        self.tones: list[Tone] = []
        self.pulses: list[tuple[float, Segments]] = []
        """Each with its time from the start of a period."""
        if isinstance(signal, Sine):
            steady, self._gain = path.gain(np.array([0, signal.hertz]))
            self._offset_v = steady.real * signal.offset_v
            self.period_s = 1 / signal.hertz
            self.tones = [Tone(signal.hertz, abs(self._gain) * signal.rms_v * math.sqrt(2))]
            return
        count = len(signal.volts)
        self.period_s = count * signal.interval_s
        hertz = np.arange(count // 2 + 1) / self.period_s
        spectrum = np.fft.rfft(signal.volts) * path.gain(hertz)
        self._period = np.fft.irfft(spectrum, count)
        # The receiver's input transformer passes no steady offset.
        self.pulses = _pulses(self._period - np.median(self._period), signal.interval_s)
        if not self.pulses:
            peaks = 2 * np.abs(spectrum) / count
            strongest = 1 + np.argsort(peaks[1:])[-_MOST_TONES:]
            self.tones = [Tone(float(hertz[each]), float(peaks[each])) for each in strongest]

    def volts(self, times: Floats) -> Floats:
        """Times count from when it began to play."""
        if isinstance(self._signal, Sine):
            angles = 2 * np.pi * self._signal.hertz * times + np.angle(self._gain)
            return np.asarray(self._offset_v + self.tones[0].peak_v * np.sin(angles))
        samples = np.arange(len(self._period) + 1) * self._signal.interval_s
        return np.interp(times % self.period_s, samples, np.append(self._period, self._period[0]))


def _pulses(period: Floats, interval_s: float) -> list[tuple[float, Segments]]:
    """Cut one period of a repeating signal in the middle of each pause."""
    size = np.abs(period)
    loud = np.flatnonzero(size > 0.1 * size.max())
    pauses = np.diff(loud, prepend=loud[-1:] - len(period))
    long = pauses * interval_s > _PAUSE_S
    starts = loud[long]
    cuts = starts - pauses[long] // 2
    found = []
    for start, cut, next_cut in zip(
        starts, cuts, [*cuts[1:], *cuts[:1] + len(period)], strict=True
    ):
        volts = period.take(np.arange(cut, next_cut), mode="wrap")
        found.append((start * interval_s, Segments.of(volts, np.full(len(volts), interval_s))))
    return found
