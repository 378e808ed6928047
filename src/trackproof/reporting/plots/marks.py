"""The lines, bars and lanes within a plot."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from trackproof.evidence.chart import Chart, Series
from trackproof.safe_text import one_line, visible

INK, LIMIT = "#17365d", "#a3231b"
_COLOURS = (INK, "#b06a00", "#2b7a78", "#6b4c9a", "#555555", "#3f7fbf", "#7a8a20")
_MARKERS = ("o", "s", "D", "v", "P", "X", "<", ">")
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1)))
_FILLS = (
    ("#8fa6c4", ""),
    ("#ffffff", "/////"),
    (INK, ""),
    ("#e6ebf2", "xxxx"),
    ("#ffffff", "...."),
)
_MOST_POINTS = 800
_MOST_MARKERS = 60
_MOST_BARS = 120


def label(text: str) -> str:
    """One line of plain text. matplotlib would hide a label that starts with an underscore."""
    line = one_line(visible(text))
    return f" {line}" if line.startswith("_") else line


def decimate(y: NDArray[np.float64], most: int = _MOST_POINTS) -> NDArray[np.intp]:
    """Which points to draw: the lowest and highest of each stretch, so that no peak is lost."""
    if len(y) <= most:
        return np.arange(len(y))
    size = -(-len(y) // (most // 2))
    stretches = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), [0, len(y) - 1]]
    return np.unique(np.concatenate(kept))


def lines(axes: Axes, chart: Chart) -> None:
    colours, markers, dashes = cycle(_COLOURS), cycle(_MARKERS), cycle(_DASHES)
    claims = cycle(("x", "+", "1"))
    limits = dict.fromkeys(each.label for each in chart.series if each.style == "limit")
    limit_dashes = dict(zip(limits, cycle(_DASHES[1:])))
    for series in chart.series:
        x, y, spread, bounds = _points(series)
        style: dict[str, Any]
        if series.style == "limit":
            dash = limit_dashes[series.label]
            style = {"color": LIMIT, "linestyle": dash, "marker": "_" * (len(x) == 1)}
        elif series.style == "claimed":
            style = {
                "color": "#000000",
                "linestyle": ":",
                "marker": next(claims),
                "markersize": 4.5,
            }
        elif series.style == "trace":
            style = {"color": next(colours), "linestyle": next(dashes), "linewidth": 0.7}
        else:
            style = {"color": next(colours), "marker": next(markers)}
        if len(x) > _MOST_MARKERS and style.get("marker"):
            style["markevery"] = len(x) // 12
        axes.plot(x, y, label=label(series.label), **style)
        if spread.any() and len(x) <= _MOST_MARKERS:
            axes.errorbar(x, y, spread, fmt="none", color=style["color"], lw=0.6, capsize=1.5)
        elif spread.any():
            axes.fill_between(x, y - spread, y + spread, color=style["color"], alpha=0.2, lw=0)
        _ring(axes, x[bounds], y[bounds])


def bars(axes: Axes, chart: Chart, sideways: bool = False) -> None:
    """Bars side by side. A limit that varies is a stroke across each place."""
    solid = [series for series in chart.series if series.style != "limit"]
    places = np.unique([x for series in chart.series for x in series.x])
    pitch = float(np.diff(places).min()) if len(places) > 1 else 1.0
    thickness = 0.75 * pitch / max(len(solid), 1)
    for number, (series, (fill, hatch)) in enumerate(zip(solid, cycle(_FILLS))):
        x, y, spread, bounds = _points(series)
        x = x + (number - (len(solid) - 1) / 2) * thickness
        if len(x) > _MOST_BARS:
            colour = _COLOURS[number % len(_COLOURS)]
            axes.vlines(x, 0, y, color=colour, linewidth=0.5, label=label(series.label))
            continue
        style: dict[str, Any] = {"color": fill, "hatch": hatch, "edgecolor": INK, "linewidth": 0.5}
        if spread.any():
            style["xerr" if sideways else "yerr"] = spread
            style["error_kw"] = {"linewidth": 0.6, "capsize": 1.5}
        if len(x):
            (axes.barh if sideways else axes.bar)(
                x, y, thickness, label=label(series.label), **style
            )
        _ring(axes, *((y[bounds], x[bounds]) if sideways else (x[bounds], y[bounds])))
    limits = [series for series in chart.series if series.style == "limit"]
    for series, dash in zip(limits, cycle(_DASHES)):
        x, y, _, _ = _points(series)
        if len(x) > _MOST_BARS:
            axes.step(x, y, where="mid", color=LIMIT, linestyle=dash, label=label(series.label))
            continue
        style = {"color": LIMIT, "linestyles": [dash], "label": label(series.label)}
        (axes.vlines if sideways else axes.hlines)(y, x - pitch * 0.45, x + pitch * 0.45, **style)


def lanes(axes: Axes, chart: Chart) -> list[str]:
    """A lane for each series, raised and shaded while it is 1. Gives the lanes' names."""
    times = [x for series in chart.series for x in series.x]
    end = max(times, default=0.0)
    end += 0.01 * (end - min(times, default=0.0))  # so that a change at the very end shows
    for lane, series in enumerate(chart.series):
        x, y, _, _ = _points(series)
        if len(x):
            low = lane + 0.3
            x, y = np.append(x, end), low - 0.6 * np.append(y, y[-1])
            axes.fill_between(x, low, y, step="post", color="#b9c8dc", linewidth=0)
            dash = "-" if series.style in ("measured", "trace") else "--"
            axes.plot(x, y, drawstyle="steps-post", color=INK, linestyle=dash, linewidth=0.8)
    axes.margins(x=0.01)
    return [series.label for series in chart.series]


def _points(series: Series) -> tuple[Any, Any, Any, Any]:
    """x, y, uncertainty and which are bounds, thinned to what a page can show."""
    size = min(len(series.x), len(series.y))
    spread, bounds = np.zeros(size), np.zeros(size, dtype=bool)
    for whole, given in ((spread, series.uncertainty or []), (bounds, series.bounds or [])):
        whole[: len(given)] = given[:size]
    x, y = np.array(series.x[:size]), np.array(series.y[:size])
    kept = decimate(y)
    return x[kept], y[kept], np.abs(spread[kept]), bounds[kept]


def _ring(axes: Axes, x: Any, y: Any) -> None:
    if len(x):
        name = "a bound only: beyond the range"
        axes.plot(x, y, "o", color="#000000", markersize=7, fillstyle="none", label=name)
