"""`trackproof --help`, and the whole demo."""

import sys
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, peak_megabytes, process, ratio, seconds


def measure(folder: Path) -> list[Result]:
    overview = ratio(
        "trackproof --help, beside importing pytest",
        lambda: process(*TRACKPROOF, "--help"),
        lambda: process(sys.executable, "-c", "import pytest"),
        target=2,
        repeats=9,
    )
    peaks: list[float] = []

    def demo() -> None:
        peaks.append(peak_megabytes(*TRACKPROOF, "demo", "--out", folder / str(len(peaks))))

    return [
        overview,
        Result("trackproof demo", seconds(demo), 30, "s"),
        Result("trackproof demo, memory of its larger process", max(peaks), 500, "MB"),
    ]
