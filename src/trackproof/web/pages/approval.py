"""Approval: what waits for the approver, countersigned and archived; certificates and batches."""

import datetime
from pathlib import Path

from starlette.responses import Response

from trackproof.errors import InputError, TrackproofError
from trackproof.evidence.archive.index import Query, Row
from trackproof.inputs.values import parse_number
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.plan import PlanFile, plan_folders
from trackproof.web import approving, documents, uploads
from trackproof.web.pages import archive
from trackproof.web.pages.result import back_to
from trackproof.web.signers import identities, signer_of
from trackproof.web.site import Site
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import PLAN_FILE

_TOLERANCE_PERCENT = "10"


def _archived(visit: Visit, *, every_pack: bool = False) -> list[Row]:
    try:
        return archive.rows_of(visit.site, Query(), every_pack=every_pack)
    except TrackproofError as error:
        visit.error = visit.error or visit.explain(error)
        return []


def _type_tests(site: Site, rows: list[Row]) -> dict[str, str]:
    """The archived runs that a certificate could rest on."""
    folders = plan_folders(site.workspace)
    whole = {n for n, at in folders.items() if not read_yaml(at / PLAN_FILE, PlanFile).requirements}
    fit = (e for e in reversed(rows) if e["plan"] in whole and e["approved"] and e["serial"])
    return {each["run_id"]: _in_a_line(each) for each in fit if each["verdict"] == "compliant"}


def _in_a_line(row: Row) -> str:
    marked = "SIMULATED " if row["simulated"] else ""
    return f"{marked}{row['supplier']} {row['model']}, {row['run_id']}"


def show(visit: Visit) -> Response:
    site, rows = visit.site, _archived(visit)
    kept = {row["report_sha256"] for row in _archived(visit, every_pack=True)}
    done = {row["run_id"]: row["added"] for row in rows if row["approved"]}
    signed = [each for each in documents.unsettled(site, done) if each.signatures]
    type_tests = _type_tests(site, rows)
    certificates = [row for row in reversed(rows) if row["verdict"] == "type-approved"]
    return visit.page(
        "approval.html",
        waiting=[each for each in signed if each.signatures == 1 and each.verdict != "withdrawn"],
        unarchived=[
            each
            for each in signed
            if each.report_sha256 not in kept
            and (each.signatures > 1 or each.verdict == "withdrawn")
        ],
        identities=identities(site),
        type_tests=type_tests,
        certificates=certificates,
        types={row["run_id"]: f"Certificate: {_in_a_line(row)}" for row in certificates}
        | {number: f"Type test: {line}" for number, line in type_tests.items()},
        tolerance=_TOLERANCE_PERCENT,
    )


def _ticked(visit: Visit) -> list[Path]:
    """Each is named with the hash of the report that was shown, so nothing unseen is approved."""
    folders = []
    for seen, _, name in (each.partition(":") for each in visit.texts("document")):
        folders.append(folder := documents.folder_at(visit.site, name))
        if not (now := documents.summary(folder)).signatures or now.report_sha256 != seen:
            cure = "Read it as it now stands, and try again."
            raise InputError("has changed since this page was shown", file=folder, cure=cure)
    if not folders:
        raise InputError("nothing was ticked", cure="Tick each report that you have read.")
    return folders


def approve(visit: Visit) -> Response:
    site = visit.site
    signer = None if visit.text("only_archive") else signer_of(visit)
    with site.signing:
        done, failed = site.worker.call(approving.approve, _ticked(visit), site.workspace, signer)
    if failed:
        raise InputError("\n".join(failed + done))
    return visit.go("/approval", visit.tidy("\n".join(done)))


def certificate(visit: Visit) -> Response:
    site, row = visit.site, archive.packs_of(visit)[-1]
    return visit.page(
        "certificate.html",
        row=row,
        standing=site.worker.call(approving.standing, row["run_id"], site.workspace),
        type_tests=_type_tests(site, _archived(visit)),
        identities=identities(site),
    )


def _number(visit: Visit, name: str) -> str:
    """A number that the archive holds. The functions beneath would take any path as well."""
    number = visit.needed(name, "the choice from the list")
    if not archive.rows_of(visit.site, Query(run_id=number)):
        raise InputError("the archive has no document of that number")
    return number


def _lines(visit: Visit, name: str) -> list[str]:
    return [line.strip() for line in visit.text(name).splitlines() if line.strip()]


def _new_folder(visit: Visit, kind: str) -> Path:
    return uploads.free_path(visit.site.root / kind, str(datetime.date.today()))


def issue(visit: Visit) -> Response:
    site = visit.site
    request = approving.Issue(
        _number(visit, "run"),
        _lines(visit, "conditions"),
        {n.strip(): why for n, _, why in (e.partition(":") for e in _lines(visit, "trials"))},
        _number(visit, "number") if visit.text("number") else None,
        visit.text("reason"),
    )
    with site.signing:
        out = _new_folder(visit, "certificates")
        site.worker.call(approving.issue, request, out, site.workspace, signer_of(visit))
    return back_to(visit, out, "It is signed, and in force once it is approved and archived.")


def withdraw(visit: Visit) -> Response:
    site, number, reason = visit.site, _number(visit, "number"), visit.needed("why", "the reason")
    with site.signing:
        out = _new_folder(visit, "certificates")
        site.worker.call(approving.withdraw, number, reason, out, site.workspace, signer_of(visit))
    return visit.go(f"/approval/certificate/{number}", "The signed notice is in the archive.")


def batch(visit: Visit) -> Response:
    site, number, runs = visit.site, _number(visit, "type"), []
    tolerance = float(parse_number(visit.text("tolerance") or _TOLERANCE_PERCENT))
    if visit.text("from") or visit.text("to"):
        [approved] = archive.rows_of(site, Query(run_id=number))
        days = Query(plan="acceptance", first_day=visit.day("from"), last_day=visit.day("to"))
        alike = ("supplier", "model", "simulated")
        rows = (e for e in archive.rows_of(site, days) if all(e[k] == approved[k] for k in alike))
        if not (runs := [row["run_id"] for row in rows]):
            raise InputError("the archive has no acceptance run of that type in those days")
    with site.signing:
        out = _new_folder(visit, "batches")
        flags = site.worker.call(
            approving.batch, number, runs, tolerance, out, site.workspace, signer_of(visit)
        )
    return back_to(visit, out, "\n".join(["The summary is signed.", *flags]))


ROUTES = [
    get("/approval", show),
    post("/approval", approve, show),
    post("/approval/issue", issue, show),
    post("/approval/batch", batch, show),
    get("/approval/certificate/{number}", certificate),
    post("/approval/certificate/{number}/supersede", issue, certificate),
    post("/approval/certificate/{number}/withdraw", withdraw, certificate),
]
