"""Archive: search it, read a run's packs, verify it all, export for an auditor, and seal it."""

import datetime
import shutil
import tempfile
from pathlib import Path

from starlette.background import BackgroundTask
from starlette.responses import Response

from trackproof.errors import InputError, TrackproofError
from trackproof.evidence.archive.index import VERDICTS, Query, Row, search
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.signing.settings import Settings
from trackproof.web import uploads
from trackproof.web.pages import files
from trackproof.web.signers import Signer, identities, signer_of
from trackproof.web.site import NotFound, Site
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import Workspace

_MOST_ROWS = 100


def place_of(site: Site) -> Path:
    if place := site.settings.archive():
        return place
    raise InputError("the laboratory has no archive", cure="Name its folder in Set-up.")


def rows_of(site: Site, query: Query, *, every_pack: bool = False) -> list[Row]:
    place = place_of(site)
    # One in the workspace is made by the first report added. Any other must be there.
    if not place.exists() and site.holds(place):
        return []
    return search(place, query, every_pack=every_pack)


def _query(visit: Visit) -> Query:
    return Query(
        run_id=visit.text("number") or None,
        text=visit.text("find") or None,
        verdict=visit.text("verdict") or None,
        first_day=visit.day("from"),
        last_day=visit.day("to"),
    )


def show(visit: Visit, checked: tuple[bool, str] | None = None) -> Response:
    try:
        rows: list[Row] | None = rows_of(visit.site, _query(visit))
    except TrackproofError as error:
        rows, visit.error = None, visit.error or visit.explain(error)
    return visit.page(
        "archive.html",
        found=None if rows is None else len(rows),
        rows=(rows or [])[::-1][:_MOST_ROWS],
        verdicts={each: each.capitalize() for each in VERDICTS},
        checked=checked,
        identities=identities(visit.site),
    )


def packs_of(visit: Visit) -> list[Row]:
    number = visit.text("number")
    if not (number and (packs := rows_of(visit.site, Query(run_id=number), every_pack=True))):
        raise NotFound("the archive has no document of that number")
    return packs


def one(visit: Visit) -> Response:
    site, packs = visit.site, packs_of(visit)
    checked = site.worker.call(_verify_pack, place_of(site) / packs[-1]["pack"], site.workspace)
    return visit.page("pack.html", packs=packs, row=packs[-1], checked=checked)


def report(visit: Visit) -> Response:
    packs, place = packs_of(visit), place_of(visit.site).resolve()
    pack = next((each for each in packs if each["pack"] == visit.text("pack")), packs[-1])
    file = (place / pack["pack"] / "data" / REPORT).resolve()
    if not (file.is_relative_to(place) and file.is_file()):
        raise NotFound("that pack's report is gone", cure="Restore it from a backup.")
    return files.send(file, uploads.plain_name(f"{pack['run_id']}.pdf"))


def _verify_pack(pack: Path, workspace: Workspace) -> tuple[bool, str]:
    from trackproof.evidence.verification import verify
    from trackproof.evidence.verification.words import in_words

    found = verify(pack, Settings(workspace).trust())
    return found.ok, in_words(found)


def verify(visit: Visit) -> Response:
    site = visit.site
    head = visit.text("head") or None
    return show(visit, site.worker.call(_verify, place_of(site), site.workspace, head))


def _verify(archive: Path, workspace: Workspace, head: str | None) -> tuple[bool, str]:
    from trackproof.evidence.archive.checking import verify_archive
    from trackproof.evidence.verification.words import in_words

    found = verify_archive(archive, Settings(workspace).trust(), head)
    return found.ok, in_words(found, brief=True)


def export(visit: Visit) -> Response:
    site = visit.site
    if not (packs := [row["pack"] for row in rows_of(site, _query(visit), every_pack=True)]):
        raise InputError("nothing fits, so there is nothing to export")
    folder = Path(tempfile.mkdtemp(prefix=uploads.SCRATCH))
    out = folder / f"archive-{datetime.date.today()}.zip"
    try:
        site.worker.call(_export, place_of(site), packs, out)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    response = files.send(out)
    response.background = BackgroundTask(shutil.rmtree, folder, ignore_errors=True)
    return response


def _export(archive: Path, packs: list[str], out: Path) -> None:
    from trackproof.evidence.archive import exporting

    exporting.export(archive, packs, out)


def seal(visit: Visit) -> Response:
    site = visit.site
    return visit.go(
        "/archive", site.worker.call(_seal, place_of(site), site.workspace, signer_of(visit))
    )


def _seal(archive: Path, workspace: Workspace, signer: Signer) -> str:
    from trackproof.evidence.archive import sealing

    settings = Settings(workspace)
    done = sealing.seal(
        archive, signer.unlock(workspace), settings.trust(), settings.timestamp_url()
    )
    lines = [
        f"Packs sealed: {done.seal.lines}, by {done.seal}.",
        f"Seal it again each year, and without fail before {done.seal.until:%Y-%m-%d}.",
        f"Head of the register: {done.head}",
    ]
    return "\n".join([*lines, *(f"PROBLEM: {each}" for each in done.problems), *done.warnings])


ROUTES = [
    get("/archive", show),
    get("/archive/document/{number:path}", one),
    get("/archive/report/{number:path}", report),
    post("/archive/verify", verify, show),
    post("/archive/export", export, show),
    post("/archive/seal", seal, show),
]
