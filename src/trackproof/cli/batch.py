"""`trackproof batch`"""

from typing import Annotated

import typer

from trackproof.approval.batch import summarise
from trackproof.approval.filing import Office
from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Identity, Out, Trust, announce
from trackproof.errors import Exit
from trackproof.issuing import file_document
from trackproof.reporting.text import count
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def batch(
    approved: Annotated[
        str, typer.Option("--type", metavar="DIR", help="The certificate, or its type test.")
    ],
    out: Out,
    runs: Annotated[
        list[str] | None,
        typer.Argument(help="Signed acceptance runs, or a folder of them. Default: the archive's."),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="PERCENT", help="How far a unit may stray from the type.")
    ] = 10,
    identity: Identity = None,
    trust: Trust = None,
    archive: Archive = None,
) -> None:
    """Set delivered units beside the approved type. The exit status is 1 if anything is flagged."""
    office = Office(Workspace.find(), trust or (), archive)
    summary = summarise(office, approved, runs or (), tolerance)
    signed = file_document(office, summary, out, identity, {})
    flags = [f"{unit.serial}: {flag}" for unit in summary.units for flag in unit.flags]
    for flag in summary.flags + flags:
        print(f"Flagged: {printable(flag)}")
    compared = f"{count(len(summary.units), 'run')}, {count(len(summary.figures), 'figure')}"
    print(f"{compared}: {summary.verdict}")
    announce(summary.title, summary, out, signed)
    raise typer.Exit(Exit.FINE if summary.verdict == "consistent" else Exit.FAILED)
