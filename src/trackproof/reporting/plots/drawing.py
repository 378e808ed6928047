"""Draws any Chart. Series differ in marker, dash or hatch, so a plot reads in black and white."""

import io
import math
import textwrap
import warnings
from itertools import cycle
from typing import Any, Literal

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from trackproof.evidence.chart import Chart
from trackproof.reporting.plots import marks as plot_marks
from trackproof.reporting.plots.marks import INK, LIMIT, label
from trackproof.reporting.text import shorten

_TYPE_PT = 6.5
_LETTER_PT = 0.58 * _TYPE_PT
_LEGEND_ROW_PT = 10
_MOST_LEGEND_ENTRIES = 24
_MOST_SIDEWAYS_BARS = 30
_MOST_SPAN_LABELS = 12
_STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": _TYPE_PT,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "trackproof",
    "axes.linewidth": 0.5,
    "axes.edgecolor": "#555555",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#d9dce0",
    "grid.linewidth": 0.35,
    "hatch.linewidth": 0.5,
    "lines.linewidth": 0.9,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    **{
        f"{axis}tick.major.{name}": size
        for axis in "xy"
        for name, size in [("size", 0), ("pad", 3)]
    },
}


def draw(chart: Chart, width_mm: float = 174, kind: Literal["svg", "png", "pdf"] = "png") -> bytes:
    """The chart as a file's bytes. Its height follows from what it holds."""
    saved = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc must not restyle a report
        matplotlib.rcParams.update(_STYLE)
        # In a report the words are set by Pango, which has the system's fonts to fall back on.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = _lay_out(chart, width_mm / 25.4 * 72, titled=kind != "svg")
        figure.savefig(saved, format=kind, dpi=200, transparent=kind == "svg")
    return saved.getvalue()


def _lay_out(chart: Chart, width: float, titled: bool) -> Figure:
    """Margins are worked out here, in points: matplotlib's own layout draws everything twice."""
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    sideways = chart.kind == "bar" and 0 < len(chart.x_names) <= _MOST_SIDEWAYS_BARS
    rows: list[str] = []
    if chart.kind == "timing":
        rows, height = plot_marks.lanes(axes, chart), 15.0 * len(chart.series) + 6
    elif sideways:
        plot_marks.bars(axes, chart, sideways)
        rows, height = chart.x_names, len(chart.x_names) * (5 + 7.0 * len(chart.series)) + 8
    else:
        height = 84 if [each.style for each in chart.series] == ["trace"] else 112
        (plot_marks.bars if chart.kind == "bar" else plot_marks.lines)(axes, chart)
    for (name, level), dash in zip(chart.limits.items(), cycle(("--", "-.", ":"))):
        line = axes.axvline if sideways else axes.axhline
        line(level, color=LIMIT, linestyle=dash, label=label(name))

    rows = [shorten(label(row), int(width * 0.4 / _LETTER_PT)) for row in rows]
    left = 10 + _LETTER_PT * max(map(len, rows)) if rows else 42.0
    inner = width - left - 12
    _scales(axes, chart, rows, inner)
    axes.set_xlabel(label(chart.y_label if sideways else chart.x_label), labelpad=3)
    if not rows:
        axes.set_ylabel(textwrap.fill(label(chart.y_label), int(height / _LETTER_PT) + 4))
    top = 5 + _spans(axes, chart, inner, sideways) + 14 * titled
    bottom = 25 + 7 * bool(chart.x_names and not rows) + _legend(figure, axes, width)
    height = min(height, 560)
    whole = top + height + bottom
    figure.set_size_inches(width / 72, whole / 72)
    axes.set_position((left / width, bottom / whole, inner / width, height / whole))
    if titled:
        figure.text(left / width, 1 - 11 / whole, label(chart.title), weight="bold", size=8)
    return figure


