"""Turns pytest's collected tests into the ordered steps of a run."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pytest

from trackproof.errors import InputError
from trackproof.plugin.marks import Claim
from trackproof.plugin.setting_out.run_inputs import RunInputs

# After every bench test, so that a question at the terminal holds none of them up.
_FINDINGS_STAGE = 1_000_000


@dataclass(frozen=True)
class Question:
    """One inspection or document."""

    key: str
    text: str

    def __str__(self) -> str:
        return self.key


class _NoCase:
    def __str__(self) -> str:
        return "no case"


NO_CASE = _NoCase()


@dataclass(frozen=True)
class Step:
    item: pytest.Function
    name: str
    """The test's ID in the record, which is the same wherever the plan's folder is."""
    claim: Claim
    procedure: str
    seconds: float
    order: tuple[Any, ...]
    empty: bool
    """The inputs give it no case to run."""

    @property
    def requirement_id(self) -> str:
        return self.claim.requirement_id

    @property
    def question(self) -> Question | None:
        """The inspection or document that it records, if it is such a step."""
        cases = self.item.callspec.params if hasattr(self.item, "callspec") else {}
        return found if isinstance(found := cases.get("question"), Question) else None

    @property
    def label(self) -> str:
        function, _, case = self.name.rpartition("::")[2].partition("[")
        words = function.removeprefix("test_").replace("_", " ")
        return f"{words}: {case[:-1]}" if case else words


def roles_needed(steps: list[Step], inputs: RunInputs) -> set[str]:
    """Those that the tests name, and those that the bench then brings into use."""
    named = {role for step in steps for role in step.claim.needs}
    if inputs.bench is None:
        return named
    return named | inputs.plan.subject.also_needs(inputs.bench, inputs.equipment, named)


def call_by_name(function: Callable[..., Any], inputs: RunInputs, **more: object) -> Any:
    known: dict[str, object] = {
        "spec": inputs.spec,
        "equipment": inputs.equipment,
        "design": inputs.design,
        "braking": inputs.braking,
        **more,
    }
    wanted = inspect.signature(function).parameters
    return function(**{name: known[name] for name in wanted if name in known})


def parametrise(metafunc: pytest.Metafunc, inputs: RunInputs) -> None:
    if metafunc.definition.get_closest_marker("findings"):
        questions = [
            pytest.param(
                Question(key, text),
                marks=pytest.mark.requirement.with_args(Claim(entry.id, stage=_FINDINGS_STAGE)),
            )
            for entry in inputs.plan.entries
            for key, text in entry.questions.items()
        ]
        metafunc.parametrize("question", questions, ids=str)
    if mark := metafunc.definition.get_closest_marker("requirement"):
        for name, cases in (mark.args[0].cases or {}).items():
            values = list(call_by_name(cases, inputs) if callable(cases) else cases)
            metafunc.parametrize(name, values or [NO_CASE], ids=str)


def make_steps(items: list[pytest.Item], inputs: RunInputs) -> list[Step]:
    """Every test of an applicable requirement, in the order of running."""
    known = {entry.id for entry in inputs.plan.entries}
    steps = []
    for item in items:
        marks = list(item.iter_markers("requirement"))
        file = item.path.relative_to(inputs.plan.folder).as_posix()
        # pytest escapes Ω and its like in a test's ID.
        tail = item.nodeid.partition("::")[2].encode().decode("unicode_escape")
        if not marks and item.get_closest_marker("findings"):
            continue  # the plan has no inspection or document
        if len(marks) != 1 or not isinstance(item, pytest.Function):
            cure = 'Mark it once with @requirement("ID").'
            raise InputError("must answer one requirement", file=item.path, place=tail, cure=cure)
        claim: Claim = marks[0].args[0]
        if claim.requirement_id not in known:
            problem = f"{claim.requirement_id} is not a requirement of this plan"
            cure = f"Use an ID from {inputs.plan.catalogue_files[0]}."
            raise InputError(problem, file=item.path, place=tail, cure=cure)
        if not inputs.spec.not_applicable(claim.requirement_id):
            steps.append(_step(item, f"{file}::{tail}", claim, inputs))
    return sorted(steps, key=lambda step: step.order)


def _step(item: pytest.Function, name: str, claim: Claim, inputs: RunInputs) -> Step:
    cases: Mapping[str, object] = item.callspec.params if hasattr(item, "callspec") else {}
    empty = any(case is NO_CASE for case in cases.values())
    seconds = 0.0 if empty else claim.seconds
    if callable(seconds):
        seconds = float(call_by_name(seconds, inputs, **cases))
    order = (claim.stage, *(case.order for case in cases.values() if hasattr(case, "order")))
    procedure = " ".join((item.function.__doc__ or "").split())
    return Step(item, name, claim, procedure, seconds, order, empty)
