"""Where approval documents are found, and how a new one is put on file."""

import datetime
import secrets
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from trackproof import __version__, issuing
from trackproof.approval.documents import Citation
from trackproof.errors import InputError
from trackproof.evidence import verification
from trackproof.evidence.archive.index import Query, Row, search
from trackproof.evidence.manifest import Issuer, Manifest, sha256, write_atomically
from trackproof.evidence.os_clutter import is_vacant
from trackproof.evidence.printable import printable
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.evidence.signing.settings import Settings
from trackproof.evidence.verification import Document
from trackproof.inputs.yaml.reader import relative_path
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.workspace import LABORATORY_FILE, Workspace


class Office:
    """A laboratory's workspace, the authorities that it trusts, and its archive if it has one."""

    def __init__(self, workspace: Workspace, trust: Sequence[Path], archive: Path | None) -> None:
        self.workspace, self._settings = workspace, Settings(workspace)
        self.trust = self._settings.trust(trust)
        self.archive = archive or self._settings.archive()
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

    def file(
        self, manifest: Manifest, out: Path, identity: str | None, copies: Mapping[str, bytes]
    ) -> bool:
        """Write the folder whole or not at all. It is signed if anyone is named to sign."""
        if not is_vacant(out):
            raise InputError("is not empty", file=out, cure="Give --out a new folder.")
        refuse_within_evidence(out)
        signer = issuing.load_signer(identity, self.workspace)
        laboratory, files = self._settings.laboratory, dict(copies)
        manifest.laboratory = Issuer(**laboratory.model_dump(include=set(Issuer.model_fields)))
        if laboratory.logo:
            from trackproof.reporting.pdf.pictures import read_logo

            logo = relative_path(self._settings.root / LABORATORY_FILE, laboratory.logo)
            manifest.laboratory.logo, files["logo.png"] = "logo.png", read_logo(logo)
        manifest.software = {"trackproof": __version__}
        made = not out.exists()
        out.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                (out / name).parent.mkdir(parents=True, exist_ok=True)
                write_atomically(out / name, content)
                manifest.evidence[name] = sha256(out / name)
            content = manifest.model_dump_json(indent=1).encode()
            write_atomically(out / MANIFESTS[manifest.kind], content)
            if signer:
                issuing.sign(out, self.workspace, signer, trust=self.trust, new=True)
            else:
                issuing.draft(out, self.workspace, new=True)
        except BaseException:
            shutil.rmtree(out, ignore_errors=True)
            if not made:
                out.mkdir(exist_ok=True)
            raise
        return signer is not None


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
