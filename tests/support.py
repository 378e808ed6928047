"""Running trackproof as a user would."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
TRACKPROOF = (sys.executable, "-m", "trackproof")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def trackproof(*arguments, cwd=ROOT, env=None, timeout=600):
    """Run the command in a process of its own, with no terminal."""
    return subprocess.run(
        [*TRACKPROOF, *map(str, arguments)],
        cwd=cwd,
        env=env,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
    )


def results(folder):
    return json.loads((Path(folder) / "results.json").read_text(encoding="utf-8"))


def verdicts(folder):
    return {each["id"]: each["verdict"] for each in results(folder)["requirements"]}
