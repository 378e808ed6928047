"""Checks a pack, a whole archive, or an export of part of one."""

import json
import re
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path

from asn1crypto.x509 import Certificate

from trackproof.errors import InputError
from trackproof.evidence.archive.bag import PAYLOAD, SUMMARY
from trackproof.evidence.archive.register import (
    PACKS,
    REGISTER,
    Entry,
    Register,
    read_pending,
    read_register,
)
from trackproof.evidence.archive.summary import summarise
from trackproof.evidence.archive.zips import CONTENTS, NOTICE
from trackproof.evidence.manifest import sha256
from trackproof.evidence.os_clutter import is_litter
from trackproof.evidence.verification.bags import check_bag
from trackproof.evidence.verification.document import check_folder
from trackproof.evidence.verification.findings import Document, Problem, Verification


def check_pack(bag: Path, trust: Sequence[Certificate], registered: str | None = None) -> Document:
    found, bagged = check_bag(bag, registered)
    document = Document(bag.name)
    if found.hashes:
        document = check_folder(bag / PAYLOAD, trust, found.under(f"{PAYLOAD}/"))
        document.name = bag.name
    # What the signature has already shown about a file need not be said again of the bag.
    named = {f"{PAYLOAD}/{each.thing}" for each in document.problems if each.cause == "altered"}
    document.problems += [each for each in bagged.problems if each.thing not in named]
    if not document.problems and not _summary_holds(bag, document):
        document.problems.append(Problem(SUMMARY, "does not agree with the signed report"))
    return document


def _summary_holds(bag: Path, document: Document) -> bool:
    try:
        return bool(json.loads((bag / SUMMARY).read_bytes()) == summarise(document))
    except (ValueError, RecursionError):
        return False


def check_entry(archive: Path, entry: Entry, trust: Sequence[Certificate]) -> Document:
    document = check_pack(archive / entry.pack, trust, entry.pack_sha256)
    document.name = entry.pack
    registered = (entry.report_sha256, entry.summary_sha256)
    if not document.problems and registered != (
        document.report_sha256,
        sha256(archive / entry.pack / SUMMARY),
    ):
        document.problems.append(Problem(REGISTER, f"its line for {entry.pack} was changed"))
    return document


def check_archive(archive: Path, trust: Sequence[Certificate], head: str | None) -> Verification:
    # Read in the order that `add` writes, so that an add under way is never taken for damage.
    present, pending = _packs_in(archive), read_pending(archive) if archive.is_dir() else None
    register = read_register(archive)
    result = _checked(archive, register, register.entries, trust, head)
    for pack in sorted(present - {each.pack for each in register.entries}):
        if pending and (pending.pack, pending.previous) == (pack, register.head):
            result.notes.append(f"{pack} is still being added. The next `add` will finish that.")
        else:
            what = "is not in the register: it was put here by hand, or the register was cut short"
            result.own_problems.append(Problem(pack, what))
    result.notes.append(f"Packs in the register: {len(register.entries)}.")
    return result


def check_export(folder: Path, trust: Sequence[Certificate], head: str | None) -> Verification:
    try:
        contents = json.loads((folder / CONTENTS).read_bytes())
        listed = set(map(str, contents["packs"])) if contents["format"] == 1 else set()
    except (ValueError, TypeError, KeyError, RecursionError):
        listed = set()
    if not listed or not (folder / REGISTER).is_file():
        lost = REGISTER if listed else CONTENTS
        return Verification(own_problems=[Problem(lost, "is missing or damaged")])
    register = read_register(folder)
    entries = [each for each in register.entries if each.pack in listed]
    result = _checked(folder, register, entries, trust, head)
    for pack in sorted(listed - {each.pack for each in entries}):
        result.own_problems.append(Problem(pack, "is not in the register"))
    known = {PACKS, REGISTER, CONTENTS, NOTICE, "__MACOSX"}
    strays = {each.name for each in folder.iterdir() if not is_litter(each.name)} - known
    for name in sorted(strays | _packs_in(folder) - listed):
        result.own_problems.append(Problem(name, "was added after the export was made"))
    result.notes.append(
        f"Packs exported: {len(entries)} of {len(register.entries)} in the register."
    )
    return result


def _checked(
    folder: Path,
    register: Register,
    entries: Sequence[Entry],
    trust: Sequence[Certificate],
    head: str | None,
) -> Verification:
    result = Verification(head=register.head)
    result.own_problems = [Problem(REGISTER, each) for each in register.faults]
    if head is not None:
        if not re.fullmatch("[0-9a-f]{64}", head := head.strip().lower()):
            cure = "Give all 64 characters, as `archive add` or `archive verify` printed them."
            raise InputError("--head is not the head of a register", cure=cure)
        if head not in register.heads:
            what = f"never had the head {head}: it was cut short or rewritten since then"
            result.own_problems.append(Problem(REGISTER, what))
        elif not register.faults:
            count = register.heads.index(head)
            result.notes.append(f"The earlier head holds: the first {count} lines are unchanged.")
    for entry in entries:
        document = check_entry(folder, entry, trust)
        document.manifest, document.files = b"", {}  # thousands would not fit in memory
        result.documents.append(document)
    latest = {
        each.run_id: each.revision for each in sorted(result.documents, key=attrgetter("revision"))
    }
    for each in result.documents:
        if each.revision < latest[each.run_id]:
            each.notes.append(f"REPLACED by revision {latest[each.run_id]}.")
    return result


def _packs_in(archive: Path) -> set[str]:
    folder = archive / PACKS
    names = [each.name for each in folder.iterdir()] if folder.is_dir() else []
    return {f"{PACKS}/{name}" for name in names if not is_litter(name)}
