"""The verdict rules of release 0.1.0, by which its records are checked. Never change them.

They call nothing else of ours, so that no later change can make a genuine report fail.
"""

import math
import operator
from fractions import Fraction

from trackproof.evidence.record import (
    Exact,
    Instrument,
    Measurement,
    Record,
    Requirement,
    RunVerdict,
    Verdict,
)
from trackproof.measure.decision import Decision, Rule

_OVERRANGE = 9e37


def judge_measurement(reading: Measurement, rule: Rule) -> Decision | None:
    if reading.expected is not None:
        return "pass" if reading.observed == reading.expected else "fail"
    if reading.value is None or not abs(reading.value) < _OVERRANGE or not _has_limit(reading):
        return None
    if reading.exact:
        return "pass" if _is_within(reading.exact, reading.exclusive) else "fail"
    if reading.uncertainty is None:
        return None
    decision = _decide(reading, reading.value, reading.uncertainty, rule)
    if reading.clipped and not (decision == "fail" and reading.bound):
        return None
    return decision


def judge_requirement(requirement: Requirement) -> Verdict:
    if requirement.excluded:
        return "not-applicable"
    readings, tests = requirement.measurements, requirement.tests
    earlier = [each for go in requirement.earlier_attempts for each in go.measurements]
    decisions = {each.verdict for each in readings + earlier} - {None}
    outcomes = {test.outcome for test in tests}
    if "fail" in decisions:
        return "fail"
    if "error" in outcomes or any(_unjudged(each) and not each.missing for each in readings):
        return "error"
    if outcomes & {"not-tested", "interrupted"} or any(each.missing for each in readings):
        return "not-tested"
    if outcomes == {"not-applicable"}:
        return "not-applicable"
    measured = {each.test for each in readings}
    if any(test.outcome == "finished" and test.test not in measured for test in tests):
        return "not-tested"
    if not (tests and any(each.verdict for each in readings)):
        return "not-tested"
    return "pass" if decisions == {"pass"} else "inconclusive"


def judge_run(record: Record) -> RunVerdict:
    verdicts = {each.verdict for each in record.requirements if each.force == "shall"}
    if "fail" in verdicts:
        return "non-compliant"
    if verdicts - {"not-applicable"} == {"pass"} and not record.interrupted:
        return "compliant"
    return "incomplete"


def is_virtual(instrument: Instrument) -> bool:
    reply = instrument.identity.casefold()
    return instrument.virtual or "virtual" in reply or "simulat" in reply


def _has_limit(reading: Measurement) -> bool:
    return reading.lower is not None or reading.upper is not None


def _unjudged(reading: Measurement) -> bool:
    return reading.verdict is None and (_has_limit(reading) or reading.problem is not None)


def _is_within(exact: Exact, exclusive: bool) -> bool:
    in_order = operator.lt if exclusive else operator.le
    pairs = (exact.lower, exact.value), (exact.value, exact.upper)
    ends = [in_order(_fraction(a), _fraction(b)) for a, b in pairs if a and b]
    return bool(ends) and all(ends)


def _fraction(text: str) -> Fraction:
    return Fraction(*map(int, text.split("/")))


def _decide(reading: Measurement, value: float, guard: float, rule: Rule) -> Decision | None:
    above = math.inf if reading.lower is None else value - reading.lower
    below = math.inf if reading.upper is None else reading.upper - value
    if reading.bound is None:
        return _by_margin(min(above, below), guard, reading.exclusive, rule)
    behind, ahead = (above, below) if reading.bound == "at-least" else (below, above)
    if (reading.upper if reading.bound == "at-least" else reading.lower) is not None:
        broken = _by_margin(ahead, guard, reading.exclusive, "non-binary")
        return "fail" if broken == "fail" else None
    cleared = _by_margin(behind, guard, reading.exclusive, rule)
    return cleared if cleared in ("pass", "conditional-pass") else None


def _by_margin(margin: float, guard: float, exclusive: bool, rule: Rule) -> Decision:
    inside = margin > 0 if exclusive else margin >= 0
    if inside and (rule == "simple" or margin >= guard):
        return "pass"
    if rule != "non-binary":
        return "fail"
    if inside:
        return "conditional-pass"
    return "conditional-fail" if guard > 0 and margin >= -guard else "fail"
