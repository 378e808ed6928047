"""The two drawings that must keep up with a run: a reading's gauge, and its trace."""

import math
from pathlib import Path
from typing import NamedTuple

from trackproof.evidence.record import Measurement

_COLUMNS = 600


class Gauge(NamedTuple):
    """Places along a bar, from 0 to 100."""

    lower: float
    upper: float
    value: float
    spread: float


def gauge(reading: Measurement) -> Gauge | None:
    value, lower, upper = reading.value, reading.lower, reading.upper
    if value is None or reading.observed is not None:
        return None
    if lower is not None and upper is not None:
        start, end = lower - (upper - lower) / 2, upper + (upper - lower) / 2
    elif upper is not None:
        start, end = upper - abs(upper or 2 * value), upper + abs(upper or 2 * value) / 3
    elif lower is not None:
        start, end = lower - abs(lower or value), lower + abs(lower or value) * 3
    else:
        return None
    if end <= start:
        return None

    def place(figure: float) -> float:
        return round(min(max(100 * (figure - start) / (end - start), 1), 99), 1)

    spread = round(min(100 * (reading.uncertainty or 0) / (end - start), 100), 1)
    ends = 0 if lower is None else place(lower), 100 if upper is None else place(upper)
    return Gauge(*ends, place(value), spread)


class Trace(NamedTuple):
    """Places are shares of the plot, from its left and from its top."""

    points: list[tuple[float, float]]
    times: list[tuple[float, str]]
    levels: list[tuple[float, str]]
    clipped: bool


def trace(file: Path) -> Trace:
    """A run's waveform, thinned to the lowest and highest of each column so no peak is lost."""
    import numpy as np

    with np.load(file) as kept:
        volts, start_s = np.nan_to_num(kept["volts"], posinf=0, neginf=0), float(kept["start_s"])
        length_s, clipped = len(volts) * float(kept["interval_s"]), bool(kept["clipped"])
    firsts = np.unique(np.linspace(0, len(volts), _COLUMNS, endpoint=False).astype(int))
    lows, highs = np.minimum.reduceat(volts, firsts), np.maximum.reduceat(volts, firsts)
    low, high = min(float(lows.min()), 0.0), max(float(highs.max()), 0.0)
    room = (high - low) * 0.06 or 1.0
    top, height = high + room, high - low + 2 * room
    points = [
        (first / len(volts), (top - level) / height)
        for first, *levels in zip(firsts.tolist(), lows.tolist(), highs.tolist(), strict=True)
        for level in levels
    ]
    times = [((t - start_s) / length_s, f"{t:g} s") for t in _ticks(start_s, start_s + length_s)]
    levels = [((top - level) / height, f"{level:g} V") for level in _ticks(top - height, top)]
    return Trace(points, times, levels, clipped)


def _ticks(low: float, high: float) -> list[float]:
    decade = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(decade * n for n in (1, 2, 5, 10) if (high - low) / (decade * n) <= 6.001)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
