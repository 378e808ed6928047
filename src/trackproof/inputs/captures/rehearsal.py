"""Tells a capture that came from the virtual bench, whatever its file has been renamed to."""

import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path

MARK = "Simulated by trackproof: no measurement of any real item"
"""The first line of a simulated capture that is saved as text."""
MARK_MEMBER = "simulated"
"""An array in a simulated run's own waveforms."""
_MARKED = re.compile(rb"(?i)simulated[^\n]{0,40}trackproof")
_HEAD_BYTES = 4096


def is_from_rehearsal(path: Path) -> bool:
    with path.open("rb") as file:
        # A spreadsheet may have saved it again as UTF-16.
        head = file.read(_HEAD_BYTES).replace(b"\0", b"")
    if _MARKED.search(head):
        return True
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as npz:
        if f"{MARK_MEMBER}.npy" in npz.namelist():
            return True
    return "virtual-capture-" in path.name or _lies_in_simulated_run(path)


def _lies_in_simulated_run(path: Path) -> bool:
    """Release 0.1.0 did not mark its files."""
    folder = path.resolve().parent
    if folder.name not in ("captures", "waveforms"):
        return False
    with suppress(OSError, ValueError, KeyError, TypeError):
        return json.loads((folder.parent / "results.json").read_bytes())["simulated"] is True
    return False
