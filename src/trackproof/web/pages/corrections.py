"""Corrects a typed reading of an unsigned run, and adds photographs to one."""

from contextlib import suppress
from pathlib import Path

from starlette.responses import Response

from trackproof.errors import TrackproofError
from trackproof.evidence.manifest import REPORT
from trackproof.reporting.text import count
from trackproof.web import documents, late, uploads
from trackproof.web.pages import result
from trackproof.web.visit import Visit, get, post


def show(visit: Visit) -> Response:
    folder = result.idle_folder(visit)
    typed = visit.site.worker.call(late.typed_readings, folder)
    return visit.page(
        "correct.html",
        run=documents.summary(folder),
        here=visit.site.relative(folder),
        typed=typed,
        chosen=next((each for each in typed if each.number == visit.count("reading")), None),
    )


def correct(visit: Visit) -> Response:
    site, folder, number = visit.site, result.idle_folder(visit), visit.count("reading")
    value = None if visit.text("withdraw") else visit.needed("value", "the right value")
    person, reason = visit.text("person"), visit.text("reason")
    with site.signing:
        repeat = site.worker.call(late.correct, folder, number, value, person, reason)
        _redraft(visit, folder)
    said = "The reading is withdrawn." if value is None else "The reading is corrected."
    again = " Its test must be repeated: resume the run." if repeat else ""
    return result.back_to(visit, folder, f"{said} The report keeps what was first typed.{again}")


def photographs(visit: Visit) -> Response:
    site, folder = visit.site, result.idle_folder(visit)
    visit.file("photograph")
    with uploads.scratch() as scratch, site.signing:
        files = [uploads.save(each, scratch) for each in visit.files("photograph")]
        site.worker.call(late.add_photographs, folder, files, visit.text("caption"))
        _redraft(visit, folder)
    return result.back_to(visit, folder, f"Added {count(len(files), 'photograph')}.")


def _redraft(visit: Visit, folder: Path) -> None:
    """A change deletes the draft. If another cannot be made, the Result page offers to."""
    if not (folder / REPORT).exists():
        with suppress(TrackproofError, OSError):
            visit.site.worker.call(late.draft, folder, visit.site.workspace)


ROUTES = [
    get("/correct/{folder:path}", show),
    post("/correct/{folder:path}", correct, show),
    post("/photographs/{folder:path}", photographs, result.show),
]
