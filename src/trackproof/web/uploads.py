"""Files that the browser sends. Only the last part of a name is used, made plain."""

import re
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


def new_scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=SCRATCH, ignore_cleanup_errors=True)


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder for files that are needed only while a request lasts."""
    with new_scratch() as folder:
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
    return _write(upload, free_path(folder, plain_name(own_name(upload))))


def save_as_named(upload: UploadFile, folder: Path) -> Path:
    """Under its own name, for a file that another one names."""
    name = PureWindowsPath(own_name(upload))
    if not re.fullmatch(r'[^\0-\37<>:"|?*]{0,150}[^\0-\37<>:"|?*. ]', name.name):
        raise InputError("is a name that cannot be used", file=name.name, cure="Rename the file.")
    return _write(upload, folder / name.name)


def _write(upload: UploadFile, path: Path) -> Path:
    if not upload.size:
        raise InputError("is empty", file=own_name(upload), cure="Save it again, and send it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    upload.file.seek(0)
    with path.open("xb") as file:
        shutil.copyfileobj(upload.file, file)
    return path
