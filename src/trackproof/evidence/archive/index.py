"""Finds packs. index.jsonl only saves opening each: a line counts if the register has its hash."""

import datetime
import functools
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import from_json

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.bag import SUMMARY
from trackproof.evidence.archive.register import (
    Entry,
    Register,
    digest,
    packs_in,
    read_sound_register,
)

INDEX = "index.jsonl"
VERDICTS = ("compliant", "non-compliant", "incomplete")

Row = dict[str, Any]
"""A pack's summary, with `pack` (its path in the archive), `added`, and `gone` from the disk."""


@dataclass(frozen=True)
class Query:
    """Letter case never matters. A supplier, model or instrument may be given in part."""

    run_id: str | None = None
    supplier: str | None = None
    model: str | None = None
    serial: str | None = None
    plan: str | None = None
    verdict: str | None = None
    instrument: str | None = None
    first_day: datetime.date | None = None
    last_day: datetime.date | None = None
    text: str | None = None
    """Any part of a number, serial number, supplier, model or instrument."""

    def __post_init__(self) -> None:
        # An empty list must mean "no such runs", never a slip in the question.
        if self.verdict and _plain(self.verdict) not in VERDICTS:
            cure = f"Give one of: {', '.join(VERDICTS)}."
            raise InputError(f"'{self.verdict}' is not a verdict", cure=cure)
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError("--from is later than --to", cure="Swap them.")

    def select(self, rows: list[Row]) -> list[Row]:
        for key in ("run_id", "serial", "verdict"):
            if whole := _plain(getattr(self, key) or ""):
                rows = [row for row in rows if _plain(row[key]) == whole]
        if whole := _plain(self.plan or ""):
            rows = [row for row in rows if _plain(row["plan"] or row["kind"]) == whole]
        for key in ("supplier", "model"):
            if part := _plain(getattr(self, key) or ""):
                rows = [row for row in rows if part in _plain(row[key])]
        if part := _plain(self.instrument or ""):
            rows = [row for row in rows if any(part in _plain(e) for e in row["instruments"])]
        if part := _plain(self.text or ""):
            rows = [row for row in rows if _mentions(row, part)]
        if self.first_day:
            rows = [row for row in rows if row["finished"] >= self.first_day.isoformat()]
        if self.last_day:
            rows = [row for row in rows if row["started"] <= self.last_day.isoformat()]
        return rows


def search(archive: Path, query: Query, *, every_pack: bool = False) -> list[Row]:
    """The current pack of each run that fits, oldest run first."""
    return arrange(query.select(read_rows(archive, read_sound_register(archive))), every_pack)


def arrange(rows: list[Row], every_pack: bool = False) -> list[Row]:
    # The pack added last need not be the most advanced: someone may add an old copy.
    rows.sort(key=lambda row: (row["revision"], row["approved"]))
    if not every_pack:
        rows = list({row["run_id"]: row for row in rows}.values())
    return sorted(rows, key=lambda row: (row["started"], row["run_id"]))


def read_rows(archive: Path, register: Register) -> list[Row]:
    try:
        cached = {digest(line): line for line in (archive / INDEX).read_bytes().split(b"\n")}
    except OSError:
        cached = {}
    entries = register.entries
    lines = [cached.get(each.summary_sha256) or _from_pack(archive, each) for each in entries]
    if any(each.summary_sha256 not in cached for each in entries):
        with suppress(OSError):  # an archive that is read-only is only slower
            disk.write_atomically(archive / INDEX, b"".join(line + b"\n" for line in lines))
    rows: list[Row] = from_json(b"[%b]" % b",".join(lines))
    present = packs_in(archive)
    for row, entry in zip(rows, entries, strict=True):
        row["pack"], row["added"], row["gone"] = entry.pack, entry.added, entry.pack not in present
    return rows


def _from_pack(archive: Path, entry: Entry) -> bytes:
    with suppress(OSError):
        if digest(line := (archive / entry.pack / SUMMARY).read_bytes()) == entry.summary_sha256:
            return line
    raise VerificationError(
        f"{archive / entry.pack} is missing or changed, so a list could not be complete\n"
        "  Restore it from a backup. `trackproof archive verify` says more."
    )


def _mentions(row: Row, part: str) -> bool:
    named = (row[key] for key in ("run_id", "serial", "supplier", "model"))
    return any(part in _plain(each) for each in (*named, *row["instruments"]))


@functools.lru_cache(maxsize=1024)  # the same few instruments and suppliers come up in every row
def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
