"""10,000 tests of one limit-checked reading each, beside OpenHTF."""

import itertools
import json
import sys
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, process, ratio

TESTS = 10_000
FILES = {
    "test_plans/__init__.py": "",
    "test_plans/many/__init__.py": "",
    "test_plans/many/plan.yaml": "{title: Many readings, standard: many, subject: design}",
    "fixtures/standards/many.yaml": """
standard: Many
title: Many readings
revision: "1"
limits:
  power: {clause: "1", unit: W, upper: 60}
requirements:
  - {id: MANY-1, clause: "1", title: Power, force: shall, methods: [test], checks: Power.}
""",
    "test_plans/many/test_many.py": """
from trackproof import Component, Reading, requirement

@requirement("MANY-1", cases={"number": lambda design: range(int(design.rows[0].text("tests")))})
def test_power(measure, number):
    measure("power", Reading((40 + number % 10,), "W", (Component.rectangular("meter", 0.2),)))
""",
    "peer.py": f"""
import openhtf as htf
from openhtf.output.callbacks.json_factory import OutputToJSON

def phase(number):
    @htf.PhaseOptions(name=f"power_{{number}}")
    @htf.measures(htf.Measurement("power").in_range(maximum=60))
    def read(test):
        test.measurements.power = 40 + number % 10
    return read

test = htf.Test(*map(phase, range({TESTS})))
test.add_output_callbacks(OutputToJSON("peer.json"))
raise SystemExit(not test.execute(test_start=lambda: "unit"))
""",
}


def command(folder: Path, tests: int, out: Path) -> tuple[str | Path, ...]:
    """Makes `folder` a workspace with such a plan. Run the command from there."""
    for name, text in (FILES | {f"{tests}.csv": f"id,tests\nA,{tests}\n"}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return (*TRACKPROOF, "run", "many", "--design", f"{tests}.csv", "--no-report", "--out", out)


def measure(folder: Path) -> list[Result]:
    runs = (folder / f"run-{number}" for number in itertools.count())
    result = ratio(
        "10,000 journalled tests, beside OpenHTF",
        lambda: process(*command(folder, TESTS, next(runs)), cwd=folder),
        lambda: process(sys.executable, "peer.py", cwd=folder),
        target=1.0,
    )
    (requirement,) = json.loads((folder / "run-0/results.json").read_bytes())["requirements"]
    if len(requirement["measurements"]) != TESTS:
        raise RuntimeError("the record lacks some of the readings")
    return [result]
