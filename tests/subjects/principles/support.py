"""Runs the four plans in this process, and picks results out of the record."""

import itertools
import shutil

import yaml

from tests.support import ROOT, results
from trackproof.cli import main

EQUIPMENT = ROOT / "fixtures" / "equipment"
HERE = ROOT / "tests" / "subjects" / "principles"
_runs = itertools.count()


class Run:
    def __init__(self, folder, plan, *arguments):
        self.out = folder / f"run-{next(_runs)}"
        self.status = main(
            ["run", plan, *map(str, arguments), "--out", str(self.out), "--no-report"]
        )

    @property
    def record(self):
        return results(self.out)

    @property
    def verdicts(self):
        return {each["id"]: each["verdict"] for each in self.record["requirements"]}

    def requirement(self, ending):
        (found,) = (each for each in self.record["requirements"] if each["id"].endswith(ending))
        return found

    def readings(self, ending, name=None, verdict=None):
        return [
            each
            for each in self.requirement(ending)["measurements"]
            if name in (None, each["name"]) and verdict in (None, each.get("verdict"))
        ]

    def rows(self, ending):
        return {each["name"]: each for each in self.readings(ending)}


def check_table(folder, plan, design, braking=None):
    (folder / "design.csv").write_text(design, encoding="utf-8")
    arguments = ["--design", folder / "design.csv"]
    if braking:
        (folder / "braking.csv").write_text(braking, encoding="utf-8")
        arguments += ["--braking", folder / "braking.csv"]
    return Run(folder, plan, *arguments)


def on_bench(folder, plan, equipment, *only, bench=HERE / "switches.yaml"):
    selection = ["--only", ",".join(only)] if only else []
    return Run(folder, plan, "--equipment", equipment, "--bench", bench, *selection)


def halt_with(folder, **changes):
    """An equipment file like halt.yaml, but for these keys."""
    shutil.copy(HERE / "halt.yaml", folder)
    path = folder / "changed.yaml"
    path.write_text(yaml.safe_dump({"like": "halt.yaml", **changes}), encoding="utf-8")
    return path
