"""`trackproof sheet`: a blank results sheet, for work at a bench with no computer."""

from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import InputError
from trackproof.plugin.setting_out.options import HELP, Options
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def sheet(
    plan: Annotated[str, typer.Argument(help="acceptance, field-trial or sps20.")],
    equipment: Annotated[str, typer.Option(help=HELP["equipment"])],
    bench: Annotated[str, typer.Option(help="The bench file of a simple bench or a siding.")],
    out: Annotated[Path, typer.Option(help="A new workbook.", metavar="FILE.xlsx")],
    enquiry: Annotated[str | None, typer.Option(help=HELP["enquiry"])] = None,
    only: Annotated[list[str] | None, typer.Option(help="Only these requirements: ID,ID.")] = None,
    serial: Annotated[str | None, typer.Option(help=HELP["serial"])] = None,
) -> None:
    """Write a results sheet to print and fill in. `trackproof run --sheet` judges it."""
    from trackproof.plugin.preview.summary import not_tested_in
    from trackproof.plugin.setting_out.run_inputs import read_inputs
    from trackproof.plugin.sheet.writing import blank_sheet
    from trackproof.reporting.destination import refuse_within_evidence
    from trackproof.subjects.plan import find_plan

    if out.suffix.lower() != ".xlsx":
        raise InputError("is not the name of a workbook", file=out, cure="End it with .xlsx.")
    if out.exists():
        raise InputError("exists, and may hold results", file=out, cure="Give --out a new name.")
    refuse_within_evidence(out)
    workspace, chosen = Workspace.find(), ",".join(only) if only else None
    options = Options(equipment, bench, enquiry=enquiry, only=chosen, serial=serial, dry_run=True)
    inputs = read_inputs(find_plan(plan, workspace), options, workspace)
    content, rehearsal = blank_sheet(inputs)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(content)
    for requirement_id, why in not_tested_in(rehearsal).items():
        print(f"{requirement_id} will be not-tested, because {why}.")
    print(f"Results sheet: {out}")
    print(f'When it is filled in: trackproof run {inputs.plan.name} --sheet "{out}" --out FOLDER')
