"""`trackproof export`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.evidence.disk import write_atomically
from trackproof.evidence.record import read_record
from trackproof.evidence.run_folder import alterations
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.reporting.exports import run_exports as exports
from trackproof.safe_text import printable

app = new_app()


@app.command(no_args_is_help=True)
def export(
    run: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write, outside the run.")],
) -> None:
    """Write a run's readings and verdicts as CSV, XLSX and JUnit XML."""
    record = read_record(run)
    refuse_within_evidence(out)
    made = exports.files(record)
    out.mkdir(parents=True, exist_ok=True)
    for name, content in made.items():
        write_atomically(out / name, content)
        print(out / name)
    print(f"{'SIMULATED run' if record.simulated else 'Run'} {record.run_id}: {record.verdict}")
    for each in alterations(run):
        print(f"Warning: do not rely on these files: {printable(each)}.", file=sys.stderr)
