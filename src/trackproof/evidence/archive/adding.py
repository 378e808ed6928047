"""Adds a pack. It is built out of sight, moved in whole, and only then registered."""

import datetime
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.bag import PAYLOAD, TAG_MANIFEST, write_bag
from trackproof.evidence.archive.housekeeping import alone_in, keep_papers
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
from trackproof.evidence.archive.seals import read_seals
from trackproof.evidence.archive.summary import summarise
from trackproof.evidence.archive.wholeness import RegisterCopy, gaps, listed
from trackproof.evidence.manifest import REPORT, sha256
from trackproof.evidence.signing.certificates import now
from trackproof.evidence.signing.revisions import lineage
from trackproof.evidence.signing.settings import Trusted
from trackproof.evidence.verification import require
from trackproof.evidence.verification.document import check_pdf
from trackproof.evidence.verification.findings import Document
from trackproof.evidence.verification.packs import check_entry
from trackproof.evidence.verification.reminders import expiring, seal_due
from trackproof.evidence.verification.seal_chain import check_seals, read_trust
from trackproof.evidence.verification.trust import Filing, Trust
from trackproof.safe_text import printable


class Added(NamedTuple):
    pack: str
    new: bool
    head: str
    document: Document
    started: bool = False
    """There was no archive until now."""
    warnings: Sequence[str] = ()


def add(source: Path, archive: Path, trust: Sequence[Path], *, may_start: bool = True) -> Added:
    laboratory = Trusted.of(trust)
    # Only this archive's own seals will be there when the pack is next verified.
    document = require(source, Trusted(trust, laboratory.people, archive))
    if (folder := document.folder) is None:
        cure = "Give its folder, so that the evidence is archived with it."
        raise InputError("is only a report", file=source, cure=cure)
    if archive.resolve().is_relative_to(source.resolve()):
        raise InputError("is inside the folder to be archived", file=archive, cure="Move it out.")
    RegisterCopy(laboratory.workspace, archive).refuse_if_gone(archive)
    if not may_start:
        read_sound_register(archive)
    trusted = read_trust(trust, archive)
    archive.mkdir(parents=True, exist_ok=True)
    with alone_in(archive), _scratch_folder(archive):
        started = not (archive / REGISTER).exists()
        register = _recovered(archive)
        known = [each for each in register.entries if each.report_sha256 == document.report_sha256]
        if known:
            _check_still_whole(archive, entry := known[0], trusted)
        else:
            _check_signers(document, folder, trusted)
            _check_against_earlier(archive, register, document, folder)
            keep_papers(archive, trusted.authorities)
            entry = _move_in(archive, register, document, folder, trusted)
            register = _recovered(archive)
            read_rows(archive, register)  # brings the index up to date
        copy = RegisterCopy(laboratory.workspace, archive)
        copy.keep(register)
        missing, seals = gaps(archive, register, copy), read_seals(archive)
    warnings = [f"the archive is not whole: {each}" for each in missing[:1]]
    warnings += seal_due(register, check_seals(seals, register, trusted))
    warnings += expiring([document], archived=True)
    return Added(entry.pack, not known, register.head, document, started, warnings)


@contextmanager
def _scratch_folder(archive: Path) -> Iterator[None]:
    """Nothing stays behind, even on a full disk, but the line of a pack not yet registered."""
    scratch = archive / INCOMING
    scratch.mkdir(exist_ok=True)
    try:
        yield
    finally:
        pending = read_pending(archive)
        if not (pending and (archive / pending.pack).exists()):
            shutil.rmtree(scratch, ignore_errors=True)


def _recovered(archive: Path) -> Register:
    """Register the pack that was last moved in, by this process or a killed one, and tidy up."""
    scratch = archive / INCOMING
    if not (archive / REGISTER).exists() and not (archive / PACKS).exists():
        disk.write_atomically(archive / REGISTER, b"", scratch)
    register = read_sound_register(archive)
    (archive / PACKS).mkdir(exist_ok=True)
    entry = read_pending(archive)
    if entry and entry.previous == register.head:
        tags = archive / entry.pack / TAG_MANIFEST
        if tags.is_file() and sha256(tags) == entry.pack_sha256:
            _register(archive, register, entry)
            register = read_sound_register(archive)
    shutil.rmtree(scratch)
    scratch.mkdir()
    return register


