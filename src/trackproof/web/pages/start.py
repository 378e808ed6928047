"""Start: choose what to test, see what the run will and will not do, and begin it."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.plugin.options import Options
from trackproof.subjects.plan import plan_folders
from trackproof.web import documents, uploads
from trackproof.web.kit import glance, is_sample
from trackproof.web.order import FIXTURES, Order, input_files, inputs_of
from trackproof.web.site import RUNS, Site
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import PLAN_FILE

_RECENT = 8
_SAMPLES = {"equipment": "compliant.yaml", "bench": "virtual.yaml"}
_DESIGN = "design"


class Choice(NamedTuple):
    value: str
    label: str
    sample: bool = False
    subject: str = ""


def choices(site: Site, kind: str) -> list[Choice]:
    """The laboratory's own files first, and of those the latest."""
    found = []
    for name, path in input_files(site.workspace, kind).items():
        sample, label = is_sample(path, FIXTURES[kind], name), name.removeprefix("./")
        if path.suffix.lower() in (".yaml", ".yml"):
            keys = {"equipment": ("supplier", "model"), "bench": ("name",)}.get(kind, ("title",))
            about = " ".join(filter(None, (glance(path, key) for key in keys)))
            label = label.rpartition(".")[0] + (f": {about}" if about else "")
        subject = glance(path, "kind") if kind == "equipment" else ""
        age = 0 if sample else -path.stat().st_mtime
        found.append((sample, age, "/" in name, Choice(name, label, sample, subject)))
    return [each[-1] for each in sorted(found)]


def _plans(site: Site) -> list[Choice]:
    return [
        Choice(name, glance(file, "title") or name, subject=glance(file, "subject"))
        for name, folder in plan_folders(site.workspace).items()
        for file in [folder / PLAN_FILE]
    ]


def show(visit: Visit) -> Response:
    site = visit.site
    recent = [documents.summary(folder) for folder in documents.folders(site)[:_RECENT]]
    offered = {kind: choices(site, kind) for kind in FIXTURES}
    usual = _usual(site, recent, offered)
    return visit.page("start.html", plans=_plans(site), offered=offered, recent=recent, usual=usual)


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
    """Only what the page offers can be named, so no path leads outside the workspace."""
    site = visit.site
    plan = next((each for each in _plans(site) if each.value == visit.text("plan")), None)
    if plan is None:
        raise InputError("no plan was chosen", cure="Choose one from the list.")
    kinds = ("design", "braking") if plan.subject == _DESIGN else ("equipment", "bench")
    paths = {}
    for kind in (*kinds, "enquiry"):
        if name := visit.text(kind):
            if (path := input_files(site.workspace, kind).get(name)) is None:
                raise InputError(f"there is no {kind} file '{name}'", cure="Choose it again.")
            paths[kind] = str(path)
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


def begin(visit: Visit, order: Order, *, simulated: bool) -> Response:
    folder = uploads.free_path(visit.site.root / RUNS, order.folder_name())
    visit.site.start(order.into(folder), simulated=simulated)
    return visit.go("/run")


def start(visit: Visit) -> Response:
    order = order_of(visit)
    return begin(visit, order, simulated=is_virtual(order))


ROUTES = [get("/start", show), post("/start", start, show)]
