"""`trackproof certificate`"""

from typing import Annotated

import typer

from trackproof import certifying
from trackproof.approval.filing import Office
from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Identity, Out, Trust, announce
from trackproof.errors import Exit, InputError
from trackproof.evidence.manifest import REPORT
from trackproof.issuing import print_warning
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
Answers = Annotated[
    list[str] | None,
    typer.Option(metavar='"NUMBER: WHY"', help="Why a failed field trial no longer applies."),
]


@app.command()
def issue(
    run: Run,
    out: Out,
    condition: Conditions = None,
    despite_trial: Answers = None,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Issue a certificate from a compliant, countersigned type test."""
    office = Office(Workspace.find(), trust or (), archive)
    answers = _answers(despite_trial)
    _announce(certifying.issue(office, run, out, identity, condition or (), answers), out)


@app.command()
def supersede(
    certificate: Existing,
    run: Run,
    reason: Reason,
    out: Out,
    condition: Conditions = None,
    despite_trial: Answers = None,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Issue a certificate that replaces an earlier one. Its conditions stay unless you give any."""
    office = Office(Workspace.find(), trust or (), archive)
    answers = _answers(despite_trial)
    new = certifying.supersede(office, certificate, run, reason, out, identity, condition, answers)
    _announce(new, out)
    assert new.certificate.ends
    print(f"Until that is done, {printable(new.certificate.ends.run_id)} is not superseded.")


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
    office = Office(Workspace.find(), trust or (), archive)
    notice, signed, unfinished = certifying.withdraw(office, certificate, reason, out, identity)
    assert notice.ends
    state, number = "signed" if signed else "a draft, NOT SIGNED", printable(notice.ends.run_id)
    marks = "SIMULATED: " if notice.simulated else ""
    print(f"{marks}{notice.title} {notice.run_id}, {state}: {out / REPORT}")
    if unfinished:
        print(f"{number} is NOT YET WITHDRAWN: {unfinished}")
        raise typer.Exit(Exit.INCOMPLETE)
    print(f"The archive now shows {number} as withdrawn. Nobody needs to countersign the notice.")


@app.command()
def status(certificate: Existing, trust: Trust = None, archive: Archive = None) -> None:
    """Ask the archive whether a certificate stands. The exit status is 0 only if it is in force."""
    office = Office(Workspace.find(), trust or (), archive)
    found, standing, warnings = certifying.standing(office, certificate)
    print(printable(f"Certificate {found.run_id}, for {found.item.supplier} {found.item.model}"))
    if found.simulated:
        print("It is a SPECIMEN, from a simulated run, and approves nothing.")
    for line in (f"Status: {standing}", *standing.notes):
        print(printable(line))
    for each in warnings:
        print_warning(each)
    raise typer.Exit(Exit.FINE if standing.state == "in force" else Exit.FAILED)


def _answers(given: list[str] | None) -> dict[str, str]:
    parts = [each.partition(":") for each in given or ()]
    if not all(colon for _, colon, _ in parts):
        cure = 'Write it as --despite-trial "NUMBER: what was changed".'
        raise InputError("--despite-trial needs a number, a colon and a reason", cure=cure)
    return {number.strip(): why for number, _, why in parts}


def _announce(filed: certifying.Filed, out: Out) -> None:
    new = filed.certificate
    announce("Specimen certificate" if new.simulated else "Certificate", new, out, filed.signed)
