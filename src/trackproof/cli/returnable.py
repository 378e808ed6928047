"""`trackproof returnable`"""

from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import InputError
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def returnable(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The new .xlsx file.")],
    file: Annotated[
        str | None, typer.Argument(help="A tender file, or a name in fixtures/tenders.")
    ] = None,
    enquiry: Annotated[
        str | None, typer.Option(help="An enquiry file, where there is no tender file yet.")
    ] = None,
) -> None:
    """Write the blank spreadsheet that suppliers fill in."""
    from trackproof.evidence.disk import write_atomically
    from trackproof.reporting.destination import refuse_within_evidence
    from trackproof.tender.offers.returnable import blank_returnable
    from trackproof.tender.reading import read_specification, read_tender

    workspace = Workspace.find()
    if file and not enquiry:
        tender = read_tender(workspace.fixture("tenders", file), workspace)
        content = blank_returnable(tender.spec, tender.sections, ["EXAMPLE"] * tender.file.example)
    elif enquiry and not file:
        spec, _ = read_specification("sps20", workspace.fixture("enquiries", enquiry), workspace)
        content = blank_returnable(spec)
    else:
        cure = "For example: trackproof returnable example --out returnable.xlsx"
        raise InputError("give either a tender file or --enquiry", cure=cure)
    if out.suffix.lower() != ".xlsx" or out.exists():
        problem = "already exists" if out.exists() else "does not end in .xlsx"
        raise InputError(problem, file=out, cure="Give --out a new name, like returnable.xlsx.")
    refuse_within_evidence(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(out, content)
    print(f"Blank returnable: {out}")
