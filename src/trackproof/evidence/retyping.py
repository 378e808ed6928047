"""Judges a typed reading again, with other figures or another state in place of a slip."""

import math
import statistics
from collections.abc import Sequence
from decimal import Decimal

from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import has_limit, judge_measurement
from trackproof.measure.decision import Interval, Rule, conformance
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Component, Tolerance, combine

_DIGITS, _SCATTER = "typed resolution", "repeatability"


def takes_figures(reading: Measurement) -> bool:
    """Whether other figures can be put in, and an uncertainty still be given for them."""
    typed = reading.typed
    if not (typed and typed.numbers) or reading.observed is not None or reading.bound:
        return False
    return reading.value is not None and (reading.value != 0 or has_exact_budget(reading))


def has_exact_budget(reading: Measurement) -> bool:
    """False where the uncertainty of another value can only be overstated."""
    known = reading.typed.tolerances if reading.typed else {}
    return set(reading.budget) <= {*known, _DIGITS, _SCATTER}


def with_figures(reading: Measurement, figures: Sequence[Decimal], rule: Rule) -> Measurement:
    """`figures` has the right value of each repeat."""
    samples = tuple(map(float, figures))
    value = statistics.fmean(samples)
    parts = Reading(samples, reading.unit, _budget(reading, value, figures)).components
    after = reading.model_copy(deep=True)
    after.value, after.samples = value, list(samples) if len(samples) > 1 else []
    after.corrected = True
    if parts:
        combined = combine(parts)
        # Without repeats, a large coverage factor came from a source that is still there.
        after.coverage_factor = max(
            combined.k, 0 if after.samples else reading.coverage_factor or 0
        )
        after.budget = {part.name: part.u for part in parts}
        after.uncertainty = after.coverage_factor * combined.u
        if has_limit(after):
            allowed = Interval(after.lower, after.upper, after.exclusive)
            after.conformance = conformance(value, combined.u, allowed, combined.dof)
    after.verdict = judge_measurement(after, rule)
    return after


def with_state(reading: Measurement, observed: str, rule: Rule) -> Measurement:
    after = reading.model_copy(update={"observed": observed, "corrected": True}, deep=True)
    if after.expected is not None:
        after.value = float(observed == after.expected)
    after.verdict = judge_measurement(after, rule)
    return after


def _budget(
    reading: Measurement, value: float, figures: Sequence[Decimal]
) -> tuple[Component, ...]:
    """A source of unknown make-up grows with the value and never shrinks, so is never too small."""
    assert reading.typed
    growth = max(abs(value / reading.value), 1.0) if reading.value else 1.0
    step = max(math.pow(10, int(each.as_tuple().exponent)) for each in figures)
    parts = []
    for name, u in reading.budget.items():
        if name in reading.typed.tolerances:
            parts.append(Tolerance(name, *reading.typed.tolerances[name]).at(value))
        elif name == _DIGITS and reading.typed.direct:
            parts.append(Component.rectangular(name, step / 2))
        elif name != _SCATTER or len(figures) == 1:
            parts.append(Component(name, u * growth))
    return tuple(parts)
