from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import InputError
from trackproof.plugin.setting_out.options import HELP, Options
from trackproof.workspace import Workspace

app = new_app()
_SERIALS = "Test a delivery: each of these units in turn, with its own folder in --out."


@app.command(no_args_is_help=True)
def run(
    plan: Annotated[
        str,
        typer.Argument(help="acceptance, sps20, field-trial, or another of `trackproof plans`."),
    ],
    equipment: Annotated[str | None, typer.Option(help=HELP["equipment"])] = None,
    bench: Annotated[str | None, typer.Option(help=HELP["bench"])] = None,
    out: Annotated[Path | None, typer.Option(help=HELP["out"])] = None,
    enquiry: Annotated[str | None, typer.Option(help=HELP["enquiry"])] = None,
    design: Annotated[str | None, typer.Option(help=HELP["design"])] = None,
    braking: Annotated[str | None, typer.Option(help=HELP["braking"])] = None,
    answers: Annotated[str | None, typer.Option(help=HELP["answers"])] = None,
    sheet: Annotated[str | None, typer.Option(help=HELP["sheet"], metavar="FILE.xlsx")] = None,
    only: Annotated[list[str] | None, typer.Option(help=HELP["only"])] = None,
    serial: Annotated[str | None, typer.Option(help=HELP["serial"])] = None,
    serials: Annotated[str | None, typer.Option(help=_SERIALS, metavar="A,B,C|FILE")] = None,
    photo: Annotated[list[str] | None, typer.Option(help=HELP["photo"], metavar="FILE")] = None,
    identity: Annotated[str | None, typer.Option(help=HELP["identity"])] = None,
    uncalibrated: Annotated[
        str | None, typer.Option(help=HELP["uncalibrated"], metavar="REASON")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help=HELP["resume"])] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help=HELP["no_report"])] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help=HELP["dry_run"])] = False,
    events: Annotated[bool, typer.Option("--events", hidden=True)] = False,
) -> None:
    """Run a plan, and write its record and report."""
    from trackproof.plugin.launch import run_plan
    from trackproof.plugin.sheet.entering import read_run
    from trackproof.subjects.plan import find_plan

    options = Options(
        equipment=equipment,
        bench=bench,
        out=out,
        enquiry=enquiry,
        design=design,
        braking=braking,
        answers=answers,
        sheet=sheet,
        only=",".join(only) if only else None,
        serial=serial,
        photo=photo or (),
        identity=identity,
        uncalibrated=uncalibrated,
        resume=resume,
        no_report=no_report,
        dry_run=dry_run,
        events=events,
    )
    workspace = Workspace.find()
    if serials is not None:
        if sheet:
            raise InputError("a sheet holds the results of one unit", cure="Leave out --serials.")
        from trackproof.inputs.serials import read_serials
        from trackproof.plugin.delivery import run_delivery

        folder = find_plan(plan, workspace)
        raise typer.Exit(run_delivery(folder, options, workspace, read_serials(serials)))
    raise typer.Exit(run_plan(read_run(find_plan(plan, workspace), options, workspace)))
