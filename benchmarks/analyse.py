"""`trackproof analyse` on a CSV of five million samples, beside `pandas.read_csv` alone."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.harness import TRACKPROOF, Result, process, ratio

SAMPLES = 5_000_000
INTERVAL_S = 5e-6
PULSES = 75


def write_capture(path: Path, samples: int = SAMPLES) -> None:
    """Three pulses a second, with noise, through an 8-bit converter."""
    noise = np.random.default_rng(1)
    with path.open("w", encoding="ascii") as file:
        file.write("Time (s),CH1 (V)\n")
        for first in range(0, samples, 500_000):
            times = INTERVAL_S * np.arange(first, min(first + 500_000, samples))
            since = (times - 0.1) % (1 / 3)
            volts = np.where(since < 0.0015, 120 * np.sin(np.pi * since / 0.0015), 0.0)
            low = (since >= 0.0015) & (since < 0.0105)
            volts[low] = -20 * np.sin(np.pi * (since[low] - 0.0015) / 0.009)
            volts = 1.25 * np.round(volts / 1.25 + noise.normal(0, 0.4, len(times))) + 0
            rows = zip(times.tolist(), volts.tolist(), strict=True)
            file.writelines(f"{time:.6f},{value:g}\n" for time, value in rows)


def measure(folder: Path) -> list[Result]:
    path = folder / "five-million.csv"
    write_capture(path)
    ours = (*TRACKPROOF, "analyse", path, "--json")
    found = json.loads(subprocess.run(ours, capture_output=True, check=True).stdout)
    if (found["samples"], found["pulses"]["count"]) != (SAMPLES, PULSES):
        raise RuntimeError("analyse misread the benchmark's own capture")
    peer = (sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", path)
    work = "analyse, 5 million samples, beside pandas.read_csv"
    return [ratio(work, lambda: process(*ours), lambda: process(*peer), target=1.2, repeats=5)]
