"""Dossier: inspections and documents, recorded in any order and over as many days as it takes.

A finding goes either into an equipment file, for every later run, or into one unsigned run.
"""

import copy
import datetime
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import origin_of, read_yaml, relative_path
from trackproof.subjects.dossier import read_dossier
from trackproof.subjects.plan import Plan, plan_folders, read_plan
from trackproof.web import documents, late, uploads
from trackproof.web.forms.editing import Opened
from trackproof.web.kit import choices, glance, is_sample
from trackproof.web.pages.result import idle_folder
from trackproof.web.site import Site
from trackproof.web.visit import Visit, get, post

_LATEST = 50
_FINDINGS = ("complies", "does-not-comply")


@dataclass
class Item:
    """One thing to be inspected or read, with its finding if it has one."""

    key: str
    text: str
    checks: str
    needs_document: bool
    finding: str = ""
    inspector: str = ""
    date: str = ""
    remark: str = ""
    outside_laboratory: str = ""
    evidence: list[Path] = field(default_factory=list)


def show(visit: Visit) -> Response:
    site = visit.site
    latest = map(documents.summary, documents.folders(site)[:_LATEST])
    return visit.page(
        "dossiers.html",
        runs=[each for each in latest if each.plan and not each.signatures],
        equipment=[each for each in choices(site.workspace, "equipment") if not each.sample],
    )


def _page(visit: Visit, title: str, items: list[Item], **more: object) -> Response:
    waiting = [each for each in items if not each.finding]
    chosen = next((each for each in items if each.key == visit.text("key")), None)
    return visit.page(
        "dossier.html",
        title=title,
        items=items,
        chosen=chosen or next(iter(waiting), None),
        recorded=len(items) - len(waiting),
        today=datetime.date.today().isoformat(),
        **more,
    )


def _finding(visit: Visit) -> str:
    if (finding := visit.text("finding")) not in _FINDINGS:
        raise InputError("no finding was chosen", cure="Say whether it complies.")
    return finding


def _next(visit: Visit, key: str) -> Response:
    address, inspector = visit.request.scope["path"], visit.text("inspector")
    said = f"{'Removed' if visit.text('remove') else 'Recorded'} {key}."
    return visit.go(address, said, file=visit.text("file"), inspector=inspector)


def of_run(visit: Visit) -> Response:
    folder, items = idle_folder(visit), []
    for asked in visit.site.worker.call(late.findings, folder):
        items.append(item := Item(asked.key, asked.text, asked.checks, asked.needs_document))
        if asked.recorded and (seen := asked.recorded.inspection):
            item.finding = (asked.recorded.observed or "").replace(" ", "-")
            item.inspector, item.date, item.remark = seen.inspector, str(seen.date), seen.remark
            item.evidence = [folder / name for name in seen.evidence]
    run = documents.summary(folder)
    return _page(visit, f"{run.serial} {run.item}", items, run=run)


def add_to_run(visit: Visit) -> Response:
    site, folder, key = visit.site, idle_folder(visit), visit.text("key")
    with uploads.scratch() as scratch, site.signing:
        site.worker.call(
            late.add_finding,
            folder,
            key,
            _finding(visit) == "complies",
            visit.text("inspector"),
            date=visit.day("date"),
            remark=visit.text("remark"),
            evidence=[uploads.save(each, scratch) for each in visit.files("evidence")],
            outside_laboratory=visit.text("outside_laboratory"),
            reason=visit.text("reason"),
        )
    return _next(visit, key)


def _plans(site: Site, path: Path) -> list[Plan]:
    every = [read_plan(each, site.workspace) for each in plan_folders(site.workspace).values()]
    kind = glance(path, "kind") or "track-circuit"
    if not (plans := [each for each in every if each.subject.name == kind]):
        raise InputError(f"no plan tests the kind '{kind}'", file=path)
    return plans


def _equipment(visit: Visit) -> tuple[Opened, list[Item]]:
    site, name = visit.site, visit.text("file")
    if is_sample(path := site.own("equipment", name), "equipment", name):
        raise InputError("a sample takes no findings", cure="Describe your equipment in Set-up.")
    plans = _plans(site, path)
    assert plans[0].subject.equipment
    opened = Opened(path, plans[0].subject.equipment)
    items = {
        fold(key): Item(key, text, entry.checks, "document" in entry.methods)
        for plan in plans
        for entry in plan.entries
        for key, text in entry.questions.items()
    }
    for key, finding in read_yaml(path, plans[0].subject.equipment).dossier.items():
        if item := items.get(fold(key)):
            item.finding, item.inspector = finding.finding, finding.inspector
            item.date, item.remark = str(finding.date), finding.remark
            item.outside_laboratory = finding.outside_laboratory or ""
            origin = origin_of(path, "dossier", key, "evidence")
            item.evidence = [relative_path(origin, each) for each in finding.evidence]
    return opened, list(items.values())


def of_equipment(visit: Visit) -> Response:
    opened, items = _equipment(visit)
    title = f"{opened.values['supplier']} {opened.values['model']}"
    return _page(visit, title, items, run=None)


def add_to_equipment(visit: Visit) -> Response:
    site = visit.site
    with site.writing:
        opened, items = _equipment(visit)
        site.refuse_if_in_use(path := opened.path)
        if (item := next((e for e in items if e.key == visit.text("key")), None)) is None:
            raise InputError("that is no inspection or document", cure="Choose it from the list.")
        values = copy.deepcopy(opened.values)
        dossier = values.setdefault("dossier", {})
        key = next((each for each in dossier if fold(each) == fold(item.key)), item.key)
        if visit.text("remove"):
            dossier.pop(key, None)
        else:
            dossier[key] = dossier.get(key, {}) | _entry(visit, item, path)
            dossier[key] = {name: value for name, value in dossier[key].items() if value}

        def check(trial: Path) -> None:
            for plan in _plans(site, path):
                assert plan.subject.equipment
                equipment = read_yaml(trial, plan.subject.equipment)
                read_dossier(equipment, trial, plan.catalogue, site.workspace)

        opened.save(values, check)
    return _next(visit, item.key)


def _entry(visit: Visit, item: Item, path: Path) -> dict[str, Any]:
    finding, inspector = _finding(visit), visit.needed("inspector", "the inspector's name")
    day, sent = visit.day("date") or datetime.date.today(), visit.files("evidence")
    if finding == "complies" and item.needs_document and not (sent or item.evidence):
        raise InputError("this cannot comply without a document", cure="Attach it as evidence.")
    files = [uploads.save(each, path.parent / "uploads" / path.stem) for each in sent]
    return {
        "finding": finding,
        "inspector": inspector,
        "date": day.isoformat(),
        "remark": " ".join(visit.text("remark").split()),
        "outside_laboratory": visit.text("outside_laboratory"),
        "evidence": [
            Path(os.path.relpath(each, path.parent)).as_posix() for each in (*item.evidence, *files)
        ],
    }


ROUTES = [
    get("/dossier", show),
    get("/dossier/run/{folder:path}", of_run),
    post("/dossier/run/{folder:path}", add_to_run, of_run),
    get("/dossier/equipment", of_equipment),
    post("/dossier/equipment", add_to_equipment, of_equipment),
]
