"""10,000 tests of one limit-checked reading each, beside OpenHTF, and the growth from 1,000."""

import itertools
import json
import sys
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, peak_megabytes, process, ratio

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


def measure(folder: Path) -> list[Result]:
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    runs = (folder / f"run-{number}" for number in itertools.count())

    def command(tests: int) -> tuple[str | Path, ...]:
        (table := folder / f"{tests}.csv").write_text(f"id,tests\nA,{tests}\n", encoding="utf-8")
        return (*TRACKPROOF, "run", "many", "--design", table, "--no-report", "--out", next(runs))

    def ours(tests: int = TESTS) -> None:
        process(*command(tests), cwd=folder)

    def peer() -> None:
        process(sys.executable, "peer.py", cwd=folder)

    beside_peer = ratio("10,000 journalled tests, beside OpenHTF", ours, peer, 1.0)
    (requirement,) = json.loads((folder / "run-0/results.json").read_bytes())["requirements"]
    assert len(requirement["measurements"]) == TESTS
    large, small = (peak_megabytes(*command(n), cwd=folder) for n in (TESTS, TESTS // 10))
    return [
        beside_peer,
        ratio("Time for ten times the readings", ours, lambda: ours(TESTS // 10), 10),
        Result(
            "Memory for ten times the readings",
            large / small,
            10,
            working=f"{large:.0f} MB beside {small:.0f} MB",
        ),
    ]
