"""Uncertainty and decisions, against figures from GTC 1.5.2 and the examples of JCGM 106."""

import math
from typing import NamedTuple

import GTC
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trackproof.measure.decision import RULES, Interval, conformance, decide
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Component, combine


class Case(NamedTuple):
    readings: list
    errors: list  # a half width, or (expanded, k)
    lower: float
    upper: float
    u: float
    dof: float
    expanded: float
    probability: float
    normal_probability: float
    simple_binary_non_binary: tuple


CASES = {
    "power pass": Case(
        [59.6, 59.8, 59.7, 59.75, 59.65],
        [0.2097],
        None,
        60,
        0.1261270391,
        647.8474713,
        0.2476671523,
        0.9911652187,
        0.9913096595,
        ("pass", "pass", "pass"),
    ),
    "power conditional pass": Case(
        [59.8, 60.0, 59.9, 59.95, 59.85],
        [0.2099],
        None,
        60,
        0.1262378839,
        650.1278777,
        0.2478831833,
        0.7857204433,
        0.7858649153,
        ("pass", "fail", "conditional-pass"),
    ),
    "power fail": Case(
        [60.4, 60.6, 60.5, 60.55, 60.45],
        [0.2105],
        None,
        60,
        0.1265704679,
        657.0062592,
        0.2485313989,
        4.323590325e-05,
        3.901546653e-05,
        ("fail", "fail", "fail"),
    ),
    "peak conditional fail single reading": Case(
        [202.0],
        [4.04, 2.02, 0.78125],
        None,
        200,
        2.646529272,
        math.inf,
        5.187102057,
        0.224912522,
        0.224912522,
        ("fail", "fail", "conditional-fail"),
    ),
    "release time low dof": Case(
        [0.84, 0.92, 0.88],
        [0.001],
        None,
        1.0,
        0.02310122652,
        2.002500781,
        0.09927769799,
        0.9824863423,
        0.9999998974,
        ("pass", "pass", "pass"),
    ),
    "drop shunt lower limit": Case(
        [0.21, 0.22, 0.21, 0.21, 0.22],
        [0.0021400000000000004, 0.005, (0.004, 2)],
        0.2,
        None,
        0.004456441031,
        43.82381156,
        0.008982386726,
        0.9984951419,
        0.9991596342,
        ("pass", "pass", "pass"),
    ),
    "pulse rate on limit identical readings": Case(
        [2.0, 2.0, 2.0],
        [0.005],
        2.0,
        None,
        0.002886751346,
        math.inf,
        0.00565792867,
        0.5,
        0.5,
        ("pass", "fail", "conditional-pass"),
    ),
    "pickup delay two sided": Case(
        [1.05, 1.09, 1.07, 1.08, 1.06],
        [0.01, (0.03, 2)],
        0.9,
        1.1,
        0.01755942292,
        152.1111111,
        0.0346918419,
        0.9552068888,
        0.95622675,
        ("pass", "fail", "conditional-pass"),
    ),
}


def combined(readings, errors):
    budget = tuple(
        Component.normal("", *error)
        if isinstance(error, tuple)
        else Component.rectangular("", error)
        for error in errors
    )
    reading = Reading(tuple(readings), "", budget)
    return reading.value, combine(reading.components)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_reference_case(case):
    value, spread = combined(case.readings, case.errors)
    allowed = Interval(case.lower, case.upper)
    assert (spread.u, spread.dof, spread.expanded) == pytest.approx(
        (case.u, case.dof, case.expanded)
    )
    assert conformance(value, spread.u, allowed, spread.dof) == pytest.approx(case.probability)
    assert conformance(value, spread.u, allowed) == pytest.approx(case.normal_probability)
    rules = ("simple", "binary", "non-binary")
    decisions = tuple(decide(value, spread.expanded, allowed, rule) for rule in rules)
    assert decisions == case.simple_binary_non_binary


@pytest.mark.parametrize(
    ("value", "u", "lower", "upper", "published"),
    [(-5.47, 0.05, None, -5.4, 0.92), (509.7, 8.6, 490, None, 0.99), (13.6, 1.8, 12.5, 16.3, 0.66)],
)
def test_jcgm_106_example(value, u, lower, upper, published):
    assert round(conformance(value, u, Interval(lower, upper)), 2) == published


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.integers(0, 999), min_size=2, max_size=8, unique=True),
    st.lists(st.floats(0.1, 50), min_size=1, max_size=4),
)
def test_agrees_with_gtc(readings, half_widths):
    theirs = GTC.type_a.estimate(readings)
    for half_width in half_widths:
        theirs += GTC.ureal(0, GTC.type_b.uniform(half_width))
    value, ours = combined(readings, half_widths)
    assert (value, ours.u, ours.dof) == pytest.approx((theirs.x, theirs.u, theirs.df))


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("rule", RULES)
def test_a_value_that_is_no_number_is_never_judged(value, rule):
    with pytest.raises(ValueError, match="finite"):
        decide(value, 0.1, Interval(upper=60), rule)


@pytest.mark.parametrize(
    ("value", "bound", "allowed", "decision"),
    [
        (160, "at-least", Interval(upper=200), None),
        (201, "at-least", Interval(upper=200), None),
        (210, "at-least", Interval(upper=200), "fail"),
        (210, "at-least", Interval(lower=200), "pass"),
        (160, "at-least", Interval(lower=200), None),
        (160, "at-least", Interval(100, 200), None),
        (160, "at-most", Interval(lower=200), "fail"),
        (210, "at-most", Interval(lower=200), None),
        (160, "at-most", Interval(upper=200), "pass"),
    ],
)
@pytest.mark.parametrize("rule", RULES)
def test_a_bound_decides_only_on_its_own_side(value, bound, allowed, decision, rule):
    assert decide(value, 3, allowed, rule, bound) == decision
