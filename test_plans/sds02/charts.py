"""Draws a requirement's results in the table's order, which is their order along the line."""

from __future__ import annotations

from typing import Literal

from trackproof import Chart, Measure, Measurement, Series

MOST_NAMES = 60
"""A longer line is drawn by number: its names would not fit along the axis."""


def draw(
    measure: Measure,
    results: list[Measurement],
    title: str,
    y_label: str,
    labels: tuple[str, str],
    kind: Literal["line", "bar"] = "line",
) -> None:
    """`labels` names the results and their limit."""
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
