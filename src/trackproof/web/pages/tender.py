"""Tender: its terms, the blank returnable, the suppliers' replies, and the evaluation."""

import copy
import datetime
import os
from pathlib import Path
from typing import Any

from starlette.datastructures import UploadFile
from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.evidence.signing.settings import NOBODY
from trackproof.inputs.text import fold
from trackproof.tender import wording
from trackproof.tender.record import EVALUATION, Evaluation
from trackproof.tender.tender_file import TenderFile
from trackproof.web import approving, documents, uploads
from trackproof.web.forms.editing import Opened
from trackproof.web.forms.editor import Editor
from trackproof.web.kit import choices, input_files, is_sample
from trackproof.web.pages import files
from trackproof.web.pages.result import soundness_of
from trackproof.web.site import NotFound
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import Workspace

_EVALUATIONS = "tenders"


def show(visit: Visit) -> Response:
    return visit.page("tenders.html", tenders=choices(visit.site.workspace, "tender"))


def _editor(visit: Visit, path: Path, *, as_new: bool) -> Editor:
    workspace = visit.site.workspace
    return Editor(
        "A tender's terms and offers",
        path,
        TenderFile,
        "/tender/file/{name}",
        tab="Tender",
        lead="Fix the terms before the offers are opened.",
        as_new=as_new,
        check=lambda trial: visit.site.worker.call(_check, trial, workspace),
        hidden=("format", "example", "standard", *(["offers"] if as_new else [])),
        folded=("rates", "margins", "full_margin_percent", "claim_percent", "simulate", "answers"),
        suggestions={"enquiry": [Path(name).stem for name in input_files(workspace, "enquiry")]},
        files=("track_plan", "statement", "allocation", "documents"),
    )


def _check(path: Path, workspace: Workspace) -> None:
    from trackproof.tender.inputs import read_tender

    read_tender(path, workspace)


def new(visit: Visit) -> Response:
    # No file has this name, so the form starts empty.
    return _editor(visit, visit.site.root / "fixtures/tenders/.new.yaml", as_new=True).serve(visit)


def edit(visit: Visit) -> Response:
    return _editor(visit, _changeable(visit), as_new=False).serve(visit)


def _changeable(visit: Visit) -> Path:
    path = visit.site.own("tender", name := visit.text("file"))
    if is_sample(path, "tender", name):
        raise InputError("the example cannot be changed", cure="Make a new tender.")
    return path


def one(visit: Visit) -> Response:
    site, name = visit.site, visit.text("file")
    path = site.input("tender", name)
    values, made = Opened(path, TenderFile).values, site.root / _EVALUATIONS / path.stem
    folders = sorted(filter(documents.is_document, made.glob("*")), key=os.path.getmtime)
    return visit.page(
        "tender.html",
        name=name,
        title=values.get("title") or path.stem,
        sample=is_sample(path, "tender", name),
        offers=[each for each in values.get("offers", []) if isinstance(each, dict)],
        evaluations=[documents.summary(each) for each in reversed(folders)],
    )


def returnable(visit: Visit) -> Response:
    site = visit.site
    path = site.input("tender", visit.text("file"))
    with uploads.scratch() as folder:
        site.worker.call(_returnable, path, out := folder / "returnable.xlsx", site.workspace)
        return files.download(out.read_bytes(), f"{path.stem}-returnable.xlsx")


def _returnable(tender: Path, out: Path, workspace: Workspace) -> None:
    from trackproof.tendering import write_returnable

    write_returnable(out, workspace, tender=tender)


def reply(visit: Visit) -> Response:
    """A supplier's later reply takes the place of its earlier one. Both files are kept."""
    site, path = visit.site, _changeable(visit)
    named = {key: visit.needed(key, f"the {key}") for key in ("supplier", "model")}
    folder = path.parent / "uploads" / path.stem
    with site.writing:
        opened = Opened(path, TenderFile)
        values = copy.deepcopy(opened.values)
        offers = values.setdefault("offers", [])
        same = (e for e in offers if all(fold(e.get(k, "")) == fold(v) for k, v in named.items()))
        offer: dict[str, Any] = next(same, named)
        if offer is named:
            offers.append(offer)

        def kept(upload: UploadFile) -> str:
            return uploads.save(upload, folder).relative_to(path.parent).as_posix()

        offer["statement"] = kept(visit.file("statement"))
        for each in visit.files("documents")[:1]:
            offer.setdefault("documents", {})["all"] = kept(each)
        opened.save(values)
    return visit.go(f"/tender/file/{path.name}", f"The reply of {named['supplier']} is in.")


def evaluate(visit: Visit) -> Response:
    site = visit.site
    path = site.input("tender", visit.text("file"))
    with site.signing:
        out = uploads.free_path(site.root / _EVALUATIONS / path.stem, str(datetime.date.today()))
        site.worker.call(_evaluate, path, out, site.workspace)
    return visit.go(f"/tender/evaluation/{site.relative(out)}")


def _evaluate(tender: Path, out: Path, workspace: Workspace) -> None:
    from trackproof.tendering import write_evaluation

    write_evaluation(tender, out, approving.office(workspace), NOBODY)


def evaluation(visit: Visit) -> Response:
    site = visit.site
    folder = documents.folder_at(site, visit.text("folder"))
    try:
        found = Evaluation.model_validate_json((folder / EVALUATION).read_bytes())
    except (OSError, ValueError):
        raise NotFound("holds no evaluation that can be read", file=folder) from None
    return visit.page(
        "evaluation.html",
        evaluation=found,
        here=site.relative(folder),
        letters=sorted(each.name for each in folder.glob("letters/*")),
        problems=soundness_of(site, folder).problems,
        wording=wording,
    )


ROUTES = [
    get("/tender", show),
    get("/tender/new", new),
    post("/tender/new", new),
    get("/tender/file/{file}", one),
    get("/tender/file/{file}/returnable", returnable),
    get("/tender/file/{file}/terms", edit),
    post("/tender/file/{file}/terms", edit),
    post("/tender/file/{file}/reply", reply, one),
    post("/tender/file/{file}/evaluate", evaluate, one),
    get("/tender/evaluation/{folder:path}", evaluation),
]
