"""Puts an interlocking on the virtual bench."""

import shutil
from pathlib import Path

import yaml

from tests.subjects.support import Run
from tests.support import ROOT

EQUIPMENT = ROOT / "fixtures" / "equipment"
HERE = Path(__file__).parent


def on_bench(folder, plan, equipment, *only, bench=HERE / "switches.yaml"):
    selection = ["--only", ",".join(only)] if only else []
    return Run(folder, plan, "--equipment", equipment, "--bench", bench, *selection)


def halt_with(folder, **changes):
    """An equipment file like halt.yaml, but for these keys."""
    shutil.copy(HERE / "halt.yaml", folder)
    path = folder / "changed.yaml"
    path.write_text(yaml.safe_dump({"like": "halt.yaml", **changes}), encoding="utf-8")
    return path
