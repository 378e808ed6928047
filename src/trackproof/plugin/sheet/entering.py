"""Puts a filled results sheet among the inputs of a run."""

from dataclasses import replace
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.photographs import refuse_too_many
from trackproof.inputs.text import fold
from trackproof.plugin.setting_out.options import Options
from trackproof.plugin.setting_out.run_inputs import RunInputs, read_inputs
from trackproof.plugin.sheet import layout
from trackproof.plugin.sheet.paper import SheetOperator, require_paper_bench
from trackproof.plugin.sheet.reading import Filled, read_sheet
from trackproof.safe_text import quoted
from trackproof.workspace import Workspace


def read_run(folder: Path, options: Options, workspace: Workspace) -> RunInputs:
    """A run's inputs, with the answers of its `--sheet` if it has one."""
    if not options.sheet:
        return read_inputs(folder, options, workspace)
    sheet = read_sheet(Path(options.sheet))
    inputs = read_inputs(folder, _options_from(sheet, options, folder.name), workspace)
    _enter(sheet, inputs)
    return inputs


def _options_from(sheet: Filled, options: Options, plan: str) -> Options:
    """Whatever the command leaves out is as it was when the sheet was made."""
    path = Path(options.sheet or "")
    if sheet.key.plan != plan:
        raise InputError(
            f"is a sheet for the plan {quoted(sheet.key.plan)}, not {plan}",
            file=path,
            cure="Run that plan.",
        )
    if options.answers:
        raise InputError("--sheet and --answers cannot both serve a run", cure="Leave one out.")
    if options.resume:
        # The finished tests would stand as they were, whatever the sheet now said of them.
        cure = "Leave out --resume, and name a new folder with --out."
        raise InputError("a sheet is judged whole, so it cannot carry a run on", cure=cure)
    if options.serial and fold(options.serial) != fold(sheet.serial):
        problem = f"is about serial number {quoted(sheet.serial)}, not {quoted(options.serial)}"
        raise InputError(problem, file=path, cure="Leave out --serial, or give that unit's sheet.")
    named = sheet.key.options
    return replace(
        options,
        equipment=options.equipment or named.get("equipment"),
        bench=options.bench or named.get("bench"),
        enquiry=options.enquiry or named.get("enquiry"),
        serial=sheet.serial,
    )


def _enter(sheet: Filled, inputs: RunInputs) -> None:
    path = Path(inputs.options.sheet or "")
    require_paper_bench(inputs)
    assert inputs.equipment
    if fold(item := f"{inputs.equipment.supplier} {inputs.equipment.model}") != fold(
        sheet.key.item
    ):
        problem = (
            f"was made for {quoted(sheet.key.item)}, but the equipment file is of {quoted(item)}"
        )
        raise InputError(problem, file=path, cure="Give the equipment file that it was made from.")
    known = {key for entry in inputs.plan.entries for key in entry.questions}
    for key in sheet.findings:
        if key not in known or key in inputs.dossier:
            problem = (
                "is in the equipment file too" if key in known else "is not a finding of this plan"
            )
            raise InputError(
                f"{quoted(key)} {problem}", file=path, place=layout.FINDINGS, cure="Clear that row."
            )
    inputs.files["sheet"] = [path]
    inputs.answers = SheetOperator(sheet.tests, sheet.steps)
    inputs.worked_on, inputs.worked_by, inputs.remarks = (
        sheet.worked_on,
        sheet.worked_by,
        sheet.remarks,
    )
    inputs.dossier |= sheet.findings
    inputs.photographs += sheet.photographs
    refuse_too_many(len(inputs.photographs))