def _register(archive: Path, register: Register, entry: Entry) -> None:
    lines = [*register.content.splitlines(), entry.line(), b""]
    disk.write_atomically(archive / REGISTER, b"\n".join(lines), archive / INCOMING)
    disk.sync_folder(archive)


def _check_signers(document: Document, folder: Path, trust: Trust) -> None:
    """A pack has to verify here from now on, whatever archive it may have come from."""
    arrival = replace(trust, filing=lambda _: Filing(now()))
    ended = document.lasts_until is not None and document.lasts_until < now()
    doubtful = ended or trust.people.distrusted
    if doubtful and (problems := check_pdf(folder / REPORT, arrival).problems):
        raise VerificationError(f"{folder} would not verify in the archive:{listed(problems)}")


def _check_against_earlier(
    archive: Path, register: Register, document: Document, folder: Path
) -> None:
    earlier = [row for row in read_rows(archive, register) if row["run_id"] == document.run_id]
    if clash := [row for row in earlier if row["record_sha256"] != digest(document.manifest)]:
        raise VerificationError(
            f"{clash[0]['pack']} already holds a different record with the number of {folder}\n"
            "  One number has one record. Find out which is the true one."
        )
    if not earlier:
        return
    # Release 0.1.0 let rival revisions in. The next revision of either one settles the matter.
    newest, ours = max(row["revision"] for row in earlier), lineage(folder)
    rivals = {}
    for row in (each for each in earlier if each["revision"] == newest):
        theirs = lineage(archive / row["pack"] / PAYLOAD, row["report_sha256"])
        if not (differing := [n for n in ours if theirs.get(n, ours[n]) != ours[n]]):
            return
        rivals[row["pack"]] = differing[0]
    pack, number = rivals.popitem()
    raise VerificationError(
        f"{pack} already holds a different revision {number} of {printable(document.run_id)}\n"
        "  One report has one line of revisions. Copy that pack's data folder out, amend the "
        "copy, and add that."
    )


def _move_in(
    archive: Path, register: Register, document: Document, folder: Path, trust: Trust
) -> Entry:
    stem = re.sub(r"[^A-Za-z0-9]+", "-", document.run_id).strip("-")[:60] or "run"
    pack = f"{PACKS}/{stem}_r{document.revision}_{document.report_sha256[:8]}"
    today, facts = datetime.datetime.now().astimezone(), summarise(document)
    summary, staged = json.dumps(facts).encode(), archive / INCOMING / "pack"
    added = today.isoformat(timespec="seconds")
    entry = Entry(pack, added, "", document.report_sha256, digest(summary), register.head)
    if (archive / pack).exists():  # it was left behind by a register put back from a backup
        tags = archive / pack / TAG_MANIFEST
        entry = entry._replace(pack_sha256=sha256(tags) if tags.is_file() else "")
        _check_still_whole(archive, entry, trust)
        _register(archive, register, entry)
        return entry
    info = {
        "External-Identifier": document.run_id,
        "External-Description": ("SIMULATED " if document.simulated else "") + facts["title"],
        "Source-Organization": document.signatures[0].organisation,
        "Bagging-Date": today.date().isoformat(),
    }
    entry = entry._replace(pack_sha256=write_bag(staged, folder, document.files, summary, info))
    disk.write_atomically(archive / PENDING, entry.line())
    disk.sync_folder(archive / INCOMING)
    disk.move(staged, archive / pack)
    try:
        _register(archive, register, entry)
    except OSError:
        if read_sound_register(archive).head == register.head:
            disk.move(archive / pack, staged)
        raise
    return entry


def _check_still_whole(archive: Path, entry: Entry, trust: Trust) -> None:
    """Someone who is told "already archived" may delete their own copy."""
    if problems := check_entry(archive, entry, trust).problems:
        raise VerificationError(
            f"this report was archived before, but {archive / entry.pack} is damaged: "
            f"{printable(str(problems[0]))}\n  Keep your copy, and restore the pack from a backup."
        )
