"""Reads and checks every input of a run, before any instrument is touched."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.bench.bench_file import BenchFile
from trackproof.bench.operator.answers import AnswersOperator
from trackproof.bench.operator.request import Prepared
from trackproof.errors import InputError
from trackproof.evidence.laboratory import Laboratory, read_laboratory
from trackproof.inputs.photographs import Photo, photo_argument, refuse_too_many
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.reader import files_of, peek, place_of, read_yaml
from trackproof.plugin.setting_out.options import Options
from trackproof.subjects.dossier import Answer, read_dossier, read_photographs
from trackproof.subjects.equipment import Equipment
from trackproof.subjects.plan import Plan, read_plan
from trackproof.subjects.specification import Specification
from trackproof.subjects.subject import enquiry_model, every_subject
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.evidence.signing.identity import Identity
    from trackproof.inputs.tables.table import Table


@dataclass
class RunInputs:
    options: Options
    workspace: Workspace
    laboratory: Laboratory
    plan: Plan
    spec: Specification
    files: dict[str, list[Path]]
    """Each input by kind: the file that was named, then any that it builds on."""
    only: set[str] | None
    equipment: Equipment | None = None
    dossier: dict[str, Answer] = field(default_factory=dict)
    bench: BenchFile | None = None
    design: "Table | None" = None
    braking: "Table | None" = None
    answers: Prepared | None = None
    photographs: list[Photo] = field(default_factory=list)
    worked_on: datetime.date | None = None
    """With `worked_by`, for results that were written down and are entered later."""
    worked_by: str = ""
    remarks: list[str] = field(default_factory=list)
    in_delivery: bool = False
    signer: "Identity | None" = None
    """Already unlocked, so that a delivery asks for one passphrase."""

    def diagram(self, marks: Collection[str] = ()) -> str | None:
        """The set-up as SVG, if the subject can draw this bench."""
        return self.plan.subject.diagram(self.bench, marks) if self.bench else None


def read_inputs(folder: Path, options: Options, workspace: Workspace) -> RunInputs:
    plan = read_plan(folder, workspace)
    _check_options(plan, options)
    files = {"standard": plan.catalogue_files}

    def find(kind: str, fixtures: str, name: str, *, table: bool = False) -> Path:
        path = workspace.fixture(fixtures, name)
        files[kind] = [path] if table else files_of(path)
        return path

    enquiry_name = options.enquiry or plan.file.enquiry
    enquiry_path = find("enquiry", "enquiries", enquiry_name) if enquiry_name else None
    enquiry = read_yaml(enquiry_path, enquiry_model()) if enquiry_path else enquiry_model()()
    equipment = None
    if options.equipment:
        equipment = _read_equipment(
            find("equipment", "equipment", options.equipment), plan, options
        )
    facts = equipment.facts() if equipment else {}
    spec = Specification(plan.catalogue, enquiry, facts, enquiry_path)
    only = _selection(options.only, plan)
    inputs = RunInputs(options, workspace, read_laboratory(workspace), plan, spec, files, only)
    if equipment:
        inputs.equipment = equipment
        inputs.dossier = read_dossier(equipment, files["equipment"][0], plan.catalogue, workspace)
        inputs.photographs = read_photographs(equipment, files["equipment"][0])
    inputs.photographs += map(photo_argument, options.photo)
    refuse_too_many(len(inputs.photographs))
    if options.bench:
        from trackproof.bench.opening import check_bench_file

        inputs.bench = read_yaml(path := find("bench", "benches", options.bench), BenchFile)
        check_bench_file(inputs.bench, path, workspace)
        plan.subject.check_wiring(inputs.bench, path, False)
    if options.design:
        from trackproof.inputs.tables.table import read_table

        inputs.design = read_table(find("design", "designs", options.design, table=True))
        if options.braking:
            inputs.braking = read_table(find("braking", "designs", options.braking, table=True))
    if options.answers:
        serial = equipment.serial if equipment else None
        inputs.answers = AnswersOperator(find("answers", "answers", options.answers), serial=serial)
    return inputs


def _check_options(plan: Plan, options: Options) -> None:
    of_design = plan.subject.equipment is None
    needed = ["design"] if of_design else ["equipment"] + ["bench"] * (not options.dry_run)
    needed += ["out"] * (not options.dry_run)
    example = "--design FILE" if of_design else "--equipment FILE --bench virtual"
    cure = f"For example: trackproof run {plan.name} {example} --out FOLDER"
    if absent := [f"--{name}" for name in needed if not getattr(options, name)]:
        raise InputError(f"the plan {plan.name} needs {' and '.join(absent)}", cure=cure)
    for name in ("equipment", "bench", "serial") if of_design else ("design", "braking"):
        if getattr(options, name):
            raise InputError(f"the plan {plan.name} takes no --{name}", cure=cure)
    if options.serial is not None and not options.serial.strip():
        raise InputError("--serial is empty", cure="Give the number on the unit's plate.")


def _read_equipment(path: Path, plan: Plan, options: Options) -> Equipment:
    subject, kind = plan.subject.name, peek(path, "kind")
    if kind != subject and kind in every_subject():
        raise InputError(
            f"its kind is {kind}, but the plan {plan.name} tests the kind {subject}",
            file=path,
            place=place_of(path, "kind"),
            cure="`trackproof plans` lists the plans.",
        )
    assert plan.subject.equipment
    equipment = read_yaml(path, plan.subject.equipment)
    serial = (options.serial or equipment.serial).strip()
    return equipment.model_copy(update={"virtual": {}, "serial": serial})


def _selection(only: str | None, plan: Plan) -> set[str] | None:
    if only is None:
        return None
    known = {entry.id.casefold(): entry.id for entry in plan.entries}
    chosen = set()
    for typed in only.replace(",", " ").split() or [only]:
        if typed.casefold() not in known:
            likely = likeliest(typed, known.values())
            cure = f"Did you mean {likely}? " if likely else ""
            raise InputError(
                f"--only: the plan {plan.name} has no requirement '{typed}'",
                cure=f"{cure}`trackproof plans {plan.name}` lists them.",
            )
        chosen.add(known[typed.casefold()])
    return chosen
