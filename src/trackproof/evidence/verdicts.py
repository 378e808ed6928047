"""From readings to verdicts. A run and a later verification both use these, and nothing else."""

import math
import operator
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from trackproof.evidence.reading_text import SPACE, limit, result
from trackproof.evidence.record import Exact, Measurement, Record, Requirement, RunVerdict, Verdict
from trackproof.measure.decision import Decision, Interval, Rule, decide
from trackproof.measure.uncertainty import is_readable


def judge_measurement(reading: Measurement, rule: Rule) -> Decision | None:
    if reading.expected is not None:
        return "pass" if reading.observed == reading.expected else "fail"
    if reading.value is None or not is_readable(reading.value) or not has_limit(reading):
        return None
    if reading.exact:
        return "pass" if _is_within(reading.exact, reading.exclusive) else "fail"
    if reading.uncertainty is None:
        return None
    allowed = Interval(reading.lower, reading.upper, reading.exclusive)
    decision = decide(reading.value, reading.uncertainty, allowed, rule, reading.bound)
    # A clipped peak already over its limit proves a failure. Clipping proves nothing else.
    if reading.clipped and not (decision == "fail" and reading.bound):
        return None
    return decision


def _is_within(exact: Exact, exclusive: bool) -> bool:
    in_order = operator.lt if exclusive else operator.le
    pairs = (exact.lower, exact.value), (exact.value, exact.upper)
    ends = [in_order(_fraction(a), _fraction(b)) for a, b in pairs if a and b]
    return bool(ends) and all(ends)


@lru_cache(maxsize=4096)
def _fraction(text: str) -> Fraction:
    return Fraction(*map(int, text.split("/")))


def has_limit(reading: Measurement) -> bool:
    return reading.lower is not None or reading.upper is not None


def margin(reading: Measurement) -> float | None:
    """The distance to the nearer limit in the reading's unit: negative outside, None for states."""
    if reading.value is None or reading.observed is not None or not has_limit(reading):
        return None
    return float(Interval(reading.lower, reading.upper).margin(reading.value))


def limit_size(reading: Measurement) -> float:
    """What a margin is a share of. One in percent against zero is already such a share."""
    size = max(abs(reading.lower or 0), abs(reading.upper or 0))
    return size or (100 if reading.unit == "%" else 1)


def worst(readings: Iterable[Measurement]) -> Measurement | None:
    """The judged reading with the worst verdict and then the least margin for its limit."""
    order = ["fail", "conditional-fail", "conditional-pass", "pass"]

    def badness(reading: Measurement) -> tuple[int, float]:
        room = margin(reading)
        return order.index(
            reading.verdict or "pass"
        ), math.inf if room is None else room / limit_size(reading)

    return min((each for each in readings if each.verdict), key=badness, default=None)


def judge_requirement(requirement: Requirement) -> tuple[Verdict, str | None]:
    """The verdict, and the reason for any but a pass."""
    if requirement.excluded:
        return "not-applicable", requirement.excluded
    readings, tests = requirement.measurements, requirement.tests
    # A sound reading stands, so a later attempt cannot retry its way past a bad one.
    decisive = worst(requirement.every_reading)
    if decisive and decisive.verdict == "fail":
        return "fail", describe(decisive)

    faults = [test.reason for test in tests if test.outcome == "error"]
    faults += [each.problem for each in readings if _unjudged(each) and not each.missing]
    if faults:
        return "error", faults[0] or "a reading could not be judged"
    gaps = [test.reason for test in tests if test.outcome in ("not-tested", "interrupted")]
    gaps += [each.problem for each in readings if each.missing]
    if gaps:
        return "not-tested", gaps[0]
    if tests and all(test.outcome == "not-applicable" for test in tests):
        return "not-applicable", tests[0].reason

    measured = {each.test for each in readings}
    if any(test.outcome == "finished" and test.test not in measured for test in tests):
        return "not-tested", "a test ended without measuring anything"
    if not (tests and decisive and any(each.verdict for each in readings)):
        return "not-tested", "nothing was judged" if tests else "the plan has no test for it"
    if decisive.verdict != "pass":
        return "inconclusive", f"{describe(decisive)}: closer to the limit than its uncertainty"
    return "pass", None


def _unjudged(reading: Measurement) -> bool:
    return reading.verdict is None and (has_limit(reading) or reading.problem is not None)


def judge_run(record: Record) -> RunVerdict:
    verdicts = {each.verdict for each in record.requirements if each.force == "shall"}
    if "fail" in verdicts:
        return "non-compliant"
    if verdicts - {"not-applicable"} == {"pass"} and not record.interrupted:
        return "compliant"
    return "incomplete"


def describe(reading: Measurement) -> str:
    """One reading against its limit, in a few words."""
    if reading.observed is not None:
        wanted = reading.expected not in (None, reading.observed)
        return f"{reading.name}: {reading.observed}" + (f", not {reading.expected}" * wanted)
    if reading.value is None:
        return f"{reading.name}: {reading.problem}"
    allowed = f" (limit {limit(reading)})" if has_limit(reading) else ""
    return f"{reading.name} {result(reading)}{allowed}".replace(SPACE, " ")
