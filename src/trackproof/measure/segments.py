"""The height and width of a pulse's high and low segments."""

from dataclasses import dataclass

import numpy as np

from trackproof.measure.bursts import Samples

EDGE = 0.1
"""A segment starts and ends where it crosses this fraction of its own height."""


@dataclass(frozen=True)
class Segment:
    sign: int
    peak_v: float
    peak_s: float
    start_s: float
    end_s: float

    @property
    def width_s(self) -> float:
        return self.end_s - self.start_s


def high_segment(volts: Samples, near: int, sign: int, start_s: float, step: float) -> Segment:
    """The segment round sample `near`. It is not smoothed, so that an overshoot counts."""
    upright = sign * volts
    begin, end = _edges(upright, near)
    peak = int(begin) + int(upright[int(begin) : int(end) + 1].argmax())
    return _segment(upright, peak, sign, start_s, step)


def low_segment(
    volts: Samples, high: Segment, noise: float, start_s: float, step: float
) -> Segment | None:
    """The largest swing the other way, after the high segment or else before it."""
    upright = -high.sign * volts
    before, after = int((high.start_s - start_s) / step), int((high.end_s - start_s) / step) + 1
    light = high.width_s / step / 8
    sides = [(after, upright[after:]), (0, upright[:before])]
    lobes = [(_largest_lobe(side, light, noise), at, side) for at, side in sides if len(side) > 1]
    if not lobes:
        return None
    (area, first, last), offset, side = max(lobes, key=lambda lobe: lobe[0][0])
    if area <= 6 * noise * (last - first) ** 0.5:
        return None
    # Averaging over a twentieth of its width steadies a low peak, and hardly lowers it.
    rough = _smoothed(side[first:last], light)
    smooth = _smoothed(side, int((rough > EDGE * rough.max()).sum()) / 20)
    peak = first + int(smooth[first:last].argmax())
    if smooth[peak] < max(0.015 * high.peak_v, noise):
        return None
    return _segment(smooth, peak, -high.sign, start_s + offset * step, step)


def _largest_lobe(upright: Samples, smoothing: float, noise: float) -> tuple[float, int, int]:
    """The area, first sample and end of the largest stretch above the noise."""
    smooth = _smoothed(upright, smoothing)
    above = np.concatenate(([False], smooth > noise / 4, [False]))
    firsts, ends = np.flatnonzero(np.diff(above)).reshape(-1, 2).T
    if not len(firsts):
        return 0.0, 0, 0
    running = np.concatenate(([0.0], np.cumsum(smooth)))
    areas = running[ends] - running[firsts]
    best = areas.argmax()
    return float(areas[best]), int(firsts[best]), int(ends[best])


def _smoothed(volts: Samples, samples: float) -> Samples:
    """A centred moving average, over fewer samples at either end."""
    half = min(int(samples / 2), (len(volts) - 1) // 2)
    if half < 1:
        return volts
    running = np.concatenate(([0.0], np.cumsum(volts)))
    size = 2 * half + 1
    odd = np.arange(1, size, 2)
    middle = (running[size:] - running[:-size]) / size
    ending = (running[-1] - running[-1 - odd]) / odd
    return np.concatenate((running[odd] / odd, middle, ending[::-1]))


def _segment(upright: Samples, peak: int, sign: int, start_s: float, step: float) -> Segment:
    begin, end = _edges(upright, peak)
    times = (start_s + place * step for place in (peak, begin, end))
    return Segment(sign, float(upright[peak]), *times)


def _edges(upright: Samples, peak: int) -> tuple[float, float]:
    level = EDGE * float(upright[peak])
    return peak - _reach(upright[peak::-1], level), peak + _reach(upright[peak:], level)


def _reach(slope: Samples, level: float) -> float:
    """How many samples it takes to fall below `level`; all of them if it never does."""
    below = int((slope < level).argmax())
    if not below:
        return len(slope) - 1.0
    return below - float((level - slope[below]) / (slope[below - 1] - slope[below]))
