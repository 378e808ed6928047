"""Checks a pack, a whole archive, or an export of part of one."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.archive.bag import PAYLOAD, SUMMARY
from trackproof.evidence.archive.register import (
    AUTHORITIES,
    PACKS,
    REGISTER,
    SEALS,
    Entry,
    Register,
    packs_in,
    read_pending,
    read_register,
)
from trackproof.evidence.archive.seals import SealFiles, read_seals
from trackproof.evidence.archive.summary import summarise
from trackproof.evidence.archive.wholeness import UNLISTED
from trackproof.evidence.archive.zips import CONTENTS, NOTICE
from trackproof.evidence.manifest import sha256
from trackproof.evidence.os_clutter import is_litter
from trackproof.evidence.verification.bags import check_bag
from trackproof.evidence.verification.document import check_folder
from trackproof.evidence.verification.findings import Document, Problem, Verification
from trackproof.evidence.verification.reminders import expiring, seal_due
from trackproof.evidence.verification.seal_chain import SealChain, check_seals
from trackproof.evidence.verification.trust import Trust


def check_pack(bag: Path, trust: Trust, registered: str | None = None) -> Document:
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


def check_entry(archive: Path, entry: Entry, trust: Trust) -> Document:
    document = check_pack(archive / entry.pack, trust, entry.pack_sha256)
    document.name = entry.pack
    registered = (entry.report_sha256, entry.summary_sha256)
    if not document.problems and registered != (
        document.report_sha256,
        sha256(archive / entry.pack / SUMMARY),
    ):
        document.problems.append(Problem(REGISTER, f"its line for {entry.pack} was changed"))
    return document


def check_archive(archive: Path, trust: Trust, head: str | None) -> Verification:
    # Read in the order that `add` writes, so that an add under way is never taken for damage.
    present, pending = packs_in(archive), read_pending(archive) if archive.is_dir() else None
    seals, register = read_seals(archive), read_register(archive)
    result = _checked(archive, register, seals, register.entries, trust, head)
    for pack in sorted(present - {each.pack for each in register.entries}):
        if pending and (pending.pack, pending.previous) == (pack, register.head):
            result.notes.append(f"{pack} is still being added. The next `add` will finish that.")
        else:
            result.own_problems.append(Problem(pack, UNLISTED))
    if any(each.cause == "untrusted" for each in result.problems):
        result.notes += [
            f"The archive keeps a certificate that was not trusted in this check: {each}. Its name "
            "is its fingerprint. If a record kept elsewhere agrees, give it to --trust."
            for each in sorted((archive / AUTHORITIES).glob("*.pem"))
            if each.stem not in {known.sha256.hex() for known in trust.authorities}
        ]
    result.notes.append(f"Packs in the register: {len(register.entries)}.")
    return result


def check_export(folder: Path, trust: Trust, head: str | None) -> Verification:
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
    result = _checked(folder, register, read_seals(folder), entries, trust, head)
    for pack in sorted(listed - {each.pack for each in entries}):
        result.own_problems.append(Problem(pack, "is not in the register"))
    known = {PACKS, REGISTER, CONTENTS, NOTICE, SEALS}
    strays = {each.name for each in folder.iterdir() if not is_litter(each.name)} - known
    for name in sorted(strays | packs_in(folder) - listed):
        result.own_problems.append(Problem(name, "was added after the export was made"))
    result.notes.append(
        f"Packs exported: {len(entries)} of {len(register.entries)} in the register."
    )
    return result


def _checked(
    folder: Path,
    register: Register,
    seals: Sequence[SealFiles],
    entries: Sequence[Entry],
    trust: Trust,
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
    chain = check_seals(seals, register, trust)
    sealed = chain.trust_in(register, trust.authorities)
    for entry in entries:
        document = check_entry(folder, entry, sealed)
        document.manifest, document.files = b"", {}  # thousands would not fit in memory
        result.documents.append(document)
    result.own_problems += chain.problems
    result.notes += _note_seals(result.documents, chain)
    result.warnings += _note_revisions(result.documents)
    result.warnings += [*seal_due(register, chain), *expiring(result.documents, archived=True)]
    return result


def _note_revisions(documents: Sequence[Document]) -> Iterator[str]:
    latest = {each.run_id: each.revision for each in sorted(documents, key=attrgetter("revision"))}
    signatures: dict[tuple[str, int], set[str]] = defaultdict(set)
    for each in documents:
        if each.revision < latest[each.run_id]:
            each.notes.append(f"REPLACED by revision {latest[each.run_id]}.")
        elif each.run_id:
            signatures[each.run_id, each.revision].add(each.signature_sha256)
            if each.own_work:
                yield f"{each.name} was countersigned by its first tester, so it is NOT APPROVED."
    for (run_id, revision), found in signatures.items():
        if len(found) > 1:
            yield (
                f"{run_id} has {len(found)} different revisions numbered {revision}. "
                "Amend the true one, and add that."
            )


def _note_seals(documents: Sequence[Document], chain: SealChain) -> Iterator[str]:
    for each in chain.holding:
        yield f"Sealed: the first {each.lines} of the register's lines, by {each}."
    lapsed = [each for each in documents if each.outlived]
    if sealed := sum(each.seal is not None for each in lapsed):
        yield (
            f"Reports that have outlived their certificates: {sealed}. They rest on that unbroken "
            f"chain of seals, the newest of which holds until {chain.holding[-1].until:%Y-%m-%d}."
        )
    if stamped := len(lapsed) - sealed:
        yield f"Reports that rest on an expired time stamp alone, with no seal in time: {stamped}."
    yield from chain.notes
