"""Start: choose what to test, see what the run will and will not do, and begin it."""

from contextlib import suppress
from pathlib import Path

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.plugin.options import Options
from trackproof.web import documents, uploads
from trackproof.web.kit import OF_A_RUN, Choice, choices, glance, plans
from trackproof.web.order import Order, inputs_of
from trackproof.web.site import RUNS, Site
from trackproof.web.visit import Visit, get, post

_RECENT = 8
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


def begin(visit: Visit, order: Order, *, simulated: bool) -> Response:
    folder = uploads.free_path(visit.site.root / RUNS, order.folder_name())
    visit.site.start(order.into(folder), simulated=simulated)
    return visit.go("/run")


def start(visit: Visit) -> Response:
    order = order_of(visit)
    return begin(visit, order, simulated=is_virtual(order))


ROUTES = [get("/start", show), post("/start", start, show)]
