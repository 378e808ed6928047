"""Run: the step, the question, the readings and the trace, kept up to date by long polling.

A poll is answered within a second, news or not, so silence means that the server has gone. An
endless stream would use up one of the six connections that a browser allows, for each open tab,
and then Stop could not get through.
"""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from trackproof.bench.operator.replies import BACK
from trackproof.errors import TrackproofError
from trackproof.reporting.text import sentence
from trackproof.web import documents, drawings, late, uploads
from trackproof.web.live import LiveRun
from trackproof.web.pages.files import INERT
from trackproof.web.rendering import part, render
from trackproof.web.site import NotFound, Site
from trackproof.web.visit import Handler, Visit, get, post

_HOLD_S, _LOOK_EVERY_S = 1.0, 0.02
_EVERYWHERE = ("bar", "alarm")
_RUN_PAGE = ("step", "question", "picture", "latest", "trace", "tally", "band", "photographs")


def show(visit: Visit) -> Response:
    site, run = visit.site, visit.site.live
    if run is None:
        return visit.page("run.html", run=None)
    if not run.running and run.begun and documents.is_document(run.folder):
        return visit.go(f"/result/{site.relative(run.folder)}")
    with run.lock:
        return visit.page("run.html", run=run)


async def poll(request: Request) -> Response:
    site: Site = request.app.state.site
    given = request.query_params.get("after", "")
    after = int(given) if given.isdecimal() and len(given) < 18 else 0
    until = time.monotonic() + _HOLD_S
    while (not site.live or site.live.number <= after) and time.monotonic() < until:
        await asyncio.sleep(_LOOK_EVERY_S)
    if not (run := site.live):
        return JSONResponse({"number": 0, "run": "", "running": False, "parts": {}, "rows": ""})
    return JSONResponse(await run_in_threadpool(_news, run, after, "whole" in request.query_params))


def _news(run: LiveRun, after: int, whole: bool) -> dict[str, Any]:
    with run.lock:
        afresh = after < run.corrected_at
        return {
            "number": run.number,
            "run": run.key,
            "running": run.running,
            "parts": {name: part(name, run)._asdict() for name in _EVERYWHERE + _RUN_PAGE * whole},
            "rows": part("rows", run, 0 if afresh else after).html if whole else "",
            "afresh": afresh,
        }


def _live(visit: Visit) -> LiveRun:
    if visit.site.live is None:
        raise NotFound("no run is going")
    return visit.site.live


def _in_place(action: Callable[[Visit, LiveRun], None]) -> Handler:
    """The script sends these forms without leaving the page. They work without it too."""

    def handler(visit: Visit) -> Response:
        by_script = "fetch" in visit.request.query_params
        try:
            action(visit, _live(visit))
        except (TrackproofError, OSError) as error:
            if not by_script:
                raise
            return JSONResponse({"problem": sentence(visit.explain(error))}, 409)
        return JSONResponse({}) if by_script else visit.go("/run")

    return handler


def answer(visit: Visit, run: LiveRun) -> None:
    question = run.asking(visit.text("question"))
    run.answer(question.key, _typed(visit, run, question.request["kind"]))


def photograph(visit: Visit, run: LiveRun) -> None:
    file = uploads.save(visit.file("photograph"), run.scratch)
    run.photograph(visit.site.worker.call(late.checked_photograph, file, visit.text("caption")))


def _typed(visit: Visit, run: LiveRun, kind: str) -> str:
    """What the same answer would be at the terminal."""
    if visit.text("action") == BACK:
        return BACK
    if visit.text("action") == "cannot":
        return "cannot" if kind == "text" else f"cannot {visit.text('reason')}".strip()
    if kind == "file":
        # Only ever an upload: a typed path could name any file on the computer.
        return str(uploads.save(visit.file("file"), run.scratch))
    return visit.text("answer") if kind == "text" else visit.needed("answer", "the answer")


def stop(visit: Visit) -> Response:
    if (run := visit.site.live) and run.running:
        run.stop()
    return visit.go("/run")


def acknowledge(visit: Visit) -> Response:
    _live(visit).acknowledge()
    return visit.go("/run")


def trace(visit: Visit) -> Response:
    run, name = _live(visit), visit.text("name")
    file = visit.site.path(f"{visit.site.relative(run.folder)}/{name}")
    if file.parent != run.folder / "waveforms":
        raise NotFound("the run has no such trace")
    return _picture(render("trace.svg", trace=drawings.trace(file)))


def diagram(visit: Visit) -> Response:
    if not (shown := _live(visit).diagram):
        raise NotFound("this bench has no diagram")
    return _picture(shown.svg)


def _picture(svg: str) -> Response:
    return Response(svg, headers=INERT, media_type="image/svg+xml")


ROUTES = [
    get("/run", show),
    Route("/run/events", poll),
    get("/run/trace", trace),
    get("/run/diagram", diagram),
    post("/run/answer", _in_place(answer), show),
    post("/run/photograph", _in_place(photograph), show),
    post("/run/stop", stop),
    post("/run/acknowledge", acknowledge),
]
