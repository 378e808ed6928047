"""One user at a time for an instrument or a run folder. A lock dies with its process."""

import datetime
import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError


def _lock_folder() -> Path:
    # On Windows each user has a temporary folder of their own, but ProgramData is common to all.
    common = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir()) / "trackproof-locks"
    folder = Path(os.environ.get("TRACKPROOF_LOCKS") or common)
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            folder.chmod(0o777)
    return folder


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "an unknown user"


@contextmanager
def locked(key: str, what: str, holder: str) -> Iterator[None]:
    path = _lock_folder() / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.lock"
    note = path.with_suffix(".txt")
    lock = FileLock(path, timeout=0, mode=0o666)
    try:
        lock.acquire()
    except Timeout:
        other = "another run"
        with suppress(OSError):
            other = note.read_text(encoding="utf-8", errors="replace")
        cure = "Wait for that to end, or stop it with Ctrl-C in its window."
        raise InputError(f"{what} is in use by {other}", cure=cure) from None
    try:
        since = f"{datetime.datetime.now():%Y-%m-%d %H:%M}"
        # The note only names the holder, and the lock holds without it.
        with suppress(OSError):
            note.unlink(missing_ok=True)
            text = f"{holder} ({_user()}, process {os.getpid()}, since {since})"
            note.write_text(text, encoding="utf-8", errors="replace")
        yield
    finally:
        lock.release()


@contextmanager
def bench_locked(bench: BenchFile, holder: str) -> Iterator[None]:
    """Lock each instrument, so that two bench files which share one also exclude each other."""
    addresses = [entry.address for entry in bench.instruments.values()] + [bench.simulator]
    keys = {_canonical(address) for address in addresses if address} or {bench.name}
    with ExitStack() as stack:
        for key in sorted(keys):
            stack.enter_context(locked(key, f"the bench '{bench.name}'", holder))
        yield


def _canonical(address: str) -> str:
    board_zero = re.sub(r"^([a-z]+)0?::", r"\1::", address.lower())
    return board_zero.replace("localhost", "127.0.0.1").removesuffix("::instr")
