import numpy as np
import pytest

from trackproof.evidence.chart import Chart, Series, Span
from trackproof.reporting.pdf.figures import figure
from trackproof.reporting.plots.drawing import draw
from trackproof.reporting.plots.marks import decimate
from trackproof.reporting.run.charts import joined


def test_thinning_keeps_a_peak_one_sample_wide():
    volts = np.zeros(100_003)
    volts[[777, 100_001]] = 200, -30
    kept = decimate(volts)
    assert len(kept) <= 1002 and {777, 100_001} <= set(kept) and kept[-1] == 100_002


def test_points_added_under_one_label_make_one_curve():
    parts = [Series(label="a", x=[x], y=[x * 2], uncertainty=[x / 10]) for x in (3, 1, 2)]
    [curve] = joined(Chart(title="t", x_label="x", series=parts)).series
    assert (curve.x, curve.y, curve.uncertainty) == ([1, 2, 3], [2, 4, 6], [0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    "more",
    [
        {"log_x": True, "log_y": True},
        {"kind": "bar", "x_names": ["first", "second"]},
        {"kind": "bar"},
        {"kind": "timing"},
    ],
)
def test_each_kind_sets_its_words_as_text(more):
    series = [
        Series(label="_<i>$x^$", x=[0, 1], y=[1, 0], uncertainty=[0.1], bounds=[True, False]),
        Series(label="the limit", x=[1], y=[1], style="limit"),
        Series(label="nothing", x=[], y=[]),
    ]
    spans = [Span(label="then", start=0.5, end=1)]
    chart = Chart(title="t", x_label="x", series=series, spans=spans, **more)
    html, drawing = figure(chart, "f.svg", 1, half=True)
    assert "_&lt;i&gt;$x^$" in html and "the limit" in html
    assert b"the limit" not in drawing and b":path " in drawing


def test_a_chart_with_nothing_in_it_still_draws():
    assert draw(Chart(title="t", x_label="x", series=[], log_x=True)).startswith(b"\x89PNG")
