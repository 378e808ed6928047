"""Bench time, which a laboratory pays for, beside what no plan could do without."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from benchmarks.harness import TRACKPROOF, Result, process
from trackproof.workspace import builtin_kit

CHAMBER_C_PER_S = 2 / 60
"""The virtual chamber's ramp."""


def measure(folder: Path) -> list[Result]:
    whole, unit = (_run(plan, folder) for plan in ("sps20", "acceptance"))
    taken, needed = whole["bench_time_s"], necessary_waits(whole)
    parts = ", ".join(f"{name} {seconds / 3600:.2f} h" for name, seconds in needed.items())
    return [
        Result(
            "Bench time of sps20 beside its ramps, soaks, dwells and integrations",
            taken / sum(needed.values()),
            1.15,
            working=f"{taken / 3600:.2f} h beside {parts}",
        ),
        Result("Bench time of sps20", taken / 3600, 24, "h"),
        Result("Bench time of acceptance", unit["bench_time_s"] / 60, 10, "min"),
    ]


def _run(plan: str, folder: Path) -> Any:
    options = "--equipment", "compliant", "--bench", "virtual", "--no-report"
    process(*TRACKPROOF, "run", plan, *options, "--out", folder / plan)
    return json.loads((folder / plan / "results.json").read_text(encoding="utf-8"))


def necessary_waits(record: Any) -> dict[str, float]:
    """From the catalogue and the count of readings. Waits for a shunt to bite are not counted."""
    catalogue = builtin_kit() / "fixtures/standards/sps20.yaml"
    figures = yaml.safe_load(catalogue.read_text(encoding="utf-8"))["figures"]
    value = {name: figure["value"] for name, figure in figures.items()}
    readings = [each for entry in record["requirements"] for each in entry["measurements"]]

    def count(*names: str) -> int:
        derived = {"drift_from", "reckoned_from"}
        taken = (each for each in readings if derived.isdisjoint(each["conditions"]))
        return sum(each["name"] in names for each in taken)

    set_points = [
        each["conditions"]["chamber_c"]
        for each in readings
        if each["name"] == "chamber temperature"
    ]
    route = [value["room temperature"], *sorted(set_points), value["room temperature"]]
    faults = count(
        "this circuit or its neighbour", "relay with the switch stuck", "relay once pulses stop"
    )
    # A soak or an overload is needed until the units have settled, and for its least time.
    waits = {
        (at.get("chamber_c"), at.get("humidity_percent"), at.get("after")): 60 * at["after_min"]
        for at in (each["conditions"] for each in readings)
        if "after_min" in at
    }
    soaks = sum(seconds for (*_, overload), seconds in waits.items() if not overload)
    records = count("high pulse peak", "longest gap between pulses")
    tones = sum(
        each["conditions"].get("tones", 0)
        for each in readings
        if each["name"] == "interference margin"
    )
    return {
        "ramps": sum(abs(to - start) for start, to in pairwise(route)) / CHAMBER_C_PER_S,
        "soaks": soaks + value["soak time"],  # The last is back at room temperature.
        "dwells": faults * value["permanently"]
        + sum(waits.values())
        - soaks
        + tones * value["stimulus dwell"],
        "integrations": count("transmitter power") * value["power integration"]
        + records * value["pulse record"],
    }
