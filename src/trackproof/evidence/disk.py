"""Writing so that a kill, a power cut or another bench's reading finds nothing half done."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_TRIES = 20
_SHARING_VIOLATION = 32


def write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_atomically(path: Path, content: bytes, scratch: Path | None = None) -> None:
    with replacing(path, scratch) as partial:
        write(partial, content)


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Gives a hidden file to write, which then takes the place of `path`, whole or not at all.

    It is made beside `path`, or in `scratch`, which has to be on the same disk.
    """
    partial = (scratch or path.parent) / f".{secrets.token_hex(8)}.partial"
    try:
        yield partial
        rename(partial, path)
    except OSError as error:
        if error.filename not in (None, str(partial)):
            raise
        # The system names the hidden file or, when the disk is full, none at all.
        raise OSError(error.errno, error.strerror, str(path)) from error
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


def is_held(path: Path) -> bool:
    """True if Windows would refuse to replace the file, because some program has it open."""
    for _ in range(_TRIES):
        try:
            path.rename(path)
        except OSError as error:
            if getattr(error, "winerror", None) != _SHARING_VIOLATION:
                return False
            time.sleep(0.1)
        else:
            return False
    return True


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some shared disks cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
