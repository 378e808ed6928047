"""The traceability matrix: which tests answer which requirement, whatever the inputs."""

import pytest

from trackproof.errors import InputError
from trackproof.plugin.launch import run_pytest
from trackproof.subjects.plan import Plan


class _Claims:
    def __init__(self, plan: Plan) -> None:
        self.tests: dict[str, list[str]] = {entry.id: [] for entry in plan.entries}
        self._plan = plan

    def pytest_itemcollected(self, item: pytest.Function) -> None:
        name = f"{item.path.relative_to(self._plan.folder).as_posix()}::{item.originalname}"
        claimed = [mark.args[0].requirement_id for mark in item.iter_markers("requirement")]
        if item.get_closest_marker("findings"):
            claimed += [entry.id for entry in self._plan.entries if entry.questions]
        for requirement_id in claimed or [""]:
            if name not in (tests := self.tests.setdefault(requirement_id, [])):
                tests.append(name)


def trace(plan: Plan) -> dict[str, list[str]]:
    """Tests by requirement ID. A test that claims none is listed under the empty ID."""
    claims = _Claims(plan)
    if run_pytest(plan.folder, claims, "--collect-only") != pytest.ExitCode.OK:
        cure = f"`trackproof run {plan.name} --dry-run` with its inputs shows why."
        raise InputError("its tests could not be loaded", file=plan.folder, cure=cure)
    return claims.tests


def gaps(plan: Plan, tests: dict[str, list[str]]) -> list[str]:
    known = {entry.id for entry in plan.entries}
    unanswered = [f"{name} has no test" for name, found in tests.items() if not found]
    return unanswered + [
        f"{test} answers nothing in the plan's catalogue"
        for name, found in tests.items()
        if name not in known
        for test in found
    ]
