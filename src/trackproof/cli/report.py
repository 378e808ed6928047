"""`trackproof report`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from trackproof import issuing
from trackproof.cli._app import new_app
from trackproof.evidence.record import RESULTS
from trackproof.evidence.run_folder import alterations
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def report(folder: Annotated[Path, typer.Argument(help="The folder that --out named.")]) -> None:
    """Render a run's report as a draft. A signed report is never written over."""
    print(f"Draft report: {issuing.draft(folder, Workspace.find())}")
    for each in alterations(folder) if (folder / RESULTS).is_file() else []:
        print(f"Warning: it cannot be signed, because {printable(each)}.", file=sys.stderr)
