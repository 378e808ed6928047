"""What Windows needs, as far as any system can check it."""

import ctypes
import importlib
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support import ROOT
from trackproof.bench import awake, clock
from trackproof.reporting.pdf import pango

WINDOWS = SimpleNamespace(platform="win32", modules={})


@pytest.mark.parametrize(
    "command", [("pytest", "test_plans/sds09"), ("trackproof", "run", "sds09")]
)
def test_redirected_output_is_utf8_and_whole(tmp_path, command):
    (design := tmp_path / "releases.csv").write_text(
        "id,kind,signal_type,shown_s\nΩ1,approach locking,running,30\n", encoding="utf-8"
    )
    options = ("--design", design, "--out", tmp_path / "run", "--no-report")
    ended = subprocess.run(
        [sys.executable, "-m", *command, *options],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert "Ω1 30 s" in " ".join(ended.stdout.decode().split())
    assert b"NON-COMPLIANT" in ended.stdout


def test_a_long_wait_is_made_of_short_ones_so_that_ctrl_break_is_noticed(monkeypatch):
    slept = []
    time = SimpleNamespace(sleep=slept.append, perf_counter=lambda: sum(slept))
    monkeypatch.setattr(clock, "time", time)
    clock.WallClock().sleep(12.34)
    assert sum(slept) == pytest.approx(12.34)
    assert max(slept) <= 0.1


class Kernel:
    state, mode = 0, 0x1F7

    def SetThreadExecutionState(self, state):
        self.state = state.value

    def GetConsoleMode(self, handle, mode):
        mode._obj.value = self.mode
        return 1

    def SetConsoleMode(self, handle, mode):
        self.mode = mode


@pytest.mark.parametrize(("has_console", "mode"), [(True, 0x1B7), (False, 0x1F7)])
def test_sleep_and_quick_edit_are_off_and_then_put_back(monkeypatch, tmp_path, has_console, mode):
    monkeypatch.chdir(tmp_path)
    if has_console:
        Path("CONIN$").touch()
    monkeypatch.setattr(awake, "sys", WINDOWS)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=(kernel := Kernel())), False)
    with pytest.raises(KeyboardInterrupt), awake.kept_awake():
        assert (kernel.state, kernel.mode) == (0x8000_0001, mode)
        raise KeyboardInterrupt
    assert (kernel.state, kernel.mode) == (0x8000_0000, 0x1F7)


@pytest.mark.parametrize(("named", "used"), [("own", "own"), ("gone", "gstreamer_libs/bin")])
def test_one_pango_is_offered_and_a_named_one_comes_first(monkeypatch, tmp_path, named, used):
    for file in ("own/libpango-1.0-0.dll", "gtk/libpango-1.0-0.dll", "gstreamer_libs/__init__.py"):
        (tmp_path / file).parent.mkdir()
        (tmp_path / file).touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("WEASYPRINT_DLL_DIRECTORIES", str(tmp_path / named))
    monkeypatch.setenv("PATH", os.pathsep.join([str(tmp_path / "gtk"), "tools"]))
    monkeypatch.setattr(pango, "sys", WINDOWS)
    before, during = dict(os.environ), {}
    monkeypatch.setattr(importlib, "import_module", lambda name: during.update(os.environ))
    pango.require_pango()
    assert during["WEASYPRINT_DLL_DIRECTORIES"] == str(tmp_path / used)
    assert during["PATH"].split(os.pathsep) == [str(tmp_path / used), "tools"]
    assert dict(os.environ) == before
