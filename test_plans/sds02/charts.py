"""Draws a requirement's results in the table's order, which is their order along the line."""

from __future__ import annotations

from typing import Literal

from trackproof import Chart, Measure, Series

MOST_NAMES = 60
"""A longer line is drawn by number: its names would not fit along the axis."""


def draw_headways(measure: Measure) -> None:
    _draw(measure, "Headway by section", "Headway (s)", ("headway", "target"), "bar")


def draw_minimum_spacing(measure: Measure) -> None:
    labels = "from first warning", "longest braking"
    _draw(measure, "Spacing along the line, and its minimum", "Distance (m)", labels)


def draw_maximum_spacing(measure: Measure) -> None:
    labels = "spacing", "maximum"
    _draw(measure, "Spacing along the line, and its maximum", "Distance (m)", labels)


def _draw(
    measure: Measure,
    title: str,
    y_label: str,
    labels: tuple[str, str],
    kind: Literal["line", "bar"] = "line",
) -> None:
    """Draw what the test has worked out so far. `labels` names the results and their limit."""
    results = [each for each in measure.taken if not each.missing]
    if not results:
        return
    names = [each.name for each in results] if len(results) <= MOST_NAMES else []
    first = 0 if names else 1
    x_label = "Section" if names else f"Section, from {results[0].name} to {results[-1].name}"
    limits = {
        x: each.lower or each.upper or 0 for x, each in enumerate(results, first) if each.verdict
    }
    values = [each.value or 0 for each in results]
    series = [Series(label=labels[0], x=list(range(first, first + len(values))), y=values)]
    if limits:
        series.append(
            Series(label=labels[1], x=list(limits), y=list(limits.values()), style="limit")
        )
    measure.chart(
        Chart(
            title=title, x_label=x_label, y_label=y_label, series=series, x_names=names, kind=kind
        )
    )
