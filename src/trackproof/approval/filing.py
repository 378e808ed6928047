"""Finds approval documents, in a folder or by their number in the archive, and numbers new ones."""

import datetime
import secrets
from collections.abc import Sequence
from pathlib import Path

from trackproof.approval.documents import Citation
from trackproof.errors import InputError
from trackproof.evidence import verification
from trackproof.evidence.archive.index import Query, Row, search
from trackproof.evidence.signing.settings import Settings
from trackproof.evidence.verification import Document
from trackproof.safe_text import printable
from trackproof.workspace import Workspace


class Office:
    """A laboratory's workspace, the authorities that it trusts, and its archive if it has one."""

    def __init__(self, workspace: Workspace, trust: Sequence[Path], archive: Path | None) -> None:
        self.workspace, self.settings = workspace, Settings(workspace)
        self.trust = self.settings.trust(trust)
        self.archive = archive or self.settings.archive()
        if archive and not archive.is_dir():
            raise InputError("is no folder", file=archive, cure="Give --archive the archive.")

    def rows(self, query: Query | None = None) -> list[Row]:
        known = self.archive and self.archive.is_dir()
        return search(self.archive, query or Query()) if self.archive and known else []

    def find(self, name: str, *kinds: str, though_expired: bool = False) -> Document:
        """A verified document with its evidence: a folder, a pack, or a number in the archive."""
        document = self.find_report(name, *kinds, though_expired=though_expired)
        if document.folder is None:
            cure = "Give the folder of one report, so that its evidence is checked too."
            raise InputError("is not a signed folder", file=name, cure=cure)
        return document

    def find_report(self, name: str, *kinds: str, though_expired: bool = False) -> Document:
        """As `find`, but a lone PDF will do."""
        path = Path(name)
        if not path.exists():
            if not (self.archive and name.strip() and (rows := self.rows(Query(run_id=name)))):
                problem = f"'{printable(name)}' is neither a folder nor a number in the archive"
                raise InputError(problem, cure="`trackproof archive list` shows the numbers.")
            path = self.archive / rows[0]["pack"]
        document = verification.require(path, self.trust, though_expired=though_expired)
        if document.kind not in kinds:
            raise InputError(f"holds a {document.kind}, not a {' or a '.join(kinds)}", file=path)
        return document


def new_number(prefix: str) -> str:
    return f"{prefix}-{datetime.date.today():%Y%m%d}-{secrets.token_hex(4)}"


def cite(document: Document) -> Citation:
    names = {each.role: each.name for each in document.signatures}
    return Citation(
        run_id=document.run_id,
        revision=document.revision,
        report_sha256=document.report_sha256,
        tester=names["tester"],
        approver=names.get("approver"),
    )
