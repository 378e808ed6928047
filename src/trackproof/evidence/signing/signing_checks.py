"""The checks on each side of a signature: nothing unsound is signed, nor written once signed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from asn1crypto.x509 import Certificate
from pydantic import ValidationError

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.bag import DECLARATION, PAYLOAD
from trackproof.evidence.manifest import REPORT, Manifest
from trackproof.evidence.record import RESULTS, read_record
from trackproof.evidence.run_folder import alterations
from trackproof.evidence.signing import pades
from trackproof.evidence.signing.certificates import now, same_person
from trackproof.evidence.signing.identity import Identity
from trackproof.evidence.signing.layout import (
    MANIFESTS,
    bears_signature,
    find_manifest,
    revision_file,
)
from trackproof.evidence.signing.revisions import read_issued
from trackproof.evidence.signing.revocation import check_not_revoked
from trackproof.evidence.signing.settings import Settings, Trusted
from trackproof.evidence.signing.timestamps import TimestampServer
from trackproof.evidence.verification.document import check_folder, examine
from trackproof.evidence.verification.embedded import unfounded
from trackproof.evidence.verification.files import compare, survey
from trackproof.evidence.verification.findings import LAPSED, Document
from trackproof.evidence.verification.recompute import disagreements
from trackproof.evidence.verification.seal_chain import read_trust
from trackproof.safe_text import printable


def signable(folder: Path) -> Path:
    """The folder's manifest. Call this before anyone types a passphrase."""
    for pack in (folder, folder.resolve().parent):
        if (pack / DECLARATION).is_file() and (pack / PAYLOAD).is_dir():
            cure = f"Copy {pack / PAYLOAD} elsewhere, sign the copy, and add that to the archive."
            raise InputError("is archived, and a pack never changes", file=folder, cure=cure)
    manifest = find_manifest(folder)
    if (report := folder / REPORT).is_file() and disk.is_held(report):
        cure = "Close it there, and try again. Nothing was signed."
        raise InputError("is open in another program, such as a PDF viewer", file=report, cure=cure)
    return manifest


def awaits_approval_of(folder: Path, signer: Identity) -> bool:
    """True if somebody else has signed the report as its tester."""
    try:
        return not same_person(read_issued(folder / REPORT).signer, signer.chain[0])
    except VerificationError:
        return False


class SigningChecks:
    """One person signing one folder's report."""

    def __init__(
        self, folder: Path, signer: Identity, settings: Settings, trust: Sequence[Path]
    ) -> None:
        self._folder, self._signer = folder, signer
        self._manifest_file = signable(folder)
        self._content = self._manifest_file.read_bytes()
        self.signed = self._signed_report()
        """The report as it stands, if someone has signed it."""
        laboratory = read_trust(
            settings.trust([*trust, *settings.trust()], Trusted.of(trust).archive)
        )
        # A signer trusts their own authority, besides those of the laboratory.
        authorities = [*laboratory.authorities, signer.chain[-1]]
        self._trust = replace(laboratory, authorities=authorities)
        url = settings.timestamp_url()
        self._server = TimestampServer(url, authorities) if url else None
        signer.check_fitness(laboratory.people)
        if signer.throwaway and not self._manifest().simulated:
            raise InputError(
                "the demonstration keys sign only simulated work",
                file=folder,
                cure="Make your own with `trackproof keys NAME`, and give it to --identity.",
            )

    @property
    def warnings(self) -> list[str]:
        return self._server.warnings if self._server else []

    def check_unaltered(self) -> None:
        """Before the first signature, it is the journal that vouches for a run."""
        found, name = survey(self._folder), self._manifest_file.name
        for own in (REPORT, name):
            found.hashes.pop(own, None)
        files = compare(found, self._manifest().evidence, "after the record was written")
        faults = [str(each) for each in files.problems]
        if name == RESULTS and not faults:
            faults = alterations(self._folder) or disagreements(read_record(self._folder))
        certified = name == MANIFESTS["certificate"] and not faults
        if certified and (fault := unfounded(self._content, self._folder)):
            faults.append(f"{name}: {fault}")
        self._refuse("has been altered, and cannot be signed", faults)

    def check_approvable(self) -> None:
        document, signer = check_folder(self._folder, self._trust), self._signer
        self._refuse("does not verify, and cannot be approved", document.problems)
        someone_else = "Have someone else countersign it, with their own --identity."
        if len(document.signatures) > 1:
            problem = f"is already approved, by {document.signatures[-1].name}"
            cure = "To issue it again, use `trackproof sign --amend REASON`."
        elif same_person(read_issued(self._folder / REPORT).signer, signer.chain[0]):
            problem = f"is already signed by {signer.name}, who cannot also approve it"
            cure = someone_else
        elif same_person(self.first_tester(document), signer.chain[0]):
            problem = f"was first signed by {signer.name}, who cannot approve any revision of it"
            cure = f"{someone_else} Or amend it again yourself, and have that countersigned."
        elif not self._trust.people.may_approve(signer.name, signer.fingerprint, now()):
            problem = f"cannot be approved by {signer.name}, who is not one of the approvers"
            cure = "signing.approvers in laboratory.yaml lists who may."
        else:
            return
        raise InputError(problem, file=self._folder / REPORT, cure=cure)

    def check_amendable(self) -> Document:
        document = check_folder(self._folder, self._trust)
        # A report may need amending long after its signers have left, or their keys run out.
        faults = [each for each in document.problems if each.cause not in LAPSED]
        self._refuse("does not verify, and cannot be amended", faults)
        return document

    def first_tester(self, document: Document) -> Certificate:
        first = revision_file(1) if document.revision > 1 else REPORT
        return read_issued(self._folder / first).signer

    def sign(self, pdf: bytes, role: str, stamp: bytes) -> bytes:
        check_not_revoked(self._signer, self._trust.authorities)
        signed = pades.sign(pdf, role, self._signer, stamp, self._server)
        result = Document(REPORT)
        examine(signed, self._trust, result, REPORT)
        if not result.problems and result.manifest != self._content:
            self._refuse("changed while it was being signed", [self._manifest_file.name])
        self._refuse("was left as it was, since the signature would not verify", result.problems)
        if self._signed_report() != self.signed:
            cure = "Nothing was written. Look at it with `trackproof verify`, then try again."
            raise InputError("someone else signed it just now", file=self._folder, cure=cure)
        return signed

    def _manifest(self) -> Manifest:
        try:
            return Manifest.model_validate_json(self._content)
        except ValidationError as error:
            problem = "is damaged, or was written by a later trackproof"
            cure = "Restore it from a copy."
            raise InputError(problem, file=self._manifest_file, cure=cure) from error

    def _signed_report(self) -> bytes | None:
        report = self._folder / REPORT
        pdf = report.read_bytes() if report.is_file() else b""
        return pdf if bears_signature(pdf) else None

    def _refuse(self, why: str, faults: Iterable[object]) -> None:
        if lines := "".join(f"\n  {printable(str(each))}" for each in faults):
            raise VerificationError(f"{self._folder} {why}:{lines}")
