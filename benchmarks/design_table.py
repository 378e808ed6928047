"""A design table of 10,000 rows through each of the two plans, whole process, without the PDF."""

import random
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, process, seconds

ROWS = 10_000
TARGET_S = 20


def spacing(draw: random.Random, number: int) -> dict[str, object]:
    """Every rule applies to the row, and its braking distances have to be looked up."""
    return {
        "id": f"S{number}",
        "distance_m": draw.randint(16_000, 40_100) / 10,
        "line_speed_kmh": draw.randint(60, 115),
        "gradient_percent": draw.randint(-10, 10) / 10,
        "sighting_m": draw.randint(200, 500),
        "min_sighting_m": 200,
        "overlap_m": draw.randint(300, 600),
        "min_overlap_m": 300,
        "train_length_m": 650,
        "approach_m": draw.randint(1600, 4000),
        "approach_sighting_m": draw.randint(200, 500),
        "target_headway_s": 540,
    }


def release(draw: random.Random, number: int) -> dict[str, object]:
    return {
        "id": f"T{number}",
        "kind": draw.choice(
            ["approach locking", "route holding", "conditional aspect", "trainstop"]
        ),
        "signal_type": "running",
        "track_length_m": draw.randint(200, 6000) / 10,
        "overlap_m": draw.choice([0, 100, draw.randint(60, 500)]),
        "gradient_percent": draw.randint(-10, 10) / 10,
        "shown_s": draw.randint(118, 240),
    }


def command(plan: str, folder: Path, count: int, out: Path) -> tuple[str | Path, ...]:
    draw, design = random.Random(0), folder / f"{plan}-{count}.csv"
    rows = [{"sds02": spacing, "sds09": release}[plan](draw, number) for number in range(count)]
    lines = [rows[0].keys(), *(row.values() for row in rows)]
    design.write_text("".join(",".join(map(str, each)) + "\n" for each in lines), "utf-8")
    tables = "--design", design, "--braking", "braking"
    return (*TRACKPROOF, "run", plan, *tables, "--no-report", "--out", out)


def measure(folder: Path) -> list[Result]:
    return [_timed(plan, folder) for plan in ("sds02", "sds09")]


def _timed(plan: str, folder: Path) -> Result:
    commands = [command(plan, folder, ROWS, folder / f"{plan}-{repeat}") for repeat in range(3)]
    # A few rows in each table fail, as in a real one.
    taken = seconds(lambda: process(*commands.pop(), allowed=(1,)))
    return Result(f"{ROWS:,} rows through {plan}", taken, TARGET_S, "s")
