"""The picture that `trackproof analyse` draws: the whole record, and its tallest pulse."""

import warnings
from itertools import pairwise
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trackproof.measure.readings import Waveform
from trackproof.reporting.plots.marks import INK, LIMIT, decimate
from trackproof.subjects.specification import describe_limit
from trackproof.subjects.track_circuit.capture_analysis import GAP, PEAK, Analysis

_TRACE = "#1f4e8c"
_SHADES = ("#dfe7f3", "#f1ecd9")


def save_plot(found: Analysis, path: Path) -> None:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"font.size": 9, "text.parse_math": False})
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(9, 6.5 if found.train.count else 3.5), layout="constrained")
        figure.suptitle(f"{found.capture.path.name}: {found.channel.name}", weight="bold")
        _record(figure.add_subplot(2 if found.train.count else 1, 1, 1), found)
        if found.train.count:
            _tallest_pulse(figure.add_subplot(2, 1, 2), found)
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=130)


def _record(axes: Axes, found: Analysis) -> None:
    train, waveform = found.train, found.channel.waveform
    _trace(axes, waveform, 0, len(waveform.volts), 0.0, 1.0)
    axes.set_xlabel("Time (s)")
    if not train.count:
        axes.set_title(f"No pulse train: {train.why_none}", loc="left")
        return
    clipped = ", CLIPPED: the true peaks may be higher" if train.clipped else ""
    axes.set_title(f"Pulses: {train.count}, {train.polarity} polarity{clipped}", loc="left")
    peaks = [pulse.high.peak_s for pulse in train.pulses]
    axes.plot(peaks, [_volts_at(waveform, time) for time in peaks], "o", color=INK, markersize=3)
    for each in found.comparisons:
        words = f"{each.name} {each.value or 0:.4g} {each.limit.unit}"
        words += f" ({describe_limit(each.limit)}): {each.result}"
        if each.name == PEAK and each.limit.upper is not None:
            for n, sign in enumerate({pulse.high.sign for pulse in train.pulses}):
                level = sign * each.limit.upper
                axes.axhline(level, color=LIMIT, linestyle="--", label=None if n else words)
        elif each.name == GAP:
            times = (train.start_s, *(pulse.time_s for pulse in train.pulses), train.end_s)
            start, end = max(pairwise(times), key=lambda gap: gap[1] - gap[0])
            axes.axvspan(start, end, color=_SHADES[1], zorder=0, label=words)
    _legend(axes)


def _tallest_pulse(axes: Axes, found: Analysis) -> None:
    waveform = found.channel.waveform
    pulse = max(found.train.whole or found.train.pulses, key=lambda each: each.high_peak_v)
    segments = {"high": pulse.high} | ({"low": pulse.low} if pulse.low else {})
    start = min(each.start_s for each in segments.values())
    end = max(each.end_s for each in segments.values())
    first, last = (
        round((time - waveform.start_s) / waveform.interval_s)
        for time in (start - (end - start) / 5, end + (end - start) / 3)
    )
    _trace(axes, waveform, max(first - 2, 0), last + 3, pulse.time_s, 1e3)
    for (name, each), shade in zip(segments.items(), _SHADES, strict=False):
        words = f"{name} segment {each.peak_v:.4g} V peak, {1e3 * each.width_s:.3g} ms wide"
        span = (1e3 * (time - pulse.time_s) for time in (each.start_s, each.end_s))
        axes.axvspan(next(span), next(span), color=shade, zorder=0, label=words)
    axes.set_title(f"The tallest pulse, at {pulse.time_s:.4g} s", loc="left")
    axes.set_xlabel("Time from its start (ms)")
    _legend(axes)


def _trace(
    axes: Axes, waveform: Waveform, first: int, last: int, zero: float, scale: float
) -> None:
    places = first + decimate(waveform.volts[first:last], 4000)
    times = waveform.start_s + places * waveform.interval_s
    axes.plot(scale * (times - zero), waveform.volts[places], color=_TRACE, linewidth=0.8)
    axes.set_ylabel("Volts")
    axes.set_xmargin(0)
    axes.grid(color="#d9dce0", linewidth=0.5)


def _volts_at(waveform: Waveform, time: float) -> np.float64:
    return np.float64(waveform.volts[round((time - waveform.start_s) / waveform.interval_s)])


def _legend(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, frameon=False)
