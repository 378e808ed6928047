"""Files that the browser sends. Only the last part of a name is used, made plain."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from starlette.datastructures import UploadFile

from trackproof.errors import InputError
from trackproof.evidence.run_folder import evidence_name

LIMIT_MB = 500
MOST_BYTES = LIMIT_MB * 2**20
MOST_FILES = 200
SCRATCH = "trackproof-page-"


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder for files that are needed only while a request lasts."""
    with tempfile.TemporaryDirectory(prefix=SCRATCH, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def own_name(upload: UploadFile) -> str:
    return PureWindowsPath(upload.filename or "").name


def plain_name(name: str) -> str:
    """A name that is safe for a file or a folder on any system."""
    return evidence_name("", name).removeprefix("/")


def free_path(folder: Path, name: str) -> Path:
    """`name`, or else the first of `name-2`, `name-3` that is not taken."""
    path, number = folder / name, 1
    while path.exists():
        number += 1
        path = folder / f"{Path(name).stem}-{number}{Path(name).suffix}"
    return path


def save(upload: UploadFile, folder: Path) -> Path:
    """Never over another file."""
    if not upload.size:
        raise InputError("is empty", file=own_name(upload), cure="Save it again, and send it.")
    folder.mkdir(parents=True, exist_ok=True)
    path = free_path(folder, plain_name(own_name(upload)))
    upload.file.seek(0)
    with path.open("xb") as file:
        shutil.copyfileobj(upload.file, file)
    return path
