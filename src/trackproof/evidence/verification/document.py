"""Checks one signed PDF, and the folder of evidence that it vouches for."""

import hashlib
import io
import json
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError
from pyhanko.pdf_utils.reader import PdfFileReader

from trackproof.errors import VerificationError
from trackproof.evidence.manifest import REPORT, Manifest
from trackproof.evidence.record import RESULTS, Record
from trackproof.evidence.signing.certificates import ends_soon, name_of, now
from trackproof.evidence.signing.expiry import report_lasts_until
from trackproof.evidence.signing.layout import MANIFESTS, Revision, revision_file
from trackproof.evidence.signing.people import plain_name
from trackproof.evidence.signing.revisions import issued_in, read_issued, revision_in
from trackproof.evidence.verification.embedded import manifests_in, unfounded
from trackproof.evidence.verification.files import Contents, compare, survey
from trackproof.evidence.verification.findings import Document, Problem
from trackproof.evidence.verification.recompute import disagreements
from trackproof.evidence.verification.signatures import check_signatures
from trackproof.evidence.verification.signers import check_signers
from trackproof.evidence.verification.trust import Trust

LARGEST_PDF = 256 * 2**20


def check_pdf(path: Path, trust: Trust) -> Document:
    document = Document(path.name)
    if (pdf := _read(path, document)) is not None:
        examine(pdf, trust, document, path.name)
    document.notes.append("Only the PDF was checked. Give its folder to check the evidence too.")
    return document


def check_folder(folder: Path, trust: Trust, contents: Contents | None = None) -> Document:
    """`contents` saves hashing the files again, where the caller has just done it."""
    document, found = Document(folder.name, folder), contents or survey(folder)
    if REPORT not in found.hashes:
        why = found.unusable.get(REPORT, "is missing, so there is no signature")
        document.problems.append(Problem(REPORT, why, "unsigned"))
        return document
    if (pdf := _read(folder / REPORT, document)) is None:
        return document
    manifest, revision = examine(pdf, trust, document, REPORT)
    if manifest is None:
        return document
    expected = manifest.evidence | _earlier_revisions(folder, revision, found)
    expected[MANIFESTS[manifest.kind]] = hashlib.sha256(document.manifest).hexdigest()
    expected[REPORT] = document.report_sha256
    # An amendment that was cut short leaves a true copy of this report, and no more.
    if found.hashes.get(copy := revision_file(revision.number)) == document.report_sha256:
        expected[copy] = document.report_sha256
    since = "after signing" if document.signatures else "after the draft was made"
    comparison = compare(found, expected, since)
    document.files, document.file_count = comparison.matched, len(comparison.matched)
    document.problems += comparison.problems
    if revision.number > 1 and revision_file(1) in comparison.matched:
        with suppress(VerificationError):
            _note_own_work(document, name_of(read_issued(folder / revision_file(1)).signer.subject))
    certified = manifest.kind == "certificate" and not comparison.problems
    if certified and (fault := unfounded(document.manifest, folder)):
        document.problems.append(Problem(MANIFESTS[manifest.kind], fault))
    if comparison.litter:
        names = ", ".join(comparison.litter[:10]) + (" and more" if comparison.litter[10:] else "")
        document.notes.append(f"Ignored, as left by the computer and not evidence: {names}.")
    return document


def examine(
    pdf: bytes, trust: Trust, document: Document, name: str
) -> tuple[Manifest | None, Revision]:
    """Fill in `document` from the PDF alone."""
    document.report_sha256 = hashlib.sha256(pdf).hexdigest()
    try:
        reader = PdfFileReader(io.BytesIO(pdf))
        _check_signatures(pdf, reader, trust, document, name)
        revision, embedded = revision_in(reader), manifests_in(reader)
    except Exception:  # a PDF parser fails on damaged input in every way that there is
        damage = "is not a whole PDF" if pdf.rstrip()[-5:] != b"%%EOF" else "cannot be read"
        what = f"{damage}: it was changed, cut short or added to, so no signature holds"
        document.problems.append(Problem(name, what))
        return None, Revision()
    document.revision, document.amended_because = revision.number, revision.reason
    _note_own_work(document, revision.first_tester)
    check_signers(document, trust, name)
    if len(embedded) != 1:
        document.problems.append(Problem(name, "does not hold one trackproof record"))
        return None, revision
    [(record_name, document.manifest)] = embedded.items()
    return _check_manifest(record_name, document), revision


def _check_manifest(name: str, document: Document) -> Manifest | None:
    try:
        manifest = (Record if name == RESULTS else Manifest).model_validate_json(document.manifest)
    except ValidationError:
        manifest = None
    if manifest is None or MANIFESTS.get(manifest.kind) != name:
        what = "as embedded in the PDF is damaged, or was written by a later trackproof"
        document.problems.append(Problem(name, what))
        return None
    document.kind, document.run_id = manifest.kind, manifest.run_id
    document.simulated = manifest.simulated
    certificate = manifest.kind == "certificate"
    document.withdrawal = (
        certificate and json.loads(document.manifest).get("verdict") == "withdrawn"
    )
    if certificate and not document.withdrawal:
        document.notes.append(
            "A signature cannot show a later withdrawal. `trackproof certificate status` asks "
            "the archive whether a certificate still stands."
        )
    if isinstance(manifest, Record):
        document.verdict = manifest.verdict
        # Arithmetic on a stranger's numbers could be made to take for ever, and proves nothing.
        if any(each.sound for each in document.signatures):
            document.problems += [Problem(name, each) for each in disagreements(manifest)]
    if not manifest.simulated and any(each.throwaway for each in document.signatures):
        what = "is not simulated, yet a demonstration key signed it"
        document.problems.append(Problem(name, what, "untrusted"))
    return manifest


def _read(path: Path, document: Document) -> bytes | None:
    if path.stat().st_size > LARGEST_PDF:
        document.problems.append(Problem(path.name, "is over 256 MB, which no report is"))
        return None
    return path.read_bytes()


def _check_signatures(
    pdf: bytes, reader: PdfFileReader, trust: Trust, document: Document, name: str
) -> None:
    end = document.lasts_until = report_lasts_until(reader, trust.authorities)
    filing = trust.filing(document.report_sha256) if end and ends_soon(end) else None
    if end and filing and filing.seal and filing.seal.made <= end:
        document.seal = filing.seal
    lapsed = end is not None and end < now()
    sealed = document.seal.made if document.seal and lapsed else None
    document.signatures, faults = check_signatures(pdf, reader, trust.authorities, sealed)
    document.problems += [Problem(name, *fault) for fault in faults]
    if document.signatures:
        document.signature_sha256 = issued_in(reader).signature_sha256


def _note_own_work(document: Document, first_tester: str | None) -> None:
    approvers = [plain_name(each.name) for each in document.signatures[1:]]
    document.own_work |= plain_name(first_tester or "") in approvers


def _earlier_revisions(folder: Path, revision: Revision, found: Contents) -> dict[str, str]:
    """Each revision cites the hash of the one before, so the last signature covers them all."""
    cited = {}
    while revision.replaces_sha256:
        name = revision_file(revision.number - 1)
        cited[name] = revision.replaces_sha256
        if found.hashes.get(name) != cited[name]:
            # The chain is broken here. The older ones cannot be checked, but were not "added".
            older = {each for each in found.hashes if each.startswith("revisions/report-r")}
            return {each: found.hashes[each] for each in older} | cited
        try:
            revision = revision_in(PdfFileReader(io.BytesIO((folder / name).read_bytes())))
        except Exception:  # whatever this one cited is then reported as added
            break
    return cited
