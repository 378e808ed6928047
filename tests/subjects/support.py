"""Runs a plan in this process, and picks results out of the record."""

import itertools

from tests.support import results
from trackproof.cli import main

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
