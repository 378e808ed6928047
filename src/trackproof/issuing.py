"""Issues a folder's report: as a draft, signed by a tester, countersigned, or amended."""

import datetime
import hashlib
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof import __version__
from trackproof.errors import InputError, VerificationError
from trackproof.evidence.disk import write_atomically
from trackproof.evidence.manifest import REPORT, Issuer, Manifest, sha256
from trackproof.evidence.os_clutter import is_vacant
from trackproof.evidence.signing.layout import (
    MANIFESTS,
    Revision,
    bears_signature,
    find_manifest,
    revision_file,
)
from trackproof.evidence.signing.settings import Settings
from trackproof.inputs.yaml.reader import relative_path
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.reporting.pdf.issue import Amendment, Issue, Rendered
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import printable
from trackproof.workspace import LABORATORY_FILE, Workspace

if TYPE_CHECKING:
    from trackproof.approval.filing import Office
    from trackproof.evidence.signing.identity import Identity

# pyHanko and WeasyPrint are slow to import, so each is loaded only by the step that needs it.
LONGEST_REASON = 2000
Warn = Callable[[str], object]


def print_warning(text: str) -> None:
    print(f"Warning: {printable(text)}", file=sys.stderr)


def is_signed(folder: Path) -> bool:
    report = folder / REPORT
    return report.is_file() and bears_signature(report.read_bytes())


def load_signer(
    identity: str | None, workspace: Workspace, warn: Warn = print_warning
) -> "Identity | None":
    """Unlock an identity and check that it is fit, or give None if none is named anywhere."""
    settings = Settings(workspace)
    if (source := settings.identity(identity)) is None:
        return None
    settings.timestamp_url()  # a mistake in it should show before a long run, not after
    if isinstance(source, Path):
        from trackproof.evidence.signing.identity import load_file

        signer = load_file(source)
    else:
        from trackproof.evidence.signing.token import load_token

        signer = load_token(source)
    signer.check_fitness(settings.people())
    check_printable(f"{signer.name} {signer.organisation}", file=signer.source)
    for each in signer.warnings:
        warn(each)
    return signer


def throwaway_identity(folder: Path) -> "Identity":
    """The demo's tester. Its keys, an approver's and `ca.pem` are kept in the folder."""
    from trackproof.evidence.signing.authority import throwaway
    from trackproof.evidence.signing.identity import load_file

    return load_file(throwaway(folder))


def draft(folder: Path, workspace: Workspace, *, new: bool = False) -> Path:
    """`new` says that the caller has only just written the folder, so it has no draft to match."""
    _refuse_if_signed(folder)
    if not new:
        _refuse_if_edited(folder)
    pdf = _render(folder, workspace, Issue(datetime.date.today())).pdf
    _refuse_if_signed(folder)
    write_atomically(folder / REPORT, pdf)
    return folder / REPORT


def sign(
    folder: Path,
    workspace: Workspace,
    signer: "Identity",
    *,
    trust: Sequence[Path] = (),
    new: bool = False,
    warn: Warn = print_warning,
) -> Path:
    """Sign as the tester or, once a tester has signed, countersign as the approver."""
    from trackproof.evidence.signing.signing_checks import SigningChecks

    checks = SigningChecks(folder, signer, Settings(workspace), trust)
    if checks.signed is None:
        checks.check_unaltered()
        if not new:
            _refuse_if_edited(folder)
        role, pdf = "tester", _prepared(folder, workspace, Revision())
    else:
        checks.check_approvable()
        role, pdf = "approver", checks.signed
    write_atomically(folder / REPORT, checks.sign(pdf, role, _stamp(pdf, role, signer)))
    for each in checks.warnings:
        warn(each)
    return folder / REPORT


def amend(
    folder: Path,
    workspace: Workspace,
    signer: "Identity",
    reason: str,
    *,
    trust: Sequence[Path] = (),
    warn: Warn = print_warning,
) -> Path:
    """Issue the next revision, signed by its tester and not yet approved. The old one stays."""
    from trackproof.evidence.signing.certificates import name_of
    from trackproof.evidence.signing.signing_checks import SigningChecks

    if not 0 < len(reason := " ".join(reason.split())) <= LONGEST_REASON:
        raise InputError(f"an amendment needs a reason, of at most {LONGEST_REASON} characters")
    check_printable(reason, file="--amend")
    checks = SigningChecks(folder, signer, Settings(workspace), trust)
    if (old := checks.signed) is None:
        cure = "Sign it without --amend."
        raise InputError("has no signed report to amend", file=folder, cure=cure)
    document = checks.check_amendable()
    number, first_tester = document.revision, name_of(checks.first_tester(document).subject)
    revision = Revision(number + 1, hashlib.sha256(old).hexdigest(), reason, first_tester)
    pdf = _prepared(folder, workspace, revision)
    pdf = checks.sign(pdf, "tester", _stamp(pdf, "tester", signer))
    kept = folder / revision_file(number)
    kept.parent.mkdir(exist_ok=True)
    write_atomically(kept, old)
    write_atomically(folder / REPORT, pdf)
    for each in checks.warnings:
        warn(each)
    if first_tester != signer.name:
        warn(f"neither {signer.name} nor {first_tester}, who first signed it, can approve it now.")
    return folder / REPORT


