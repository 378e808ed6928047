"""register.jsonl, format 1: a line for each pack, which holds the hash of the line before."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pydantic_core import from_json

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.litter import is_litter

REGISTER = "register.jsonl"
PACKS = "packs"
INCOMING = ".incoming"
PENDING = f"{INCOMING}/pending.json"
"""The line that an `add` is about to register. It excuses that one pack from being unlisted."""
EMPTY_HEAD = "0" * 64
PACK_NAME = re.compile(rf"{PACKS}/[A-Za-z0-9][A-Za-z0-9_-]*")


class Entry(NamedTuple):
    """It names no supplier and no verdict, so the whole register can go to any auditor."""

    pack: str
    added: str
    pack_sha256: str
    """Of the pack's tag manifest, which covers every other file in it."""
    report_sha256: str
    summary_sha256: str
    previous: str

    def line(self) -> bytes:
        return json.dumps({"format": 1, **self._asdict()}).encode()


@dataclass
class Register:
    entries: list[Entry] = field(default_factory=list)
    heads: list[str] = field(default_factory=lambda: [EMPTY_HEAD])
    """Every head that it has had."""
    faults: list[str] = field(default_factory=list)
    content: bytes = b""

    @property
    def head(self) -> str:
        return self.heads[-1]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def parse_entry(line: bytes) -> Entry | None:
    try:
        data = from_json(line, cache_strings="keys")
        version, entry = data.pop("format"), Entry(**data)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    sound = version == 1 and set(map(type, entry)) == {str}
    return entry if sound and PACK_NAME.fullmatch(entry.pack) else None


def read_register(archive: Path) -> Register:
    if not (archive / REGISTER).is_file():
        if (archive / PACKS).exists():
            return Register(faults=["is missing"])
        if not archive.is_dir() or not all(map(_is_hidden, archive.iterdir())):
            cure = "Check --archive. An archive is made by the first `trackproof archive add`."
            raise InputError("there is no archive here", file=archive, cure=cure)
        return Register()
    register = Register(content=(archive / REGISTER).read_bytes())
    for number, line in enumerate(register.content.splitlines(), 1):
        if (entry := parse_entry(line)) is None:
            register.faults.append(f"line {number} is damaged, or from a later trackproof")
        else:
            register.entries.append(entry)
            if entry.previous != register.head:
                register.faults.append(
                    f"line {number} does not follow from the line before: "
                    "a line was changed, removed or moved"
                )
        register.heads.append(digest(line))
    return register


def _is_hidden(path: Path) -> bool:
    return path.name.startswith(".") or is_litter(path.name)


def read_sound_register(archive: Path) -> Register:
    register = read_register(archive)
    if register.faults:
        raise VerificationError(
            f"{archive / REGISTER}: {register.faults[0]}\n"
            "  Restore it from a backup. `trackproof archive verify` says more."
        )
    return register


def read_pending(archive: Path) -> Entry | None:
    try:
        return parse_entry((archive / PENDING).read_bytes())
    except FileNotFoundError:
        return None
