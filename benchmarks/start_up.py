"""`trackproof --help`, and the whole demo."""

import sys
import time
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, peak_megabytes, process, ratio


def measure(folder: Path) -> list[Result]:
    overview = ratio(
        "trackproof --help, beside importing pytest",
        lambda: process(*TRACKPROOF, "--help"),
        lambda: process(sys.executable, "-c", "import pytest"),
        target=2,
        repeats=9,
    )
    start = time.perf_counter()
    megabytes = peak_megabytes(*TRACKPROOF, "demo", "--out", folder / "demo")
    return [
        overview,
        Result("trackproof demo", time.perf_counter() - start, 30, "s"),
        Result("trackproof demo, peak memory", megabytes, 500, "MB"),
    ]
