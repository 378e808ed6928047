"""Finds approval documents, in a folder or by their number in the archive, and numbers new ones."""

import datetime
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.approval.documents import Citation, M, parse
from trackproof.errors import InputError, VerificationError
from trackproof.evidence import verification
from trackproof.evidence.archive.bag import PAYLOAD
from trackproof.evidence.archive.index import Query, Row, read_rows, search
from trackproof.evidence.archive.register import digest
from trackproof.evidence.archive.wholeness import RegisterCopy, read_whole_register
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.os_clutter import is_vacant
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.evidence.signing.settings import Settings
from trackproof.evidence.verification import Document
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.evidence.signing.revisions import Issued


class Office:
    """A laboratory's workspace, the authorities that it trusts, and its archive if it has one."""

    def __init__(self, workspace: Workspace, trust: Sequence[Path], archive: Path | None) -> None:
        self.workspace, self.settings = workspace, Settings(workspace)
        self.archive = archive or self.settings.archive()
        self.trust = self.settings.trust(trust, self.archive)
        if archive and not archive.is_dir():
            raise InputError("is no folder", file=archive, cure="Give --archive the archive.")

    def rows(self, query: Query | None = None) -> list[Row]:
        return search(archive, query or Query()) if (archive := self.begun()) else []

    def history(self) -> list[Row]:
        """Every pack, in the order of adding, from an archive that is shown to be whole."""
        if not (archive := self.begun()):
            return []
        return read_rows(archive, read_whole_register(archive, self.trust.workspace))

    def begun(self) -> Path | None:
        """The archive, unless there is none yet."""
        if not self.archive:
            return None
        RegisterCopy(self.trust.workspace, self.archive).refuse_if_gone(self.archive)
        return self.archive if self.archive.is_dir() and not is_vacant(self.archive) else None

    def pack(self, row: Row) -> Path:
        assert self.archive
        return self.archive / str(row["pack"])

    def issued(self, row: Row) -> "Issued":
        from trackproof.evidence.signing.revisions import read_issued  # pyHanko is slow to import

        return read_issued(self.pack(row) / PAYLOAD / REPORT, row["report_sha256"])

    def record(self, row: Row, model: type[M]) -> M:
        """A pack's record, as it was when it was added."""
        path = self.pack(row) / PAYLOAD / MANIFESTS[row["kind"]]
        content = path.read_bytes() if path.is_file() else b""
        if digest(content) != row["record_sha256"]:
            raise VerificationError(
                f"{path} is missing or changed, so a withdrawal or a failure could be missed\n"
                "  Restore it from a backup. `trackproof archive verify` says more."
            )
        return parse(model, content, path)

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
