"""Which charts a requirement's part of the report draws."""

from collections.abc import Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from trackproof.errors import InputError
from trackproof.evidence.chart import Chart, Series
from trackproof.evidence.record import Measurement
from trackproof.reporting.text import sentence


def joined(chart: Chart) -> Chart:
    """Several tests may each add points under one label. They make one curve."""
    by_label: dict[tuple[str, str], list[Series]] = {}
    for series in chart.series:
        by_label.setdefault((series.label, series.style), []).append(series)
    if chart.kind == "timing" or any(each.style == "trace" for each in chart.series):
        return chart
    return chart.model_copy(update={"series": [_join(parts) for parts in by_label.values()]})


def _join(parts: list[Series]) -> Series:
    points: list[tuple[float, float, float, bool]] = []
    for part in parts:
        spread, bounds = (
            part.uncertainty or [0.0] * len(part.x),
            part.bounds or [False] * len(part.x),
        )
        points += zip(part.x, part.y, spread, bounds, strict=False)
    if len(parts) == 1 or not points:
        return parts[0]
    columns = zip(*sorted(dict.fromkeys(points), key=lambda point: point[0]), strict=True)
    fields = zip(("x", "y", "uncertainty", "bounds"), map(list, columns), strict=True)
    return parts[0].model_copy(update=dict(fields))


def in_rows(charts: Sequence[Chart]) -> list[list[Chart]]:
    """Two simple curves in turn share a row. Anything else needs the width of the page."""
    rows: list[list[Chart]] = []
    for chart in charts:
        if rows and len(rows[-1]) == 1 and _is_simple(rows[-1][0]) and _is_simple(chart):
            rows[-1].append(chart)
        else:
            rows.append([chart])
    return rows


def _is_simple(chart: Chart) -> bool:
    return chart.kind == "line" and len(chart.x_names) <= 5 and len(chart.series) <= 8


def trace_chart(reading: Measurement, folder: Path) -> Chart:
    """The oscilloscope's trace from which a reading was taken."""
    from trackproof.reporting.plots.marks import decimate

    path = folder / str(reading.trace)
    try:
        with np.load(path) as saved:
            volts, name = saved["volts"].astype(float), str(saved["name"])
            start, interval = float(saved["start_s"]), float(saved["interval_s"])
    except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
        cure = "Restore the run folder from the archive or a backup."
        raise InputError("is not a waveform that can be read", file=path, cure=cure) from error
    kept = decimate(volts)
    kept = kept[np.isfinite(volts[kept])]
    scale, unit = (1e3, "ms") if interval * len(volts) < 0.5 else (1, "s")
    times = (start + interval * kept) * scale
    series = Series(label="", x=times.tolist(), y=volts[kept].tolist(), style="trace")
    return Chart(
        title=f"Trace of the worst case: {reading.name}",
        x_label=f"Time ({unit})",
        y_label=f"{sentence(name) or 'Voltage'} (V)",
        series=[series],
    )
