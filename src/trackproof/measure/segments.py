"""The height and width of a pulse's high and low segments."""

from dataclasses import dataclass, replace

import numpy as np

from trackproof.measure.bursts import Samples
from trackproof.measure.crest import fit_crest

EDGE = 0.1
"""A segment starts and ends where it crosses this fraction of its own height."""
_FAINTEST = 0.015
"""A swing below this fraction of the high segment is no low segment."""


@dataclass(frozen=True)
class Segment:
    sign: int
    peak_v: float
    peak_s: float
    start_s: float
    end_s: float
    excess_v: float = 0.0
    """How much of `peak_v` is noise and offset."""
    scatter_v: float = 0.0
    """The rms error that noise leaves in a high segment's `crest_v`."""

    @property
    def crest_v(self) -> float:
        """The best estimate of its height. `peak_v`, the highest sample, reads high."""
        return self.peak_v - self.excess_v

    @property
    def width_s(self) -> float:
        return self.end_s - self.start_s


def high_segment(
    volts: Samples, near: int, sign: int, noise: float, start_s: float, step: float
) -> Segment:
    """The segment round sample `near`. It is not smoothed, so that an overshoot counts."""
    upright = sign * volts
    begin, end = _edges(upright, near)
    peak = int(begin) + int(upright[int(begin) : int(end) + 1].argmax())
    crest_v, scatter_v = fit_crest(upright[int(begin) : int(end) + 1], noise)
    found = _segment(upright, peak, sign, start_s, step)
    return replace(found, excess_v=found.peak_v - crest_v, scatter_v=scatter_v)


def low_segment(
    volts: Samples, high: Segment, noise: float, start_s: float, step: float
) -> Segment | None:
    """The largest swing the other way, after the high segment or else before it."""
    upright = -high.sign * volts
    before, after = int((high.start_s - start_s) / step), int((high.end_s - start_s) / step) + 1
    light = high.width_s / step / 8
    sides = [(after, _without_kick(upright[after:], high, noise, step)), (0, upright[:before])]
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
    if smooth[peak] < max(_FAINTEST * high.peak_v, noise):
        return None
    return _segment(smooth, peak, -high.sign, start_s + offset * step, step)


def _without_kick(after: Samples, high: Segment, noise: float, step: float) -> Samples:
    """Bridge the spike that the rails' inductance throws back as the high segment ends.

    It is a kick only if it is much lower and narrower than the high segment, dies away, and a
    far longer swing follows it. Anything else is left, and may be the low segment itself.
    """
    width = int(high.width_s / step)
    if width < 4 or len(after) < 3 * width:
        return after
    top = int(after[:width].argmax())
    kick_v = float(after[top])
    if top > width / 2 or not 6 * noise < kick_v < high.peak_v / 2:
        return after
    smooth = _smoothed(after, width / 4)
    dip = top + int(smooth[top : top + width].argmin())
    kick_samples = int((after[:dip] > (kick_v + max(smooth[dip], 0)) / 2).sum())
    swing = smooth[dip:]
    swing_v = float(swing.max())
    if (
        smooth[dip] > 0.7 * kick_v
        or kick_samples > width / 2
        or not max(_FAINTEST * high.peak_v, 2 * noise) < swing_v < kick_v
        or (swing > swing_v / 2).sum() < max(3 * kick_samples, width / 2)
    ):
        return after
    return np.concatenate((np.linspace(0, smooth[dip], dip), after[dip:]))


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
