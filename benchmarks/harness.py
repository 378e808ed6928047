"""Shared by the benchmarks. Each module in this folder has `measure(folder) -> list[Result]`."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

TRACKPROOF = (sys.executable, "-m", "trackproof")


@dataclass(frozen=True)
class Result:
    work: str
    figure: float
    target: float
    """The most that the figure may be."""
    unit: str = "times"
    working: str = ""


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """The median wall time."""
    return statistics.median(_once(job) for _ in range(repeats))


def ratio(
    work: str,
    ours: Callable[[], object],
    peer: Callable[[], object],
    target: float,
    repeats: int = 3,
) -> Result:
    """Time two jobs turn about, so that a busy machine slows both, and compare their medians."""
    pairs = [(_once(ours), _once(peer)) for _ in range(repeats)]
    mine, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
    return Result(work, mine / theirs, target, working=f"{mine:.3g} s beside {theirs:.3g} s")


def process(*command: str | Path, cwd: Path | None = None, allowed: tuple[int, ...] = (0,)) -> None:
    done = subprocess.run(command, cwd=cwd, capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode not in allowed:
        raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr.decode()}")


def peak_megabytes(
    *command: str | Path, cwd: Path | None = None, allowed: tuple[int, ...] = (0,)
) -> float:
    """The most resident memory of a process. Linux only."""
    # A child starts with its parent's peak, so a small process in between does the measuring.
    watcher = (
        "import resource, subprocess, sys;"
        "done = subprocess.run(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=sys.stderr);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss);"
        "sys.exit(done.returncode)"
    )
    done = subprocess.run([sys.executable, "-c", watcher, *command], cwd=cwd, capture_output=True)
    if done.returncode not in allowed:
        raise RuntimeError(f"{command} failed: {done.stderr.decode()}")
    return int(done.stdout) * 1024 / 1e6


def _once(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start
