"""The checks on each side of a signature: nothing unsound is signed, nor written once signed."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pydantic import ValidationError

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.archive.bag import DECLARATION, PAYLOAD
from trackproof.evidence.manifest import REPORT, Manifest
from trackproof.evidence.record import RESULTS, read_record
from trackproof.evidence.run_folder import alterations
from trackproof.evidence.signing import pades
from trackproof.evidence.signing.certificates import read_certificates, same_person
from trackproof.evidence.signing.identity import Identity
from trackproof.evidence.signing.layout import MANIFESTS, bears_signature, find_manifest
from trackproof.evidence.signing.settings import Settings
from trackproof.evidence.verification.document import check_folder, examine
from trackproof.evidence.verification.embedded import unfounded
from trackproof.evidence.verification.files import compare, survey
from trackproof.evidence.verification.findings import Document
from trackproof.evidence.verification.recompute import disagreements
from trackproof.safe_text import printable


def signable(folder: Path) -> Path:
    """The folder's manifest. A pack has to stay as it was registered."""
    for pack in (folder, folder.resolve().parent):
        if (pack / DECLARATION).is_file() and (pack / PAYLOAD).is_dir():
            cure = f"Copy {pack / PAYLOAD} elsewhere, sign the copy, and add that to the archive."
            raise InputError("is archived, and a pack never changes", file=folder, cure=cure)
    return find_manifest(folder)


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
        # A signer trusts their own authority, besides those of the laboratory.
        self._trust = [*read_certificates([*trust, *settings.trust()]), signer.chain[-1]]
        url = settings.timestamp_url()
        self._timestamping = pades.Timestamping(url, self._trust) if url else None
        signer.check_fitness()
        if signer.throwaway and not self._manifest().simulated:
            raise InputError(
                "the demonstration keys sign only simulated work",
                file=folder,
                cure="Make your own with `trackproof keys NAME`, and give it to --identity.",
            )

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

    def check_approvable(self, pdf: bytes) -> None:
        document = check_folder(self._folder, self._trust)
        self._refuse("does not verify, and cannot be approved", document.problems)
        if document.approved:
            raise InputError(
                f"is already approved, by {document.signatures[-1].name}",
                file=self._folder / REPORT,
                cure="To issue it again, use `trackproof sign --amend REASON`.",
            )
        if same_person(pades.first_signer(pdf), self._signer.chain[0]):
            raise InputError(
                f"is already signed by {self._signer.name}, who cannot also approve it",
                file=self._folder / REPORT,
                cure="Have someone else countersign it, with their own --identity.",
            )

    def check_amendable(self) -> Document:
        document = check_folder(self._folder, self._trust)
        # A report may need amending long after its signers' certificates have run out.
        faults = [each for each in document.problems if each.cause != "expired"]
        self._refuse("does not verify, and cannot be amended", faults)
        return document

    def sign(self, pdf: bytes, role: str, stamp: bytes) -> bytes:
        signed = pades.sign(pdf, role, self._signer, stamp, self._timestamping)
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
