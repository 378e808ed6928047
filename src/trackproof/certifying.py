"""Issues, supersedes and withdraws certificates, and asks whether one stands."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from trackproof.approval import certificates
from trackproof.approval.documents import Certificate
from trackproof.approval.filing import Office
from trackproof.approval.status import Status, ending, status
from trackproof.errors import InputError, TrackproofError, VerificationError
from trackproof.evidence.archive import adding
from trackproof.evidence.archive.index import Query
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.signing.layout import TYPE_REPORT
from trackproof.evidence.verification import Document
from trackproof.evidence.verification.reminders import reminders
from trackproof.issuing import file_document
from trackproof.safe_text import printable


class Filed(NamedTuple):
    certificate: Certificate
    signed: bool
    unfinished: str | None = None
    """Why a withdrawal cannot be relied on to have taken effect."""


class Standing(NamedTuple):
    certificate: Certificate
    status: Status
    warnings: list[str]


def issue(
    office: Office,
    run: str,
    out: Path,
    identity: str | None,
    conditions: Sequence[str] = (),
    answers: Mapping[str, str] | None = None,
) -> Filed:
    """`answers` says, by its number, why each failed field trial no longer applies."""
    test = office.find(run, "run")
    new = certificates.certificate(test, office, conditions, answers or {})
    return _file(office, new, test, out, identity)


def supersede(
    office: Office,
    name: str,
    run: str,
    reason: str,
    out: Path,
    identity: str | None,
    conditions: Sequence[str] | None = None,
    answers: Mapping[str, str] | None = None,
) -> Filed:
    old, test = _find(office, name), office.find(run, "run")
    _refuse_if_ended(old, office)
    new = certificates.superseding(old, test, office, conditions, answers or {}, reason)
    return _file(office, new, test, out, identity)


def withdraw(office: Office, name: str, reason: str, out: Path, identity: str | None) -> Filed:
    """Once signed, the notice goes straight into the archive."""
    old = _find(office, name)
    with suppress(VerificationError):  # a damaged archive must not hold up a withdrawal
        _refuse_if_ended(old, office)
    notice = certificates.withdrawal(old, reason)
    if not file_document(office, notice, out, identity, {}):
        return Filed(notice, False, "the notice is a draft. Sign it, and `archive add` it")
    try:
        archive = office.settings.required_archive(office.archive)
        adding.add(out, archive, office.trust, may_start=False)
        held = office.rows(Query(run_id=old.run_id))
    except (TrackproofError, OSError) as error:
        return Filed(notice, True, f"the notice has still to be given to `archive add`.\n{error}")
    elsewhere = (
        f"the notice is in {archive}, but the certificate is not. If another archive holds the "
        "certificate, give the notice to `archive add` there too"
    )
    return Filed(notice, True, None if held else elsewhere)


def standing(office: Office, name: str) -> Standing:
    archive = office.settings.required_archive(office.archive)
    history = office.history()  # first, as an archive that is not whole may not know the number
    document = _find(office, name)
    found = status(document, office)
    warnings = reminders(archive, office.trust) if history else []
    return Standing(certificates.approval_in(document), found, warnings)


def _find(office: Office, name: str) -> Document:
    # An approval may have to be ended long after its signers have left, or their keys run out.
    return office.find_report(name, "certificate", though_expired=True)


def _refuse_if_ended(document: Document, office: Office) -> None:
    if ended := ending(document, office):
        raise InputError(printable(f"{document.run_id} is already {ended}"))


def _file(
    office: Office, new: Certificate, test: Document, out: Path, identity: str | None
) -> Filed:
    assert test.folder
    copies = {TYPE_REPORT: (test.folder / REPORT).read_bytes()}
    return Filed(new, file_document(office, new, out, identity, copies))
