"""Checks that the times rise evenly. A gap would hide a pulse, or pass for a missed one."""

from dataclasses import dataclass

import numpy as np

from trackproof.inputs.captures.numbers import SAVE_AGAIN
from trackproof.measure.bursts import Samples

_BLOCK = 100_000


class Uneven(Exception):
    def __init__(self, row: int, problem: str, cure: str) -> None:
        self.row, self.problem, self.cure = row, problem, cure


@dataclass(frozen=True)
class TimeAxis:
    start: float
    step: float
    paired: bool = False
    """Each time has two rows, its lowest and its highest value."""


def rises(column: Samples) -> bool:
    """Whether a column is times or row numbers, even with a fault in it, and not a signal."""
    steps = np.diff(column[:5000])
    up, down = int((steps > 0).sum()), int((steps < 0).sum())
    return up > 10 * down and up >= len(steps) / 20


def even_axis(times: Samples) -> TimeAxis:
    if len(times) > 3 and times[0] == times[1] < times[2] == times[3]:
        firsts, seconds = times[: len(times) - 1 : 2], times[1::2]
        if np.array_equal(firsts, seconds) and (np.diff(firsts) > 0).all():
            return TimeAxis(float(times[0]), _step(times[::2], rows_each=2), paired=True)
    return TimeAxis(float(times[0]), _step(times, rows_each=1))


@np.errstate(invalid="ignore", over="ignore")
def _step(times: Samples, rows_each: int) -> float:
    step = float(times[-1] - times[0]) / (len(times) - 1)
    ramp = step * np.arange(min(len(times), _BLOCK))
    stray = np.max(
        [
            np.abs(block - ramp[: len(block)] - (times[0] + at * step)).max()
            for at in range(0, len(times), _BLOCK)
            for block in [times[at : at + _BLOCK]]
        ]
    )
    if step > 0 and stray <= step / 4:
        return float(f"{step:.12g}")
    steps = np.diff(times)
    # Times printed with too few figures go up in jerks, but never leave the straight line.
    jerky = (np.abs(steps - step) > step / 10).sum() > 3 and (steps <= 0.9 * step).any()
    if step > 0 and jerky and stray <= step / 4 + _last_figure(times) and steps.min() >= 0:
        return float(f"{step:.12g}")
    raise _fault(times, steps, rows_each)


def _last_figure(times: Samples) -> float:
    """The place value of the last figure printed, at the end furthest from zero."""
    ends = times[-1000:] if abs(times[-1]) > abs(times[0]) else times[:1000]
    largest = float(np.abs(ends).max())
    for place in 10.0 ** (np.floor(np.log10(largest)) - np.arange(2, 8)):
        if np.allclose(ends / place, np.round(ends / place), rtol=0, atol=1e-5):
            return float(place)
    return largest * 2.0**-23  # single precision


def _fault(times: Samples, steps: Samples, rows_each: int) -> Uneven:
    if not np.isfinite(times).all():
        return Uneven(int(np.isfinite(times).argmin()) * rows_each, "has no time", SAVE_AGAIN)
    usual = float(np.median(steps))
    odd = np.abs(steps - usual)
    at = int((steps < 0 if steps.min() < 0 else odd >= odd.max() / 2).argmax())
    jump = f"from {times[at]:.9g} to {times[at + 1]:.9g}"
    if steps[at] < 0:
        cure = "Save one acquisition to a file, without segments or history, and do not sort it."
        return Uneven((at + 1) * rows_each, f"the time runs backwards, {jump}", cure)
    return Uneven(
        (at + 1) * rows_each,
        f"the samples are not evenly spaced: the time goes {jump}, not up by {usual:.3g}",
        "Rows are missing or repeated, or the sample rate changes. Save one unbroken acquisition.",
    )
