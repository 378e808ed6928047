"""Puts the pages together behind the guard."""

from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from trackproof.web.guard import Guard
from trackproof.web.pages import (
    approval,
    archive,
    checks,
    corrections,
    dossier,
    files,
    result,
    run,
    setup,
    start,
    tender,
    welcome,
)
from trackproof.web.site import Site
from trackproof.web.visit import Visit

_PAGES = (
    welcome,
    setup,
    start,
    run,
    result,
    corrections,
    dossier,
    approval,
    archive,
    tender,
    checks,
    files,
)
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def make_app(site: Site, host: str, token: str) -> ASGIApp:
    routes: list[BaseRoute] = [route for page in _PAGES for route in page.ROUTES]
    routes.append(Mount("/static", _Static(directory=Path(__file__).parent / "static")))
    app = Starlette(routes=routes, exception_handlers={404: _no_page, Exception: _fault})
    app.state.site = site
    return Guard(app, host, token)


class _Static(StaticFiles):
    """Windows takes a file's type from its registry, which may call a script plain text."""

    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        response.headers["Content-Type"] = _TYPES[Path(args[0]).suffix]
        return response


def _no_page(request: Request, error: Exception) -> Response:
    return _problem(request, "there is no such page", 404)


def _fault(request: Request, error: Exception) -> Response:
    words = "this is a fault in trackproof\nPlease report it, with what the server's window shows."
    return _problem(request, words, 500)


def _problem(request: Request, words: str, status: int) -> Response:
    visit = Visit(request, FormData())
    visit.error = words
    return visit.page("problem.html", status)
