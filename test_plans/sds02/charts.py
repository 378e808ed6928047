"""Draws a requirement's results in the table's order, which is their order along the line."""

from trackproof import Chart, Series


def draw(measure, results, title, y_label, labels, kind="line"):
    """`labels` names the results and their limit."""
    if not results:
        return
    limits = {
        x: each.upper if each.lower is None else each.lower
        for x, each in enumerate(results)
        if each.verdict
    }
    values = [each.value for each in results]
    series = [Series(label=labels[0], x=list(range(len(values))), y=values)]
    if limits:
        series.append(
            Series(label=labels[1], x=list(limits), y=list(limits.values()), style="limit")
        )
    names = [each.name for each in results]
    measure.chart(
        Chart(
            title=title, x_label="Section", y_label=y_label, series=series, x_names=names, kind=kind
        )
    )
