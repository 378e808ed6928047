"""Whether a certificate still stands. A signed PDF cannot say so; only the archive can."""

from dataclasses import dataclass
from typing import Literal

from trackproof.approval.certificates import approval_in
from trackproof.approval.documents import Certificate, parse
from trackproof.approval.filing import Office
from trackproof.errors import VerificationError
from trackproof.evidence.archive.bag import PAYLOAD
from trackproof.evidence.archive.index import Query
from trackproof.evidence.archive.register import digest
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.evidence.verification import Document
from trackproof.reporting.text import day

State = Literal["in force", "withdrawn", "superseded", "not yet in force", "unknown"]


@dataclass(frozen=True)
class Status:
    state: State
    why: str = ""

    def __str__(self) -> str:
        return f"{self.state} {self.why}".strip()


def ending(document: Document, office: Office) -> Status | None:
    """How the certificate was ended, if it was."""
    endings = _endings(approval_in(document), office)
    # A withdrawal errs on the safe side, so it needs only one signature to take effect.
    for notice, signed in endings:
        if notice.verdict == "withdrawn":
            return Status("withdrawn", _by(notice, signed))
    for successor, signed in endings:
        if any(each.role == "approver" for each in signed.signatures):
            return Status("superseded", _by(successor, signed))
    return None


def status(document: Document, office: Office) -> Status:
    if ended := ending(document, office):
        return ended
    filed = office.rows(Query(run_id=document.run_id))
    if not (filed and office.archive):
        return Status(
            "unknown", "because it is not in the archive, where a withdrawal would be recorded"
        )
    if filed[0]["record_sha256"] != digest(document.manifest):
        return Status("unknown", "because the archive holds another certificate of that number")
    if not office.find(str(office.archive / filed[0]["pack"]), "certificate").approved:
        return Status("not yet in force", "because the archive holds no countersigned copy")
    return Status("in force")


def _endings(certificate: Certificate, office: Office) -> list[tuple[Certificate, Document]]:
    """Every certificate in the archive is read, so that a damaged notice cannot be overlooked."""
    found = []
    for row in office.rows():
        if row["kind"] != "certificate" or not office.archive:
            continue
        pack = office.archive / row["pack"]
        path = pack / PAYLOAD / MANIFESTS["certificate"]
        content = path.read_bytes() if path.is_file() else b""
        if digest(content) != row["record_sha256"]:
            raise VerificationError(
                f"{path} is missing or changed, so a withdrawal could be missed\n"
                "  Restore it from a backup. `trackproof archive verify` says more."
            )
        other = parse(Certificate, content, path)
        # Anyone may have the demonstration keys, so a specimen never ends a real certificate.
        alike = other.simulated == certificate.simulated
        if alike and other.ends and other.ends.run_id == certificate.run_id:
            found.append((other, office.find(str(pack), "certificate", though_expired=True)))
    return found


def _by(ending: Certificate, signed: Document) -> str:
    time = signed.signatures[-1 if ending.verdict == "type-approved" else 0].signed_at
    when = f" on {day(time.astimezone())}" if time else ""
    return f"by {ending.run_id}{when}. Reason: {ending.reason}"
