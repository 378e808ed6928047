"""Curves for the report, with the supplier's claims drawn beside what was measured."""

from collections.abc import Mapping

from trackproof import Chart, Measurement, Series


def _measured(label: str, points: Mapping[float, Measurement]) -> Series:
    """`points` are what `measure` returned, by x."""
    values = {at: each.value for at, each in points.items() if each.value is not None}
    x = sorted(values)
    return Series(
        label=label,
        x=x,
        y=[values[at] for at in x],
        uncertainty=[points[at].uncertainty or 0.0 for at in x],
        bounds=[points[at].bound is not None for at in x],
    )


def curve(
    title: str,
    x_label: str,
    y_label: str,
    lines: Mapping[str, Mapping[float, Measurement]],
    claimed: Mapping[float, float] | None = None,
    limit: float | None = None,
    log_x: bool = False,
) -> Chart:
    series = [_measured(label, points) for label, points in lines.items() if points]
    if claimed:
        x = sorted(claimed)
        series.append(Series(label="claimed", x=x, y=[claimed[at] for at in x], style="claimed"))
    heights = [y for each in series for y in each.y]
    # A drop shunt beyond the rig's range would flatten the rest onto the limit.
    log_y = bool(heights) and 0 < min(heights) < max(heights) / 10
    limits = {} if limit is None else {"limit": limit}
    return Chart(
        title=title,
        x_label=x_label,
        y_label=y_label,
        series=series,
        limits=limits,
        log_x=log_x,
        log_y=log_y,
    )
