"""Adds a pack. It is built out of sight, moved in whole, and only then registered."""

import datetime
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.bag import TAG_MANIFEST, write_bag
from trackproof.evidence.archive.index import read_rows
from trackproof.evidence.archive.register import (
    INCOMING,
    PACKS,
    PENDING,
    REGISTER,
    Entry,
    Register,
    digest,
    read_pending,
    read_sound_register,
)
from trackproof.evidence.archive.summary import summarise
from trackproof.evidence.manifest import sha256
from trackproof.evidence.signing.certificates import read_certificates
from trackproof.evidence.verification import require
from trackproof.evidence.verification.findings import Document
from trackproof.evidence.verification.packs import check_entry
from trackproof.safe_text import printable

WAIT_S = 600

README = """\
This is a trackproof archive, format 1. It can be read and checked without trackproof.

packs/          One BagIt bag (RFC 8493) for each signed report. Open data/report.pdf.
                In a pack, `sha256sum -c manifest-sha256.txt tagmanifest-sha256.txt` checks it.
register.jsonl  A line for each pack. `pack_sha256` is the SHA-256 of its tagmanifest-sha256.txt,
                and `previous` is the SHA-256 of the line before, without its line ending.
index.jsonl     A copy of each pack's summary.json, for searching. It may be deleted.

Change nothing here by hand.
"""


class Added(NamedTuple):
    pack: str
    new: bool
    head: str
    document: Document


def add(source: Path, archive: Path, trust: Sequence[Path]) -> Added:
    document = require(source, trust)
    if (folder := document.folder) is None:
        cure = "Give its folder, so that the evidence is archived with it."
        raise InputError("is only a report", file=source, cure=cure)
    if archive.resolve().is_relative_to(source.resolve()):
        raise InputError("is inside the folder to be archived", file=archive, cure="Move it out.")
    with _alone_in(archive):
        register = _recovered(archive)
        known = [each for each in register.entries if each.report_sha256 == document.report_sha256]
        if known:
            _check_still_whole(archive, known[0], trust)
            return Added(known[0].pack, False, register.head, document)
        entry = _stage(archive, register, document, folder)
        disk.write_atomically(archive / PENDING, entry.line(), archive / INCOMING)
        disk.sync_folder(archive / INCOMING)
        disk.move(archive / INCOMING / "pack", archive / entry.pack)
        register = _recovered(archive)
        read_rows(archive, register)  # brings the index up to date
    return Added(entry.pack, True, register.head, document)


@contextmanager
def _alone_in(archive: Path) -> Iterator[None]:
    archive.mkdir(parents=True, exist_ok=True)
    try:
        # The system frees this lock when its holder dies, so a kill leaves nothing to clear.
        with FileLock(archive / ".lock", timeout=WAIT_S):
            yield
    except Timeout as error:
        problem = "another bench has been adding to it for ten minutes"
        raise InputError(problem, file=archive, cure="Try again when that has ended.") from error


def _recovered(archive: Path) -> Register:
    """Register the pack that was last moved in, by this process or a killed one, and tidy up."""
    scratch = archive / INCOMING
    scratch.mkdir(exist_ok=True)
    if not (archive / REGISTER).exists() and not (archive / PACKS).exists():
        disk.write_atomically(archive / REGISTER, b"", scratch)
    register = read_sound_register(archive)
    if not (archive / "README.txt").exists():
        disk.write_atomically(archive / "README.txt", README.encode(), scratch)
    (archive / PACKS).mkdir(exist_ok=True)
    entry = read_pending(archive)
    if entry and entry.previous == register.head:
        seal = archive / entry.pack / TAG_MANIFEST
        if seal.is_file() and sha256(seal) == entry.pack_sha256:
            lines = [*register.content.splitlines(), entry.line(), b""]
            disk.write_atomically(archive / REGISTER, b"\n".join(lines), scratch)
            disk.sync_folder(archive)
            register = read_sound_register(archive)
    shutil.rmtree(scratch)
    scratch.mkdir()
    return register


def _stage(archive: Path, register: Register, document: Document, folder: Path) -> Entry:
    facts = summarise(document)
    earlier = [row for row in read_rows(archive, register) if row["run_id"] == document.run_id]
    if clash := [row for row in earlier if row["record_sha256"] != facts["record_sha256"]]:
        raise VerificationError(
            f"{clash[0]['pack']} already holds a different record with the number of {folder}\n"
            "  One number has one record. Find out which is the true one."
        )
    stem = re.sub(r"[^A-Za-z0-9]+", "-", document.run_id).strip("-")[:60] or "run"
    pack = f"{PACKS}/{stem}_r{document.revision}_{document.report_sha256[:8]}"
    if (archive / pack).exists():
        raise VerificationError(
            f"{archive / pack} is there, but not in the register, whose end may have been cut off\n"
            "  Find out why. Then move that pack out of the archive, and add it again."
        )
    summary, now = json.dumps(facts).encode(), datetime.datetime.now().astimezone()
    info = {
        "External-Identifier": document.run_id,
        "External-Description": "SIMULATED " * bool(document.simulated) + facts["title"],
        "Source-Organization": document.signatures[0].organisation,
        "Bagging-Date": now.date().isoformat(),
    }
    seal = write_bag(archive / INCOMING / "pack", folder, document.files, summary, info)
    added = now.isoformat(timespec="seconds")
    return Entry(pack, added, seal, document.report_sha256, digest(summary), register.head)


def _check_still_whole(archive: Path, entry: Entry, trust: Sequence[Path]) -> None:
    """Someone who is told "already archived" may delete their own copy."""
    if problems := check_entry(archive, entry, read_certificates(trust)).problems:
        raise VerificationError(
            f"this report was archived before, but {archive / entry.pack} is damaged: "
            f"{printable(str(problems[0]))}\n  Keep your copy, and restore the pack from a backup."
        )
