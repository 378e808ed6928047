"""Tells a peak cut off by the oscilloscope's range from one that its resolution merely flattens."""

import numpy as np

from trackproof.measure.bursts import Samples, thinned

_SHORTEST_FLAT = 3


def looks_clipped(volts: Samples) -> bool:
    """For a saved file, which seldom says where the edge of the screen was."""
    if len(volts) < 16:
        return False
    level = float(np.median(thinned(volts)))
    return any(_is_cut(volts, level, float(extreme)) for extreme in (volts.max(), volts.min()))


def _is_cut(volts: Samples, level: float, extreme: float) -> bool:
    if extreme == level:
        return False
    places = np.flatnonzero(volts == extreme)
    starts = np.concatenate(([0], np.flatnonzero(np.diff(places) > 1) + 1))
    lengths = np.diff(starts, append=len(places))
    first, length = int(places[starts[lengths.argmax()]]), int(lengths.max())
    if length < _SHORTEST_FLAT:
        return False
    end, height = first + length, abs(extreme - level)
    near = volts[max(first - 3 * length - 20, 0) : end + 3 * length + 20]
    step = _resolution(np.concatenate((thinned(volts), near)), level, extreme)

    def drop(places: tuple[int, int]) -> list[float]:
        return sorted(abs(extreme - volts[n]) for n in places if 0 <= n < len(volts))

    if min(drop((first - 1, end)), default=0.0) > height / 2:
        # Square shoulders: a rectangular pulse, unless its top lacks the noise seen elsewhere.
        flat = int(lengths[lengths > length / 2].sum())
        return _flicker(volts, level) * flat > 12 and height > 8 * step
    # A round top that is flat to within one step has fallen at most nine steps a flat's length
    # away, and a sharp rise with a round fall four. A cut one has fallen far more.
    drops = drop((first - length, end + length - 1))
    if not drops:
        return False
    steps = 5 if drops[-1] > 8 * drops[0] else 10 * (1 + 1 / length) ** 2
    return bool(drops[0] > steps * step + _roughness(volts))


def _resolution(volts: Samples, level: float, extreme: float) -> float:
    """The step between codes, or between printed figures near the peak if that is coarser."""
    codes = np.unique(volts)
    step = max(float(np.diff(codes).min()), abs(extreme) * 2.0**-23)
    upper = codes[np.abs(codes - extreme) < 0.2 * abs(extreme - level)]
    for place in 10.0 ** (np.floor(np.log10(abs(extreme) or 1)) - np.arange(2, 8)):
        if np.allclose(upper / place, np.round(upper / place), rtol=0, atol=1e-6):
            return max(step, float(place))
    return step


def _neighbours(volts: Samples) -> tuple[Samples, Samples]:
    stride = len(volts) // 20_000 + 1
    return volts[:-1:stride], volts[1::stride]


def _flicker(volts: Samples, level: float) -> float:
    """How often the trace moves off its resting level from one sample to the next."""
    now, then = _neighbours(volts)
    resting = np.abs(now - level) <= np.median(np.abs(now - level))
    return float((now != then)[resting].mean())


def _roughness(volts: Samples) -> float:
    """About three standard deviations of the noise."""
    now, then = _neighbours(volts)
    return 3 * float(np.median(np.abs(then - now)))
