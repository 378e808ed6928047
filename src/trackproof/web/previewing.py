"""What Start learns before a run, and the results sheet. These are for the worker."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.errors import InputError
from trackproof.plugin.setting_out.options import Options
from trackproof.subjects.plan import find_plan
from trackproof.web.order import Order
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.plugin.setting_out.run_inputs import RunInputs


@dataclass(frozen=True)
class Outlook:
    """Requirements are given by ID, with their titles."""

    title: str
    item: str
    bench: str
    tested: dict[str, str]
    not_tested: dict[str, tuple[str, str]]
    not_applicable: dict[str, tuple[str, str]]
    notes: list[str]
    bench_s: float
    technician_s: float
    questions: int
    captures: int
    findings: int
    suits_paper: bool


def _inputs(order: Order, workspace: Workspace) -> "RunInputs":
    from trackproof.plugin.setting_out.run_inputs import read_inputs

    options = replace(order.options, dry_run=True)
    return read_inputs(find_plan(order.plan, workspace), options, workspace)


def outlook(order: Order, workspace: Workspace) -> Outlook:
    from trackproof.plugin.launch import collect
    from trackproof.plugin.preview.summary import preview

    # Looking at a page changes nothing in the workspace, not even Python's cache of its plans.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        steps = collect(inputs := _inputs(order, workspace))
    finally:
        sys.dont_write_bytecode = before
    bench, equipment = inputs.bench, inputs.equipment
    # A virtual bench is its own rehearsal.
    seen = preview(inputs, steps, rehearsed=bench is not None and bench.simulator is None)
    chosen = {step.requirement_id for step in steps}
    tested, not_tested, not_applicable = {}, {}, {}
    for entry in inputs.plan.entries:
        if why := inputs.spec.not_applicable(entry.id):
            not_applicable[entry.id] = entry.title, why
        elif entry.id in seen.not_tested or entry.id not in chosen:
            not_tested[entry.id] = (
                entry.title,
                seen.not_tested.get(entry.id, "left out of this run"),
            )
        else:
            tested[entry.id] = entry.title
    return Outlook(
        inputs.plan.file.title,
        f"{equipment.supplier} {equipment.model}" if equipment else order.subject,
        bench.name if bench else "",
        tested,
        not_tested,
        not_applicable,
        seen.notes,
        seen.bench_s,
        seen.technician_s,
        seen.questions or 0,
        seen.captures,
        seen.findings,
        _suits_paper(inputs),
    )


def _suits_paper(inputs: "RunInputs") -> bool:
    from trackproof.plugin.sheet.paper import require_paper_bench

    try:
        require_paper_bench(inputs)
    except InputError:
        return False
    return True


def blank_sheet(order: Order, workspace: Workspace) -> bytes:
    from trackproof.plugin.sheet import writing

    return writing.blank_sheet(_inputs(order, workspace))[0]


def order_on_sheet(sheet: Path) -> Order:
    """The run that a filled sheet asks for. It may name only the files that came with it."""
    from trackproof.plugin.sheet.reading import read_sheet

    filled = read_sheet(sheet)
    named = [Path(each) for e in filled.steps if e.request.kind == "file" for each in e.answers]
    named += [file for answer in filled.findings.values() for file in answer.files]
    named += [photo.path for photo in filled.photographs]
    for path in named:
        if path.resolve().parent != sheet.resolve().parent:
            cure = "Write the file's name alone in its cell, and drop it in with the sheet."
            raise InputError(
                f"names {path.name}, which did not come with it", file=sheet, cure=cure
            )
    inputs = filled.key.options
    options = Options(
        equipment=inputs.get("equipment"),
        bench=inputs.get("bench"),
        enquiry=inputs.get("enquiry"),
        serial=filled.serial,
        sheet=str(sheet),
    )
    return Order(filled.key.plan, options)
