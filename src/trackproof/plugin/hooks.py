"""The entry that conftest.py names. It does nothing unless pytest is pointed at a plan."""

import argparse
from pathlib import Path

import pytest

from trackproof.errors import Exit, InputError, TrackproofError
from trackproof.plugin.setting_out.options import HELP, SWITCHES, Options
from trackproof.streams import write_any_character
from trackproof.workspace import PLAN_FILE, Workspace


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("trackproof")
    group.addoption("--trackproof-launched", action="store_true", help=argparse.SUPPRESS)
    for name, text in HELP.items():
        flag, dest = f"--{name.replace('_', '-')}", f"trackproof_{name}"
        if name in SWITCHES:
            group.addoption(flag, dest=dest, help=text, action="store_true")
        else:
            kind = Path if name == "out" else str
            action = "append" if name in ("only", "photo") else "store"
            group.addoption(
                flag, dest=dest, help=text, type=kind, metavar=name.upper(), action=action
            )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "requirement: the requirement that a plan's test answers")
    config.addinivalue_line("markers", "findings: run once for each inspection and document")
    if config.option.help or config.option.trackproof_launched:
        return
    try:
        _start(config)
    except TrackproofError as error:
        write_any_character()
        pytest.exit(str(error), error.status)
    except OSError as error:
        pytest.exit(f"{error.filename}: {error.strerror}", Exit.BAD_INPUT)


def _start(config: pytest.Config) -> None:
    parts = (argument.partition("::") for argument in config.args)
    targets = [((config.invocation_params.dir / path).resolve(), test) for path, _, test in parts]
    plans = {_plan_of(path) for path, _ in targets}
    if plans == {None} and not any(_holds_plans(path) for path, _ in targets):
        return
    if len(plans) > 1 or (folder := plans.pop()) is None:
        raise InputError("a run takes one plan", cure="For example: pytest test_plans/sps20 ...")
    if getattr(config.option, "numprocesses", None) or getattr(config.option, "lf", False):
        raise InputError("a plan runs whole and in order", cure="Leave out -n and --lf.")

    from trackproof.plugin.launch import attach
    from trackproof.plugin.sheet.entering import read_run

    given = {name: config.getoption(f"trackproof_{name}") for name in HELP}
    given["only"] = given["only"] and ",".join(given["only"])
    given["photo"] = given["photo"] or ()
    given["dry_run"] |= config.option.collectonly or config.option.setuponly
    attach(config, read_run(folder, Options(**given), Workspace.find(folder)), targets)


def _plan_of(path: Path) -> Path | None:
    return next((each for each in (path, *path.parents) if (each / PLAN_FILE).is_file()), None)


def _holds_plans(path: Path) -> bool:
    return any(path.glob(f"*/{PLAN_FILE}")) or any(path.glob(f"test_plans/*/{PLAN_FILE}"))