def file_document(
    office: "Office",
    manifest: Manifest,
    out: Path,
    identity: str | None,
    copies: Mapping[str, bytes | Path],
) -> bool:
    """Write the folder whole or not at all. It is signed if anyone is named to sign."""
    if not is_vacant(out):
        raise InputError("is not empty", file=out, cure="Give --out a new folder.")
    refuse_within_evidence(out)
    signer = load_signer(identity, office.workspace)
    laboratory, files = office.settings.laboratory, dict(copies)
    manifest.laboratory = Issuer(**laboratory.model_dump(include=set(Issuer.model_fields)))
    if laboratory.logo:
        from trackproof.reporting.pdf.pictures import read_logo

        logo = relative_path(office.settings.root / LABORATORY_FILE, laboratory.logo)
        manifest.laboratory.logo, files["logo.png"] = "logo.png", read_logo(logo)
    manifest.software = {"trackproof": __version__}
    made = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    try:
        for name, source in files.items():
            content = source.read_bytes() if isinstance(source, Path) else source
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(out / name, content)
            manifest.evidence[name] = sha256(out / name)
        content = manifest.model_dump_json(indent=1).encode()
        write_atomically(out / MANIFESTS[manifest.kind], content)
        if signer:
            sign(out, office.workspace, signer, trust=office.trust, new=True)
        else:
            draft(out, office.workspace, new=True)
    except BaseException:
        shutil.rmtree(out, ignore_errors=True)
        if not made:
            out.mkdir(exist_ok=True)
        raise
    return signer is not None


def _refuse_if_signed(folder: Path) -> None:
    if is_signed(folder):
        raise InputError(
            "is signed, and a signed report is never written over",
            file=folder / REPORT,
            cure="To issue it again, use `trackproof sign --amend REASON`; the old one is kept.",
        )


def _refuse_if_edited(folder: Path) -> None:
    if (manifest := find_manifest(folder)).name == MANIFESTS["run"]:
        return
    from trackproof.evidence.verification.embedded import matches_draft

    if not matches_draft(manifest):
        raise VerificationError(
            f"{manifest} was changed after the draft was made, or the draft is gone\n"
            "  Repeat the command that made it, with a new --out."
        )


def _render(folder: Path, workspace: Workspace, issue: Issue) -> Rendered:
    manifest = find_manifest(folder).name
    if manifest == MANIFESTS["run"]:
        from trackproof.reporting.run.report import render
    elif manifest == MANIFESTS["tender"]:
        from trackproof.tender.paper.report import render
    elif manifest == MANIFESTS["certificate"]:
        from trackproof.approval.certificate_report import render
    else:
        from trackproof.approval.batch_report import render
    return render(folder, workspace, issue)


def _prepared(folder: Path, workspace: Workspace, revision: Revision) -> bytes:
    from trackproof.evidence.signing.pades import prepare

    amendment = None
    if revision.replaces_sha256 and revision.reason:
        amendment = Amendment(revision.replaces_sha256, revision.reason)
    issue = Issue(datetime.date.today(), False, revision.number, amendment)
    rendered = _render(folder, workspace, issue)
    places = {str(role): box for role, box in rendered.signature_boxes.items()}
    return prepare(rendered.pdf, places, revision)


def _stamp(pdf: bytes, role: str, signer: "Identity") -> bytes:
    from trackproof.evidence.signing.pades import stamp_size
    from trackproof.reporting.pdf.stamp import render_stamp

    # Not "Approved", which on a failed item's report could be taken for its verdict.
    heading = "Digitally signed" if role == "tester" else "Digitally countersigned"
    when = f"{datetime.datetime.now().astimezone():%Y-%m-%d %H:%M %z}"
    lines = [each for each in (signer.name, signer.organisation, when) if each]
    if signer.throwaway:
        heading = "DEMONSTRATION SIGNATURE"
    return render_stamp(heading, lines, *stamp_size(pdf, role))
