"""Loads Pango, the text library that WeasyPrint needs, or says how to install it."""

import contextlib
import importlib.util
import io
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from trackproof.errors import InputError

_NAMED = "WEASYPRINT_DLL_DIRECTORIES"
_INSTALLERS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "apk": "sudo apk add pango harfbuzz-subset",
}


def require_pango() -> None:
    """Refuse now, with the cure, if this computer cannot make a PDF."""
    is_first_on_windows = sys.platform == "win32" and "weasyprint" not in sys.modules
    try:
        # Without Pango the import prints a banner of its own before it fails.
        with (
            contextlib.redirect_stdout(io.StringIO()),
            _libraries_from(_windows_folders() if is_first_on_windows else []),
        ):
            importlib.import_module("weasyprint")
    except OSError as error:
        problem = "a PDF needs the Pango text library, which is not installed"
        raise InputError(problem, cure=_cure()) from error


def _windows_folders() -> list[str]:
    """Those that the user has named, if Pango is there; else those of the wheels that pip added."""
    named = [each for each in os.environ.get(_NAMED, "").split(";") if each]
    if any(map(_holds_pango, named)):
        return named
    wheels = map(importlib.util.find_spec, ("gstreamer_libs", "gstreamer_ext_runtime"))
    return [str(Path(each.origin).with_name("bin")) for each in wheels if each and each.origin]


def _holds_pango(folder: str) -> bool:
    names = ("libpango-1.0-0.dll", "pango-1.0-0.dll", "libgobject-2.0-0.dll", "libharfbuzz-0.dll")
    # Unlike Path.is_file, this never raises for a folder that may not be read.
    return any(os.path.isfile(Path(folder, name)) for name in names)  # noqa: PTH113


@contextlib.contextmanager
def _libraries_from(folders: list[str]) -> Iterator[None]:
    """WeasyPrint finds each library by both settings. Parts of two Pangos would crash together."""
    before = {name: os.environ.get(name) for name in (_NAMED, "PATH")} if folders else {}
    if folders:
        others = [each for each in os.get_exec_path() if not _holds_pango(each)]
        os.environ.update({_NAMED: ";".join(folders), "PATH": os.pathsep.join(folders + others)})
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


def _cure() -> str:
    system: str = sys.platform
    if system == "win32":
        return (
            "Run: pip install gstreamer-libs\n"
            f"  To use another Pango, set {_NAMED} to its folder. If that is set, check it."
        )
    if system == "darwin":
        return "Run: brew install pango"
    tool = next(filter(shutil.which, _INSTALLERS), "apt-get")
    return f"Run: {_INSTALLERS[tool]}"
