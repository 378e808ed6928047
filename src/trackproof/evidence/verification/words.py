"""A verification in plain words, and as JSON."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from trackproof.evidence.verification.findings import Document, Signature, Verification
from trackproof.safe_text import printable

_KINDS = {
    "run": "Test report",
    "tender": "Tender evaluation",
    "certificate": "Certificate",
    "batch": "Batch summary",
}


def in_words(verification: Verification, *, brief: bool = False) -> str:
    """With `brief`, only the documents that have something wrong are described."""
    lines = []
    for document in verification.documents:
        if document.problems or not brief:
            lines += [*_document(document), ""]
    lines += [f"PROBLEM  {each}" for each in verification.own_problems]
    lines += verification.notes
    if verification.head:
        lines.append(f"Head of the register: {verification.head}")
    lines += [f"Warning: {each}" for each in verification.warnings]
    lines.append(_conclusion(verification))
    return "\n".join(map(printable, lines))


def _document(document: Document) -> Iterator[str]:
    title = f"{_KINDS.get(document.kind)} {document.run_id}, revision {document.revision}"
    yield f"{title} ({document.name})" if document.kind else document.name
    if document.amended_because:
        yield f"  Amended because: {document.amended_because}"
    if document.simulated:
        yield "  SIMULATED: it is no evidence about real equipment."
    elif document.kind and not document.problems:
        yield "  Not simulated."
    if document.verdict:
        basis = "as it claims" if document.problems else "recomputed from the readings"
        yield f"  Verdict: {document.verdict} ({basis})."
    for signature in document.signatures:
        yield from _signature(signature)
    if not document.problems:
        yield f"  {_approval(document)}"
        if document.file_count:
            yield f"  All {document.file_count} files are as they were signed."
    yield from (f"  {note}" for note in document.ageing + document.notes)
    yield from (f"  PROBLEM  {each}" for each in document.problems)


def _approval(document: Document) -> str:
    if document.withdrawal:
        return "This is a notice of withdrawal, which needs only one signature."
    if document.own_work:
        return "NOT APPROVED: its approver is the tester who signed revision 1."
    if document.approved:
        return "The report is approved for issue."
    return "NOT APPROVED: nobody has countersigned it."


def _signature(signature: Signature) -> Iterator[str]:
    who = ", ".join(filter(None, (signature.name, signature.organisation)))
    if not signature.sound:
        yield f"  The {signature.role}'s signature, in the name of {who}, DOES NOT HOLD."
        return
    when = "at an unknown time"
    if signature.signed_at:
        clock = "timestamped" if signature.timestamped else "by the signer's own clock"
        when = f"on {signature.signed_at:%Y-%m-%d at %H:%M %z} ({clock})"
    yield f"  Signed as {signature.role} by {who}"
    yield f"    {when}; certificate from {signature.authority}."
    if signature.throwaway:
        yield "    DEMONSTRATION KEY: it has no passphrase, and speaks for no laboratory."


def _conclusion(verification: Verification) -> str:
    if count := len(verification.problems):
        return f"NOT VERIFIED: {count} problem{'s' * (count > 1)}."
    return "VERIFIED: nothing has changed since signing."


def as_data(verification: Verification) -> dict[str, Any]:
    return {
        "format": 1,
        "verified": verification.ok,
        "head": verification.head,
        "problems": [each._asdict() for each in verification.problems],
        "notes": verification.notes,
        "warnings": verification.warnings,
        "documents": [_document_data(each) for each in verification.documents],
    }


def _document_data(document: Document) -> dict[str, Any]:
    plain = ("name", "kind", "run_id", "simulated", "verdict", "approved", "revision")
    return {key: getattr(document, key) for key in (*plain, "amended_because", "report_sha256")} | {
        "signatures": [
            dataclasses.asdict(each) | {"signed_at": each.signed_at and each.signed_at.isoformat()}
            for each in document.signatures
        ],
        "files": document.file_count,
        "problems": [each._asdict() for each in document.problems],
        "notes": document.ageing + document.notes,
    }
