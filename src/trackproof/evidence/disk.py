"""Writing so that a kill, a power cut or another bench's reading finds nothing half done."""

import os
import time
import uuid
from contextlib import suppress
from pathlib import Path

_TRIES = 20


def write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace(path: Path, content: bytes, scratch: Path) -> None:
    """The new file is made in `scratch`, which has to be on the same disk."""
    partial = scratch / f".{uuid.uuid4().hex}.partial"
    try:
        write(partial, content)
        move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    rename(source, target)
    sync_folder(target.parent)


def rename(source: Path, target: Path) -> None:
    # Windows refuses while a reader or a virus scanner has a file open, which is never for long.
    for _ in range(_TRIES):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.1)
    source.replace(target)


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some shared disks cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
