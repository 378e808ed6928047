"""What the way in which a test ended means for its requirement, and how pytest should show it."""

from pathlib import Path
from traceback import extract_tb

import pytest

from trackproof.errors import NotApplicable, NotTested, TrackproofError
from trackproof.evidence.record import Measurement, Outcome
from trackproof.evidence.verdicts import describe, worst


def outcome_of(error: BaseException) -> tuple[Outcome, str]:
    if isinstance(error, NotApplicable):
        return "not-applicable", str(error)
    if isinstance(error, NotTested):
        return "not-tested", str(error)
    if isinstance(error, pytest.skip.Exception | pytest.xfail.Exception):
        return "not-tested", f"the test was skipped: {error}"
    if isinstance(error, TrackproofError):
        return "error", str(error)
    # Even a failed `assert` is the plan's fault: only a measurement can fail the equipment.
    frame = extract_tb(error.__traceback__)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    summary = (str(error).splitlines() or [""])[0]
    return "error", f"the test crashed in {place}: {type(error).__name__} {summary}".strip()


def mirror(
    report: pytest.TestReport, outcome: Outcome, reason: str, taken: list[Measurement]
) -> None:
    """Make pytest's own line for a test agree with the record."""
    decisive = worst(taken)
    gap = next((each.problem for each in taken if each.missing), None)
    if decisive and decisive.verdict != "pass":
        report.outcome, report.longrepr = "failed", f"{decisive.verdict}: {describe(decisive)}"
    elif outcome == "error":
        report.outcome, report.longrepr = "failed", report.longrepr or reason
    elif outcome != "finished" or gap or not taken:
        why = reason or gap or "it measured nothing"
        report.outcome, report.longrepr = "skipped", (report.location[0], 0, why)
