"""Running trackproof as a user would."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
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


def install_wheel(tmp_path):
    """The `trackproof` of a new environment that borrows this one's libraries."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    home = tmp_path / "environment"
    venv.create(home)
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python = shutil.which("python", path=paths["scripts"])
    install = ["install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", "--python", python, *install], check=True)
    assert [path.name for path in Path(paths["purelib"]).glob("*[!o]")] == ["trackproof"]
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return shutil.which("trackproof", path=paths["scripts"])
