"""One request, as a page's function sees it; and how such a function is given an address."""

import datetime
import os
import re
import secrets
import tempfile
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from trackproof.errors import InputError, TrackproofError
from trackproof.inputs.values import parse_date
from trackproof.web import uploads
from trackproof.web.rendering import render
from trackproof.web.site import NotFound, Site

_IN_SCRATCH = re.compile(rf"{re.escape(tempfile.gettempdir())}.{uploads.SCRATCH}\w+[/\\]")
_MOST_FIELDS = 20_000
_MOST_MESSAGES = 100


class Visit:
    def __init__(self, request: Request, form: FormData) -> None:
        self.request, self.form = request, form
        self.site: Site = request.app.state.site
        self.error = ""

    def text(self, name: str, default: str = "") -> str:
        """A value from the address, the form or the query."""
        for source in (self.request.path_params, self.form, self.request.query_params):
            if isinstance(value := source.get(name), str):
                return value.strip()
        return default

    def texts(self, name: str) -> list[str]:
        given = self.form.getlist(name) or self.request.query_params.getlist(name)
        return [each for each in given if isinstance(each, str)]

    def needed(self, name: str, what: str) -> str:
        if not (value := self.text(name)):
            raise InputError(f"{what} is missing", cure="Fill it in.")
        return value

    def count(self, name: str) -> int:
        """A whole number that a page sent, or else zero."""
        return int(typed) if (typed := self.text(name)).isdecimal() and len(typed) < 18 else 0

    def day(self, name: str) -> datetime.date | None:
        return parse_date(typed) if (typed := self.text(name)) else None

    def secret(self, name: str) -> str:
        """Exactly as it was typed, and never from an address, which a browser remembers."""
        value = self.form.get(name)
        return value if isinstance(value, str) else ""

    def files(self, name: str) -> list[UploadFile]:
        sent = self.form.getlist(name)
        return [each for each in sent if isinstance(each, UploadFile) and each.filename]

    def file(self, name: str) -> UploadFile:
        if not (sent := self.files(name)):
            raise InputError("no file was chosen", cure="Drop one in, or choose one.")
        return sent[0]

    def page(self, template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
        message = self.site.messages.get(self.request.query_params.get("said", ""))
        html = render(template, visit=self, site=self.site, message=message, **values)
        return HTMLResponse(html, 400 if self.error and status == 200 else status)

    def go(self, path: str, message: str = "", /, **query: str) -> RedirectResponse:
        """The message stays on the server, so that a link cannot put words on a page."""
        if message:
            messages, query["said"] = self.site.messages, secrets.token_hex(4)
            messages[query["said"]] = message
            if len(messages) > _MOST_MESSAGES:
                del messages[next(iter(messages))]
        return RedirectResponse(quote(path) + (f"?{urlencode(query)}" if query else ""), 303)

    def explain(self, error: Exception) -> str:
        words = str(error)
        if isinstance(error, OSError):
            where = f"{error.filename}: " if error.filename else ""
            cure = "Check the free space, and close any program that has the file open."
            words = f"{where}{error.strerror or error}\n{cure}"
        return self.tidy(words)

    def tidy(self, words: str) -> str:
        """With paths given from the workspace, and a file that was dropped in by its name."""
        words = _IN_SCRATCH.sub("", words)
        return words.replace(f"{self.site.root}{os.sep}", "")


Handler = Callable[[Visit], Response]


def get(
    path: str, handler: Handler, back: Handler | None = None, *, anywhere: bool = False
) -> Route:
    """A page. It must change nothing. `anywhere` serves it before there is a workspace."""
    return _route(path, "GET", handler, back, anywhere)


def post(
    path: str, handler: Handler, back: Handler | None = None, *, anywhere: bool = False
) -> Route:
    """An action. If it is refused, the page `back` is shown again with the reason."""
    return _route(path, "POST", handler, back, anywhere)


def _route(path: str, method: str, handler: Handler, back: Handler | None, anywhere: bool) -> Route:
    def serve(visit: Visit) -> Response:
        if not (anywhere or visit.site.has_workspace):
            return visit.go("/")
        status = 400
        for each in filter(None, (handler, back)):
            try:
                return each(visit)
            except (TrackproofError, OSError) as error:
                visit.error = visit.error or visit.explain(error)
                status = 404 if isinstance(error, NotFound) else status
        return visit.page("problem.html", status)

    async def endpoint(request: Request) -> Response:
        async with request.form(max_files=uploads.MOST_FILES, max_fields=_MOST_FIELDS) as form:
            return await run_in_threadpool(serve, Visit(request, form))

    return Route(path, endpoint, methods=[method])
