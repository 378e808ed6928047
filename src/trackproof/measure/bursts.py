"""The first look at a trace: where it leaves its resting level."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]

APART_S = 0.025
"""Swings closer than this belong to one pulse: its low segment, or ringing."""
_LONGEST_S = 0.12
_GLITCH = 0.03
"""A swing with less than this fraction of the largest one's area is noise or a spike."""


@dataclass(frozen=True)
class Burst:
    """Neighbouring swings, by sample number. `peak` and `sign` are those of its high segment."""

    first: int
    end: int
    peak: int
    sign: int
    height: float
    width: int
    repeats: int
    """How many swings of that sign are near full height. Ringing dies away; a tone does not."""

    def is_one_pulse(self, step: float) -> bool:
        return self.repeats <= 2 and (self.end - self.first) * step <= _LONGEST_S


def thinned(volts: Samples, most: int = 20_000) -> Samples:
    """Samples from all over the record, unevenly spaced so that no tone hides between them."""
    if len(volts) <= most:
        return volts
    places = (np.arange(most) * ((5**0.5 - 1) / 2) % 1 * len(volts)).astype(np.intp)
    return volts[places]


def quiet_level(volts: Samples, step: float) -> tuple[float, float]:
    """The resting level, and how far the trace strays from it even in its quieter stretches."""
    level = float(np.median(thinned(volts)))
    size = min(max(int(APART_S / step), 8), len(volts) // 8)
    blocks = volts[: len(volts) // size * size].reshape(-1, size)
    strays = np.maximum(blocks.max(axis=1) - level, level - blocks.min(axis=1))
    return level, float(np.quantile(strays, 0.25))


def find_bursts(volts: Samples, step: float, level: float, threshold: float) -> list[Burst]:
    places = np.flatnonzero((volts > level + threshold) | (volts < level - threshold))
    if not len(places):
        return []
    swing = volts[places] - level
    breaks = (np.diff(places) > 1) | (np.diff(np.signbit(swing)))
    starts = np.concatenate(([0], np.flatnonzero(breaks) + 1))
    lengths = np.diff(starts, append=len(places))
    signs = np.where(swing[starts] > 0, 1, -1)
    np.abs(swing, out=swing)
    areas, heights = np.add.reduceat(swing, starts), np.maximum.reduceat(swing, starts)

    spikes = (lengths <= 2) & (lengths.max() >= 20)
    areas[spikes] = 0
    kept = np.flatnonzero(areas >= _GLITCH * areas.max())
    firsts = places[starts[kept]]
    apart = (firsts[1:] - firsts[:-1] - lengths[kept[:-1]]) * step > APART_S
    bursts = []
    for group in np.split(kept, np.flatnonzero(apart) + 1):
        # Where two segments are about as tall, the first is the high one: noise must not choose.
        near_top = group[heights[group] >= 0.85 * heights[group].max()]
        alike = near_top[signs[near_top] == signs[near_top[0]]]
        main = alike[heights[alike].argmax()]
        begin, width = int(starts[main]), int(lengths[main])
        bursts.append(
            Burst(
                first=int(places[starts[group[0]]]),
                end=int(places[starts[group[-1]]] + lengths[group[-1]]),
                peak=int(places[begin + swing[begin : begin + width].argmax()]),
                sign=int(signs[main]),
                height=float(heights[main]),
                width=width,
                repeats=len(alike),
            )
        )
    strongest = max(bursts, key=lambda burst: burst.height * burst.width)
    return [burst for burst in bursts if burst.width >= strongest.width / 8]
