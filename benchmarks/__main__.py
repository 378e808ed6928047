"""Runs every benchmark, or those named: python -m benchmarks [NAME ...]"""

import importlib
import pkgutil
import sys
import tempfile
from pathlib import Path

here = Path(__file__).parent
names = [m.name for m in pkgutil.iter_modules([str(here)]) if m.name not in ("__main__", "harness")]
missed = False
for name in sys.argv[1:] or names:
    with tempfile.TemporaryDirectory() as folder:
        for result in importlib.import_module(f"benchmarks.{name}").measure(Path(folder)):
            holds = result.figure <= result.target
            missed |= not holds
            figure = f"{result.figure:.3g} {result.unit} (at most {result.target:g})"
            verdict = "holds " if holds else "MISSED"
            print(f"{verdict} {result.work}: {figure}. {result.working}", flush=True)
sys.exit(missed)
