"""What a run will not test and why, and what it will ask of the technician."""

import datetime
from dataclasses import dataclass, field

from trackproof.bench.calibration import calibration_problem
from trackproof.bench.operator.request import Request
from trackproof.errors import InputError
from trackproof.plugin.answers.questions import NO_FINDING
from trackproof.plugin.preview.rehearsal import Rehearsal, rehearse
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.steps import Step, roles_needed

# Our estimates, by the kind of request. Nobody has been timed at a real bench.
_EFFORT_S = {"do": 30.0, "choice": 30.0, "number": 45.0, "text": 45.0, "file": 180.0}
_FINDING_EFFORT_S = 120.0


@dataclass
class Preview:
    bench_s: float
    not_tested: dict[str, str] = field(default_factory=dict)
    """Why, by requirement."""
    findings: int = 0
    """Those that the dossier lacks. Each is asked for, and is not tested if nobody gives it."""
    questions: int | None = None
    """At the bench, for a sound set. None if the run was not rehearsed."""
    captures: int = 0
    technician_s: float = 0.0
    notes: list[str] = field(default_factory=list)


def preview(inputs: RunInputs, steps: list[Step], *, rehearsed: bool) -> Preview:
    """Without a rehearsal it knows only of absent instruments and empty cases."""
    seen = Preview(sum(step.seconds for step in steps))
    for step in steps:
        if step.question:
            seen.findings += step.question.key not in inputs.dossier
        elif why := _cannot_start(step, inputs):
            seen.not_tested.setdefault(step.requirement_id, why)
    if rehearsed and inputs.bench and inputs.plan.file.rehearse:
        unfit = _unfit(inputs)
        if unfit.keys() & roles_needed(steps, inputs):
            listed = "; ".join(f"{role} {problem}" for role, problem in unfit.items())
            seen.notes.append(f"The run cannot start until the bench file is mended: {listed}.")
            unfit = {}
        try:
            _add(seen, rehearse(inputs, unfit), steps, unfit)
        except InputError as error:
            seen.notes.append(f"The questions could not be counted, since {error.problem}")
    seen.technician_s += seen.findings * _FINDING_EFFORT_S
    return seen


def effort_s(request: Request) -> float:
    return request.effort_s or _EFFORT_S[request.kind]


def _cannot_start(step: Step, inputs: RunInputs) -> str | None:
    if step.empty:
        return None if step.claim.otherwise else "the inputs give it nothing to test"
    absent = [
        role for role in step.claim.needs if inputs.bench and role not in inputs.bench.instruments
    ]
    return f"the bench has no {' or '.join(absent)}" if absent else None


def _unfit(inputs: RunInputs) -> dict[str, str]:
    bench, today = inputs.bench, datetime.date.today()
    if not bench or bench.simulator or inputs.options.uncalibrated:
        return {}
    problems = (
        (role, calibration_problem(role, each, today)) for role, each in bench.instruments.items()
    )
    return {role: problem for role, problem in problems if problem}


def _add(seen: Preview, rehearsal: Rehearsal, steps: list[Step], unfit: dict[str, str]) -> None:
    tests = {step.name for step in steps if not step.question}
    for requirement_id, why in not_tested_in(rehearsal).items():
        for role, problem in unfit.items():
            if why.startswith("the bench has no") and role in why.split():
                why = f"the {role} {problem}"
        seen.not_tested.setdefault(requirement_id, why)
    asked = [each for each in rehearsal.requests if each.test in tests or not each.test]
    seen.questions = len(asked)
    seen.captures = sum(each.kind == "file" for each in asked)
    seen.technician_s = sum(map(effort_s, asked))


def not_tested_in(rehearsal: Rehearsal) -> dict[str, str]:
    """Why, for each requirement whose work at the bench could not be finished."""
    gaps: dict[str, str] = {}
    for requirement in rehearsal.record.requirements:
        for test in requirement.tests:
            is_finding = (test.reason or "").startswith(NO_FINDING)
            if test.started and test.outcome == "not-tested" and not is_finding:
                gaps.setdefault(requirement.id, test.reason or "")
        for reading in requirement.measurements:
            if reading.missing:
                gaps.setdefault(requirement.id, reading.problem or "")
    return gaps
