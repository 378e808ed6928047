"""Collects the whole plan, however little of it was asked for.

A requirement passes only if all its tests do, so the record must know of those left out.
"""

import sys
from collections.abc import Generator
from pathlib import Path

import pytest

from trackproof.errors import InputError, TrackproofError
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.steps import Step, call_by_name, make_steps, parametrise


class Collection:
    def __init__(self, inputs: RunInputs, targets: list[tuple[Path, str]]) -> None:
        """`targets` are the files and test names that pytest was given."""
        self._inputs, self._targets = inputs, targets
        self._planned: list[Step] = []
        self._selected: list[Step] = []
        self._modules: set[Path] = set()
        self._mistake: TrackproofError | None = None

    def result(self) -> tuple[list[Step], list[Step]]:
        """Every step of the plan, and those that are to be run."""
        if self._mistake:
            raise self._mistake
        if hidden := set(self._inputs.plan.folder.rglob("test_*.py")) - self._modules:
            cure = "Leave tests out with --only or -k, so that the record can list them."
            raise InputError("was kept from the run", file=min(hidden), cure=cure)
        return self._planned, self._selected

    def pytest_collectstart(self, collector: pytest.Collector) -> None:
        self._modules.add(collector.path)

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        try:
            parametrise(metafunc, self._inputs)
        except TrackproofError as error:
            self._mistake = self._mistake or error

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed and not self._mistake:
            self._mistake = InputError(
                f"could not be loaded:\n{report.longreprtext}",
                file=report.nodeid or self._inputs.plan.folder,
                cure="Mend the plan's file, or restore it from a new `trackproof init`.",
            )

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None]:
        try:
            self._check_inputs()
            self._planned = [] if self._mistake else make_steps(items, self._inputs)
        except TrackproofError as error:
            self._mistake = error
        yield
        kept = set(items)
        self._selected = [
            each for each in self._planned if each.item in kept and self._wanted(each)
        ]
        items[:] = [step.item for step in self._selected]

    def _check_inputs(self) -> None:
        folder = self._inputs.plan.folder
        package = sys.modules.get(f"{folder.parent.name}.{folder.name}") or sys.modules.get(
            folder.name
        )
        if check := getattr(package, "check_inputs", None):
            call_by_name(check, self._inputs)

    def _wanted(self, step: Step) -> bool:
        if self._inputs.only and step.requirement_id not in self._inputs.only:
            return False
        name = step.item.nodeid.partition("::")[2]
        return any(
            step.item.path.is_relative_to(path)
            and (test in ("", name) or name.startswith((f"{test}[", f"{test}::")))
            for path, test in self._targets
        )
