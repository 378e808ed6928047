"""Starts a run, inside a pytest that is already going or in a new one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import pytest

from trackproof.errors import Exit
from trackproof.plugin import fixtures
from trackproof.plugin.collection import Collection
from trackproof.plugin.run import Run
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.steps import Step
from trackproof.streams import write_any_character

# Nothing here would be shown, and each costs time on every test.
_UNUSED = (
    "terminal",
    "cacheprovider",
    "stepwise",
    "capture",
    "logging",
    "faulthandler",
    "warnings",
    "unraisableexception",
    "threadexception",
    "junitxml",
    "doctest",
)


def attach(config: pytest.Config, inputs: RunInputs, targets: list[tuple[Path, str]]) -> None:
    config.args = [str(inputs.plan.folder)]
    plugins = config.pluginmanager
    if capture := plugins.get_plugin("capturemanager"):
        # The operator must see the questions, and be able to answer them.
        capture.stop_global_capturing()
        capture._method = "no"
        capture.start_global_capturing()
    write_any_character()
    plugins.register(fixtures)
    plugins.register(collection := Collection(inputs, targets))
    plugins.register(Run(inputs, collection, with_progress=not plugins.has_plugin("terminal")))


class _Starter:
    def __init__(self, inputs: RunInputs) -> None:
        self._inputs = inputs

    def pytest_configure(self, config: pytest.Config) -> None:
        attach(config, self._inputs, [(self._inputs.plan.folder, "")])


class _Collector:
    def __init__(self, inputs: RunInputs) -> None:
        self.collection = Collection(inputs, [(inputs.plan.folder, "")])

    def pytest_configure(self, config: pytest.Config) -> None:
        config.pluginmanager.register(fixtures)
        config.pluginmanager.register(self.collection)


def collect(inputs: RunInputs) -> list[Step]:
    """The steps that a run of these inputs would take. Nothing is run."""
    run_pytest(inputs.plan.folder, collector := _Collector(inputs), "--collect-only")
    return collector.collection.result()[1]


def run_plan(inputs: RunInputs) -> Exit:
    status = run_pytest(inputs.plan.folder, _Starter(inputs))
    # pytest's own 4 means that it could not load a conftest.py, and it has said so.
    return Exit(status) if status <= Exit.INCOMPLETE else Exit.BAD_INPUT


def run_pytest(plan: Path, plugin: object, *more: str) -> int:
    kit = plan.parents[1]
    arguments = [
        *("-c", os.devnull, f"--rootdir={kit}", f"--confcutdir={kit}", "--assert=plain"),
        *("-p", "trackproof.plugin.hooks", *(f"-pno:{name}" for name in _UNUSED)),
        *("--trackproof-launched", *more, str(plan)),
    ]
    with _isolated(plan):
        return int(pytest.main(arguments, plugins=[plugin]))


@contextmanager
def _isolated(plan: Path) -> Iterator[None]:
    """Keep out this computer's pytest settings and plugins, and another workspace's plans."""
    settings = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": ""}
    packages = {plan.parent.name, plan.name, "conftest"}
    # A folder such as field-trial cannot be a package, so its files go by their own names.
    packages |= {file.stem for file in plan.glob("test_*.py")}

    def unload() -> dict[str, ModuleType]:
        names = [name for name in sys.modules if name.partition(".")[0] in packages]
        return {name: sys.modules.pop(name) for name in names}

    environment, path, modules = dict(os.environ), list(sys.path), unload()
    os.environ.update(settings)
    try:
        yield
    finally:
        unload()
        sys.modules.update(modules)
        sys.path[:] = path
        for name in settings:
            del os.environ[name]
        os.environ.update({name: environment[name] for name in settings if name in environment})
