"""The first page in a folder that is not yet a workspace."""

from starlette.responses import Response

from trackproof.evidence.signing.settings import UNNAMED
from trackproof.plugin.setting_out.options import Options
from trackproof.scaffold import make_workspace
from trackproof.web.live import Foreseen
from trackproof.web.order import Order
from trackproof.web.pages import run, start
from trackproof.web.visit import Visit, get, post

_REHEARSAL = Order("acceptance", Options(equipment="compliant", bench="virtual"))


def show(visit: Visit) -> Response:
    site = visit.site
    if not site.has_workspace:
        return visit.page("welcome.html", empty=not any(site.root.iterdir()))
    return run.show(visit) if site.live and site.live.running else start.show(visit)


def make(visit: Visit) -> Response:
    name = visit.needed("laboratory", "the laboratory's name")
    make_workspace(visit.site.root, " ".join(name.split()))
    return visit.go("/setup", "The workspace is ready. Work down this page, and then go to Start.")


def rehearse(visit: Visit) -> Response:
    if not visit.site.has_workspace:
        make_workspace(visit.site.root, " ".join(visit.text("laboratory").split()) or UNNAMED)
    return start.begin(visit, _REHEARSAL, Foreseen(simulated=True))


ROUTES = [
    get("/", show, anywhere=True),
    post("/workspace", make, show, anywhere=True),
    post("/rehearse", rehearse, show, anywhere=True),
]
