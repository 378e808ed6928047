"""`trackproof returnable`"""

from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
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
    from trackproof.tendering import write_returnable

    workspace = Workspace.find()
    write_returnable(
        out,
        workspace,
        tender=workspace.fixture("tenders", file) if file else None,
        enquiry=workspace.fixture("enquiries", enquiry) if enquiry else None,
    )
    print(f"Blank returnable: {out}")
