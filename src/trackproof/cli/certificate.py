"""`trackproof certificate`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from trackproof.approval import certificates
from trackproof.approval.documents import Certificate
from trackproof.approval.filing import Office
from trackproof.approval.status import ending
from trackproof.approval.status import status as status_of
from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Identity, Out, Trust, announce
from trackproof.errors import Exit, InputError, TrackproofError
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.signing.layout import TYPE_REPORT
from trackproof.evidence.verification import Document
from trackproof.issuing import file_document
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

app = new_app("Issue, withdraw or supersede a type approval certificate, or ask if one stands.")

Run = Annotated[
    str, typer.Argument(help="The type test: its folder, or its number in the archive.")
]
Existing = Annotated[str, typer.Argument(help="Its folder, its PDF, or its number in the archive.")]
Reason = Annotated[str, typer.Option(help="Why. The document prints it.")]
Conditions = Annotated[
    list[str] | None, typer.Option(help="A condition of approval. Repeat it for each.")
]


@app.command()
def issue(
    run: Run,
    out: Out,
    condition: Conditions = None,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Issue a certificate from a compliant, countersigned type test."""
    office = Office(Workspace.find(), trust or (), archive)
    test = office.find(run, "run")
    _file(office, certificates.certificate(test, condition or ()), test, out, identity)


@app.command()
def supersede(
    certificate: Existing,
    run: Run,
    reason: Reason,
    out: Out,
    condition: Conditions = None,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Issue a certificate that replaces an earlier one. Its conditions stay unless you give any."""
    office = Office(Workspace.find(), trust or (), archive)
    old, test = _still_standing(office, certificate), office.find(run, "run")
    _file(office, certificates.superseding(old, test, condition, reason), test, out, identity)
    print(f"Until that is done, {printable(old.run_id)} still stands.")


@app.command()
def withdraw(
    certificate: Existing,
    reason: Reason,
    out: Out,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Issue a notice of withdrawal. Once signed, it goes straight into the archive."""
    from trackproof.evidence.archive import adding

    office = Office(Workspace.find(), trust or (), archive)
    old = _still_standing(office, certificate)
    notice = certificates.withdrawal(old, reason)
    signed = file_document(office, notice, out, identity, {})
    announce(notice.title, notice, out, signed)
    if signed and office.archive:
        try:
            adding.add(out, office.archive, office.trust)
        except (TrackproofError, OSError) as error:
            print(f"Error: {error}", file=sys.stderr)
        else:
            print(f"The archive now shows {printable(old.run_id)} as withdrawn.")
            return
    print(f"{printable(old.run_id)} is NOT YET WITHDRAWN: the archive has no signed notice.")
    raise typer.Exit(Exit.INCOMPLETE)


@app.command()
def status(certificate: Existing, trust: Trust = None, archive: Archive = None) -> None:
    """Ask the archive whether a certificate stands. The exit status is 0 only if it is in force."""
    office = Office(Workspace.find(), trust or (), archive)
    if not office.archive:
        raise InputError(
            "no archive is named", cure="Give --archive, or set it in laboratory.yaml."
        )
    document = office.find_report(certificate, "certificate", though_expired=True)
    found, item = status_of(document, office), certificates.approval_in(document).item
    print(printable(f"Certificate {document.run_id}, for {item.supplier} {item.model}"))
    if document.simulated:
        print("It is a SPECIMEN, from a simulated run, and approves nothing.")
    print(printable(f"Status: {found}"))
    raise typer.Exit(Exit.FINE if found.state == "in force" else Exit.FAILED)


def _still_standing(office: Office, name: str) -> Document:
    # An approval may have to be ended long after its signers' certificates have run out.
    document = office.find_report(name, "certificate", though_expired=True)
    if ended := ending(document, office):
        raise InputError(printable(f"{document.run_id} is already {ended}"))
    return document


def _file(
    office: Office, new: Certificate, test: Document, out: Path, identity: str | None
) -> None:
    assert test.folder
    signed = file_document(
        office, new, out, identity, {TYPE_REPORT: (test.folder / REPORT).read_bytes()}
    )
    announce("Specimen certificate" if new.simulated else "Certificate", new, out, signed)
