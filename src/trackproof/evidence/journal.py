"""journal.jsonl, format 1: one line for each event, written as it happens and chained by hash."""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from trackproof.errors import InputError

JOURNAL = "journal.jsonl"
_SEAL = b',"hash":"'
# Readings on a bench come seconds apart, so each reaches the disk. A design table's come in a rush.
_SYNC_EVERY_S = 0.1


@dataclass(frozen=True)
class Event:
    kind: str
    data: Any


@dataclass(frozen=True)
class Contents:
    events: list[Event]
    head: str = ""
    whole_bytes: int = 0
    torn: bool = False
    """The last line was cut short, by a kill or a full disk, and is not among the events."""

    def of_kind(self, kind: str) -> Iterator[Any]:
        return (event.data for event in self.events if event.kind == kind)


def _link(head: str, body: bytes) -> str:
    return hashlib.sha256(head.encode() + body).hexdigest()


def read_journal(path: Path) -> Contents:
    *lines, tail = path.read_bytes().split(b"\n")
    events, head, size = [], "", 0
    for number, line in enumerate(lines, 1):
        body, _, seal = line.rpartition(_SEAL)
        head = _link(head, body)
        if seal != head.encode() + b'"}':
            raise InputError(
                "has been changed since it was written",
                file=path,
                place=f"line {number}",
                cure="Restore it from a copy, or start a new run in another folder.",
            )
        parsed = json.loads(line)
        events.append(Event(parsed["kind"], parsed["data"]))
        size += len(line) + 1
    return Contents(events, head, size, torn=bool(tail))


class Journal:
    """Appends to a new journal, or to the whole lines of an earlier one."""

    def __init__(self, path: Path, earlier: Contents | None = None) -> None:
        self._file = path.open("r+b" if earlier else "xb", buffering=0)
        self._head = earlier.head if earlier else ""
        self._synced = 0.0
        if earlier:
            self._file.truncate(earlier.whole_bytes)
            self._file.seek(earlier.whole_bytes)

    def write(self, kind: str, data: object) -> None:
        body = to_json({"kind": kind, "data": data})[:-1]
        self._head = _link(self._head, body)
        line = memoryview(body + _SEAL + self._head.encode() + b'"}\n')
        while line:
            line = line[self._file.write(line) :]
        if time.monotonic() - self._synced > _SYNC_EVERY_S:
            self.sync()

    def sync(self) -> None:
        os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def close(self) -> None:
        self._file.close()
