"""Time and memory at ten times the usual size, each beside the usual size. Whole processes."""

import itertools
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import analyse, archive, design_table, engine
from benchmarks.harness import TRACKPROOF, Result, peak_megabytes

Command = tuple[str | Path, ...]


def measure(folder: Path) -> list[Result]:
    outs = (folder / f"out-{number}" for number in itertools.count())

    def readings(count: int) -> Command:
        return engine.command(folder, count, next(outs))

    def samples(count: int) -> Command:
        analyse.write_capture(path := folder / f"{count}.csv", count)
        return (*TRACKPROOF, "analyse", path, "--json")

    def rows(count: int) -> Command:
        return design_table.command("sds02", folder, count, next(outs))

    def runs(count: int) -> Command:
        return (*TRACKPROOF, "archive", "list", "--archive", archive.filled(next(outs), count))

    sizes = {readings: 1_000, samples: 500_000, rows: 1_000, runs: 1_000}
    return [result for job, usual in sizes.items() for result in _growth(job, usual, folder)]


def _growth(job: Callable[[int], Command], usual: int, folder: Path) -> list[Result]:
    costs = []
    for size in (usual, 10 * usual):
        command, start = job(size), time.perf_counter()
        # The design table has a few rows that fail, as a real one would.
        megabytes = peak_megabytes(*command, cwd=folder, allowed=(0, 1))
        costs.append((time.perf_counter() - start, megabytes))
    return [
        Result(
            f"{what} for {10 * usual:,} {job.__name__}, beside {usual:,}",
            large / small,
            10,
            working=f"{large:.3g} {unit} beside {small:.3g} {unit}",
        )
        for what, unit, small, large in zip(("Time", "Memory"), ("s", "MB"), *costs, strict=True)
    ]
