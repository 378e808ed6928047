"""`trackproof verify`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import Exit
from trackproof.evidence import verification
from trackproof.evidence.signing.settings import OUTSIDE, Settings
from trackproof.evidence.verification.words import as_data, in_words
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def verify(
    path: Annotated[Path, typer.Argument(help="A signed folder, a pack, a zip or a PDF.")],
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="CERT",
            help="An authority's certificate; may be repeated. Default: this laboratory's.",
        ),
    ] = None,
    head: Annotated[
        str | None, typer.Option(help="For an export: an earlier head of the archive's register.")
    ] = None,
    archive: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Whose seals vouch for an old report. Default: your own."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Say who signed a report, and whether it or its evidence has changed. Needs no network."""
    settings = Settings(Workspace.find())
    trusted = settings.trust(trust, archive)
    result = verification.verify(path, trusted, head=head)
    if not trust:
        # The workspace may be a stranger's, sent along with the report.
        result.notes += [f"Trusted, because this workspace does: {each}" for each in trusted]
    if settings.outside and not trust:
        result.notes.append(f"{OUTSIDE}, or give --trust the laboratory's ca.pem.")
    print(json.dumps(as_data(result), indent=1) if as_json else in_words(result))
    raise typer.Exit(Exit.FINE if result.ok else Exit.FAILED)
