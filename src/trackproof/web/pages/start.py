"""Start: choose what to test, see what the run will and will not do, and begin it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.plugin.setting_out.options import Options
from trackproof.safe_text import one_line
from trackproof.subjects.plan import plan_folders
from trackproof.web import documents, previewing, uploads
from trackproof.web.kit import OF_A_RUN, Choice, choices, glance, plans
from trackproof.web.live import Foreseen
from trackproof.web.order import Order, inputs_of
from trackproof.web.pages import files
from trackproof.web.site import RUNS, Site
from trackproof.web.visit import Visit, get, post

_RECENT, _LOOKED_THROUGH = 6, 200
_ASKED = ("plan", *OF_A_RUN, "serial", "only", "uncalibrated")
_ON_A_SHEET = ("equipment", "bench", "enquiry")
_TABLES = (".csv", ".xlsx")
_SAMPLES = {"equipment": "compliant.yaml", "bench": "virtual.yaml"}
_DESIGN = "design"


def show(visit: Visit) -> Response:
    site = visit.site
    recent = [documents.summary(folder) for folder in documents.folders(site)[:_RECENT]]
    offered = {kind: choices(site.workspace, kind) for kind in OF_A_RUN}
    usual = _usual(site, recent, offered)
    return visit.page(
        "start.html", plans=plans(site.workspace), offered=offered, recent=recent, usual=usual
    )


def _usual(
    site: Site, recent: list[documents.Summary], offered: dict[str, list[Choice]]
) -> dict[str, str]:
    """What the last real run used. Failing that, the laboratory's own files or a rehearsal's."""
    for each in recent:
        if each.plan and not each.simulated:
            with suppress(InputError):
                return {
                    "plan": each.plan,
                    **inputs_of(documents.record_of(each.folder), site.workspace),
                }
    own = {kind: [each.value for each in offered[kind] if not each.sample] for kind in _SAMPLES}
    return {kind: next(iter(own[kind]), sample) for kind, sample in _SAMPLES.items()}


def order_of(visit: Visit) -> Order:
    site = visit.site
    plan = next((each for each in plans(site.workspace) if each.value == visit.text("plan")), None)
    if plan is None:
        raise InputError("no plan was chosen", cure="Choose one from the list.")
    kinds = ("design", "braking") if plan.subject == _DESIGN else ("equipment", "bench")
    paths = {}
    for kind in (*kinds, "enquiry"):
        if name := visit.text(kind):
            paths[kind] = str(site.input(kind, name))
    serial = None if plan.subject == _DESIGN else visit.needed("serial", "the serial number")
    options = Options(
        equipment=paths.get("equipment"),
        bench=paths.get("bench"),
        enquiry=paths.get("enquiry"),
        design=paths.get("design"),
        braking=paths.get("braking"),
        serial=serial,
        only=visit.text("only") or None,
        uncalibrated=visit.text("uncalibrated") or None,
    )
    if not all(text.isprintable() for text in (serial, options.only, options.uncalibrated) if text):
        raise InputError("what was typed or scanned has a hidden character", cure="Type it again.")
    return Order(plan.value, options)


def is_virtual(order: Order) -> bool:
    """As far as the bench file shows. The run says for certain once it has met the instruments."""
    return bool(order.options.bench and glance(Path(order.options.bench), "simulator"))


def preview(visit: Visit) -> Response:
    site, order = visit.site, order_of(visit)
    outlook = site.worker.call(previewing.outlook, order, site.workspace)
    latest = map(documents.summary, documents.folders(site)[:_LOOKED_THROUGH])
    unit = order.plan, outlook.item, order.options.serial
    return visit.page(
        "preview.html",
        order=order,
        outlook=outlook,
        simulated=is_virtual(order),
        earlier=[each for each in latest if (each.plan, each.item, each.serial) == unit][:3],
        asked={name: visit.text(name) for name in _ASKED if visit.text(name)},
    )


def begin(visit: Visit, order: Order, foreseen: Foreseen) -> Response:
    folder = uploads.free_path(visit.site.root / RUNS, order.folder_name())
    visit.site.start(order.into(folder), foreseen)
    return visit.go("/run")


def start(visit: Visit) -> Response:
    order = order_of(visit)
    return begin(
        visit,
        order,
        Foreseen(is_virtual(order), visit.count("questions"), visit.count("technician_s")),
    )


def sheet(visit: Visit) -> Response:
    site, order = visit.site, order_of(visit)
    # The sheet names its inputs, and the workspace may have moved by the time that it comes back.
    named = {kind: getattr(order.options, kind) for kind in _ON_A_SHEET}
    near: dict[str, Any] = {
        k: site.relative(Path(v)) for k, v in named.items() if v and site.holds(Path(v))
    }
    order = Order(order.plan, replace(order.options, **near))
    content = site.worker.call(previewing.blank_sheet, order, site.workspace)
    return files.download(content, f"{order.folder_name()}.xlsx")


def judge_sheet(visit: Visit) -> Response:
    site, scratch = visit.site, uploads.new_scratch()
    try:
        for each in visit.files("named"):
            uploads.save_as_named(each, Path(scratch.name))
        workbook = uploads.save(visit.file("sheet"), Path(scratch.name))
        order = site.worker.call(previewing.order_on_sheet, workbook)
        if order.plan not in plan_folders(site.workspace):
            raise InputError("is for a plan that this workspace lacks", file=workbook)
        found: dict[str, Any] = {"uncalibrated": one_line(visit.text("excuse")) or None}
        for kind in _ON_A_SHEET:
            if name := getattr(order.options, kind):
                found[kind] = str(_named_on_sheet(site, kind, name))
        order = Order(order.plan, replace(order.options, **found))
        return begin(visit, order, Foreseen(is_virtual(order), scratch=scratch))
    except BaseException:
        scratch.cleanup()
        raise


def _named_on_sheet(site: Site, kind: str, name: str) -> Path:
    if site.holds(path := site.root / name) and path.is_file():
        return path
    return site.input(kind, f"{PureWindowsPath(name).name.removesuffix('.yaml')}.yaml")


def add_table(visit: Visit) -> Response:
    if Path(uploads.own_name(sent := visit.file("table"))).suffix.lower() not in _TABLES:
        raise InputError(
            "is not a table", file=uploads.own_name(sent), cure="Save it as CSV or XLSX."
        )
    saved = uploads.save(sent, visit.site.root / "fixtures" / "designs")
    return visit.go(
        "/start", f"{saved.name} is now offered to the design plans.", design=saved.name
    )


ROUTES = [
    get("/start", show),
    get("/start/preview", preview, show),
    post("/start", start, show),
    get("/start/sheet", sheet, show),
    post("/start/sheet", judge_sheet, show),
    post("/start/table", add_table, show),
]
