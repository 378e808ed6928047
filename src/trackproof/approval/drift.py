"""The rule by which a delivered unit is said to have drifted from the approved type."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from trackproof.approval.documents import Comparison
from trackproof.evidence.record import Measurement

TREND_UNITS = 6


def rule(tolerance_percent: float) -> str:
    return (
        "A unit has drifted when a figure differs from the type test's, in the same conditions, by "
        f"more than {tolerance_percent:g} % of the type's figure plus the root sum of squares of "
        f"the two expanded uncertainties. A figure has a trend when {TREND_UNITS} or more units in "
        "the order of testing each read higher than the last, or each lower, and the first and "
        "last of them differ by more than the root sum of squares of their expanded uncertainties."
    )


def compare(
    run_id: str, reading: Measurement, approved: Measurement, tolerance_percent: float
) -> Comparison | None:
    """None where a bound leaves it open whether the unit has drifted."""
    if reading.value is None or approved.value is None:
        return None
    difference = reading.value - approved.value
    allowed = abs(approved.value) * tolerance_percent / 100 + _joint(reading, approved)
    drifted = abs(difference) > allowed
    # A bound proves drift only if the truth, beyond it, lies still further from the other figure.
    away, towards = ("at-least", "at-most") if difference > 0 else ("at-most", "at-least")
    proved = drifted and reading.bound in (None, away) and approved.bound in (None, towards)
    if (reading.bound or approved.bound) and not proved:
        return None
    return Comparison(
        run_id=run_id, reading=reading, difference=difference, allowed=allowed, drifted=drifted
    )


def trend(units: Sequence[Comparison]) -> Literal["rising", "falling"] | None:
    for sign in (1, -1):
        first = 0
        for last, (before, after) in enumerate(pairwise(units), 1):
            if sign * (after.difference - before.difference) <= 0:
                first = last
            moved = abs(after.difference - units[first].difference)
            if last - first >= TREND_UNITS - 1 and moved > _joint(
                after.reading, units[first].reading
            ):
                return "rising" if sign > 0 else "falling"
    return None


def _joint(one: Measurement, other: Measurement) -> float:
    return math.hypot(one.uncertainty or 0, other.uncertainty or 0)
