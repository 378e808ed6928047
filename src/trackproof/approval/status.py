"""Whether a certificate still stands. A signed PDF cannot say so; only the archive can.

The answer comes from every pack ever added, and not from the latest of each document.
"""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from trackproof.approval.certificates import approval_in
from trackproof.approval.documents import Certificate
from trackproof.approval.filing import Office
from trackproof.approval.objections import amendments, trial_failures
from trackproof.evidence import verification
from trackproof.evidence.archive.index import Row, arrange
from trackproof.evidence.archive.register import digest
from trackproof.evidence.signing.layout import TYPE_REPORT
from trackproof.evidence.signing.people import People
from trackproof.evidence.signing.revisions import read_issued
from trackproof.evidence.verification import Document
from trackproof.reporting.text import day

State = Literal["in force", "in doubt", "withdrawn", "superseded", "not yet in force", "unknown"]


@dataclass(frozen=True)
class Status:
    state: State
    why: str = ""
    notes: Sequence[str] = ()

    def __str__(self) -> str:
        return f"{self.state} {self.why}".strip()


def ending(document: Document, office: Office) -> Status | None:
    """How the certificate was ended, if it was."""
    return _ended(list(_sequels(approval_in(document), office.history(), office)))


def status(document: Document, office: Office) -> Status:
    certificate, history = approval_in(document), office.history()
    sequels = list(_sequels(certificate, history, office))
    if ended := _ended(sequels):
        return ended
    filed = arrange([row for row in history if row["run_id"] == document.run_id], every_pack=True)
    if why := _why_unknown(document, filed, office):
        return Status("unknown", f"because {why}")
    current = office.find(str(office.pack(filed[-1])), "certificate")
    amended = f"revision {current.revision}, which says: {current.amended_because}"
    if not current.approved:
        what = f" of {amended}" if current.amended_because else ""
        if current.own_work:
            what += " (its approver is the one who first issued it)"
        return Status("not yet in force", f"because the archive holds no countersigned copy{what}")
    notes = [f"It now stands as {amended}"] if current.amended_because else []
    notes += {f"{each.run_id} will supersede it once countersigned." for each, _ in sequels}
    notes += [*certificate.trial_remarks, *current.ageing]
    if doubts := list(_doubts(certificate, current, history, office)):
        cure = "Withdraw the certificate, or supersede it with one that takes this into account."
        return Status("in doubt", f"because {'; and '.join(doubts)}", [*notes, cure])
    return Status("in force", notes=notes)


def _why_unknown(document: Document, filed: Sequence[Row], office: Office) -> str | None:
    if office.archive and not office.begun():
        return f"there is no archive in {office.archive}. If it is on a shared disk, connect that"
    if not filed:
        return "it is not in the archive, where a withdrawal would be recorded"
    if any(row["record_sha256"] != digest(document.manifest) for row in filed):
        return "the archive holds another certificate of that number"
    if document.revision > (latest := filed[-1]["revision"]):
        return f"its revision {document.revision} is not in the archive"
    rivals = {office.issued(row).signature_sha256 for row in filed if row["revision"] == latest}
    if document.revision == latest:
        rivals.add(document.signature_sha256)
    return f"there are different revisions of it numbered {latest}" if len(rivals) > 1 else None


def _doubts(
    certificate: Certificate, signed: Document, history: Sequence[Row], office: Office
) -> Iterator[str]:
    assert signed.folder
    report = signed.folder / TYPE_REPORT
    yield from amendments(certificate.report.run_id, read_issued(report), history, office)
    answered = certificate.trials_answered
    yield from trial_failures(certificate.item, certificate.simulated, history, answered)
    if office.trust.people != People():
        for each in verification.verify(report, office.trust).problems:
            if each.cause == "distrusted":
                yield f"of its type test's report: {each.what}"


def _sequels(
    certificate: Certificate, history: Sequence[Row], office: Office
) -> Iterator[tuple[Certificate, Row]]:
    """Every pack that would end it. All are read, so that a damaged notice cannot be overlooked.

    Each was verified when it was added. Nothing that befalls its keys later undoes it.
    """
    for row in history:
        if row["kind"] == "certificate":
            other = office.record(row, Certificate)
            # Anyone may have the demonstration keys, so a specimen never ends a real certificate.
            alike = other.simulated == certificate.simulated
            if alike and other.ends and other.ends.run_id == certificate.run_id:
                yield other, row


def _ended(sequels: Sequence[tuple[Certificate, Row]]) -> Status | None:
    # A withdrawal errs on the safe side, so it needs only one signature to take effect.
    for notice, row in sequels:
        if notice.verdict == "withdrawn":
            return Status("withdrawn", _by(notice, row))
    for successor, row in sequels:
        if row["approved"]:
            return Status("superseded", _by(successor, row))
    return None


def _by(ending: Certificate, row: Row) -> str:
    archived = datetime.date.fromisoformat(row["added"][:10])
    return f"by {ending.run_id}, archived on {day(archived)}. Reason: {ending.reason}"