def _scales(axes: Axes, chart: Chart, rows: list[str], inner: float) -> None:
    across = chart.log_y if chart.kind == "bar" and rows else chart.log_x
    _scale(axes, "x", across, int(inner / 36))
    if rows:
        axes.set_yticks(range(len(rows)), rows)
        axes.set_ylim(len(rows) - 0.4, -0.6)
        axes.grid(axis="x")
        return
    _scale(axes, "y", chart.log_y, 6)
    if chart.x_names:
        names = [shorten(label(name), 24) for name in chart.x_names]
        letters = int((inner / len(names) - 4) / _LETTER_PT)
        wrapped = [textwrap.wrap(name, max(letters, 1)) for name in names]
        if letters >= 6 and max(map(len, wrapped)) <= 2:
            axes.set_xticks(range(len(names)), ["\n".join(lines) for lines in wrapped])
        else:
            step = math.ceil(len(names) * (_LETTER_PT * max(map(len, names)) + 6) / inner)
            axes.set_xticks(range(0, len(names), step), names[::step])
    axes.grid(axis="y" if chart.kind == "bar" else "both")


def _scale(axes: Axes, name: Literal["x", "y"], logarithmic: bool, ticks: int) -> None:
    axis = axes.xaxis if name == "x" else axes.yaxis
    if logarithmic and axis.get_data_interval()[1] > 0:
        axes.set(**{f"{name}scale": "log"})
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
        axis.set_minor_locator(NullLocator())
    else:
        axis.set_major_locator(MaxNLocator(max(ticks, 2), steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(_tick))


def _tick(value: float, _: int) -> str:
    digits = f"{round(value, 12) + 0:,.10g}" if abs(value) >= 1e4 else f"{round(value, 12) + 0:.8g}"
    return digits.replace("-", "−")


def _spans(axes: Axes, chart: Chart, inner: float, sideways: bool) -> float:
    """Shade each span and name it above the plot, on the first line with room. Gives the height."""
    if sideways:
        return 0
    for span, shade in zip(chart.spans, cycle(("#e6ebf2", "#f2f0e6"))):
        if span.start == span.end:
            axes.axvline(span.start, color="#555555", linewidth=0.6, linestyle=":")
        else:
            axes.axvspan(span.start, span.end, color=shade, linewidth=0, zorder=0)
    axes.get_xlim()  # settles the scale
    to_share = axes.get_xaxis_transform() - axes.transAxes
    ends: list[float] = []
    for span in sorted(chart.spans, key=lambda each: each.start + each.end)[:_MOST_SPAN_LABELS]:
        words = shorten(label(span.label), int(inner / _LETTER_PT))
        half = len(words) * _LETTER_PT / 2
        middle = inner * to_share.transform([(span.start, 0), (span.end, 0)])[:, 0].mean()
        middle = min(max(middle, half), inner + 10 - half)
        line = next((n for n, end in enumerate(ends) if end + 4 < middle - half), len(ends))
        ends[line : line + 1] = [middle + half]
        where: Any = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "center"}
        axes.annotate(words, (middle / inner, 1), (0, 3 + 8 * line), color=INK, **where)
    return 8 * len(ends)


def _legend(figure: Figure, axes: Axes, width: float) -> float:
    """Below the plot, where it hides nothing. Gives the height."""
    drawn: list[Any] = [*axes.lines, *axes.collections, *axes.containers]
    entries = {str(each.get_label()): each for each in drawn}
    entries = {name: each for name, each in entries.items() if name and name[0] != "_"}
    names = [shorten(name, int((width - 40) / _LETTER_PT)) for name in entries]
    if not names:
        return 0
    if (more := len(names) - _MOST_LEGEND_ENTRIES) > 0:
        names = names[:_MOST_LEGEND_ENTRIES]
        names[-1] += f" (and {more} more)"
    widths = [len(name) * _LETTER_PT + 26 for name in names]
    columns = len(names) if sum(widths) < width else max(1, int(width / max(widths)))
    handles: Any = list(entries.values())[: len(names)]
    figure.legend(
        handles,
        names,
        loc="lower center",
        ncols=columns,
        frameon=False,
        borderaxespad=0,
        borderpad=0.2,
        columnspacing=1.2,
        handlelength=2.4,
        handletextpad=0.5,
        labelspacing=0.45,
    )
    return _LEGEND_ROW_PT * math.ceil(len(names) / columns) + 2
