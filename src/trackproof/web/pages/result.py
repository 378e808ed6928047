"""Result: one run or other document, checked against its evidence, and what can be done to it."""

from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, Measurement, Record, Requirement
from trackproof.evidence.run_folder import alterations
from trackproof.evidence.signing.layout import find_manifest
from trackproof.evidence.signing.settings import Settings
from trackproof.evidence.verdicts import worst
from trackproof.evidence.verification import Signature, verify
from trackproof.plugin.setting_out.options import Options
from trackproof.web import documents, late
from trackproof.web.kit import OF_A_RUN
from trackproof.web.live import Foreseen
from trackproof.web.order import Order, inputs_of
from trackproof.web.signers import Signer, identities, signer_of
from trackproof.web.site import Site
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import Workspace

_URGENCY = ["fail", "error", "inconclusive", "not-tested", "pass", "not-applicable"]
_PAGE = 50


@dataclass
class Soundness:
    problems: list[str] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)


def every(visit: Visit) -> Response:
    folders, first = documents.folders(visit.site), visit.count("from")
    shown = [documents.summary(folder) for folder in folders[first : first + _PAGE]]
    later = first + _PAGE if first + _PAGE < len(folders) else None
    return visit.page("results.html", documents=shown, later=later)


def show(visit: Visit) -> Response:
    site = visit.site
    folder = documents.folder_at(site, visit.text("folder"))
    if site.is_running(folder):
        return visit.go("/run")
    summary, soundness = documents.summary(folder), soundness_of(site, folder)
    record = documents.record_of(folder) if summary.kind == "run" else None
    rows = rows_of(record) if record else []
    last = site.live if site.live and site.live.folder == folder else None
    return visit.page(
        "result.html",
        document=summary,
        here=site.relative(folder),
        record=record,
        rows=rows,
        soundness=soundness,
        has_report=(folder / REPORT).is_file(),
        concluded=not record or (folder / RESULTS).is_file(),
        left_live=bool(record and _left_live(record)),
        resumable=bool(record and not summary.signatures and _has_more_to_do(record)),
        same_again=inputs_of(record, site.workspace) if record else {},
        identities=identities(site),
        trouble=last.error if last and not summary.signatures else "",
        asks_findings=any({"inspect", "document"} & set(e.methods) for e, _ in rows),
    )


def rows_of(record: Record) -> list[tuple[Requirement, Measurement | None]]:
    """Each requirement with its worst reading, the most urgent first."""
    ordered = sorted(record.requirements, key=lambda each: _URGENCY.index(each.verdict))
    return [(each, worst(each.every_reading)) for each in ordered]


def _left_live(record: Record) -> bool:
    """As when the server was killed, and nobody could be asked to switch off."""
    this_sitting = takewhile(lambda each: not each.startswith("Resumed"), record.deviations[::-1])
    unsafe = any(each.startswith("The bench could not be made safe") for each in this_sitting)
    return bool(record.bench) and record.interrupted and (unsafe or record.finished is None)


def _has_more_to_do(record: Record) -> bool:
    unfinished = (each.verdict in ("error", "not-tested") for each in record.requirements)
    return "sheet" not in record.inputs and (record.interrupted or any(unfinished))


def soundness_of(site: Site, folder: Path) -> Soundness:
    """No verdict is shown on the word of a file that anyone could have edited."""
    if documents.summary(folder).signatures:
        return site.worker.call(_verified, folder, site.workspace)
    if (folder / RESULTS).is_file():
        return Soundness(alterations(folder))
    return Soundness() if (folder / JOURNAL).is_file() else site.worker.call(_as_drafted, folder)


def _as_drafted(folder: Path) -> Soundness:
    from trackproof.evidence.verification.embedded import matches_draft

    manifest = find_manifest(folder)
    return Soundness([] if matches_draft(manifest) else [f"{manifest} differs from its draft"])


def _verified(folder: Path, workspace: Workspace) -> Soundness:
    found = verify(folder, Settings(workspace).trust())
    signatures = [each for document in found.documents for each in document.signatures]
    return Soundness([str(each) for each in found.problems], signatures)


def idle_folder(visit: Visit) -> Path:
    folder = documents.folder_at(visit.site, visit.text("folder"))
    if visit.site.is_running(folder):
        raise InputError("that run is still going", cure="Wait for it to end.")
    return folder


def back_to(visit: Visit, folder: Path, message: str) -> Response:
    return visit.go(f"/result/{visit.site.relative(folder)}", message)


def resume(visit: Visit) -> Response:
    site, folder = visit.site, idle_folder(visit)
    record = documents.record_of(folder)
    names = inputs_of(record, site.workspace)

    def given(kind: str) -> str | None:
        if kind in names:
            return str(site.input(kind, names[kind]))
        # The run refuses its own copy too, unless that is all that the original held.
        kept = record.inputs.get(kind)
        return kept and str(site.path(f"{site.relative(folder)}/{kept}"))

    paths = {kind: given(kind) for kind in OF_A_RUN}
    options = Options(
        equipment=paths["equipment"],
        bench=paths["bench"],
        enquiry=paths["enquiry"],
        design=paths["design"],
        braking=paths["braking"],
        serial=record.item.serial or None,
        uncalibrated=" ".join(visit.text("uncalibrated").split()) or None,
        resume=True,
    )
    site.start(Order(record.plan, options).into(folder), Foreseen(record.simulated))
    return visit.go("/run")


def draft(visit: Visit) -> Response:
    visit.site.worker.call(late.draft, folder := idle_folder(visit), visit.site.workspace)
    return back_to(visit, folder, "The draft report is ready.")


def sign(visit: Visit) -> Response:
    site, folder = visit.site, idle_folder(visit)
    with site.signing:
        summary = documents.summary(folder)
        if visit.text("seen") != summary.version:
            cure = "Read it as it now stands, and sign again."
            raise InputError("it has changed since this page was shown", cure=cure)
        if summary.signatures and not visit.text("amend"):
            raise InputError("it is already signed", cure="Its approver countersigns it.")
        if summary.verdict == "incomplete" and not (summary.signatures or visit.text("sure")):
            cure = "Tick the box if you mean to end it here."
            raise InputError("this run is incomplete, and cannot go on once signed", cure=cure)
        reason = visit.needed("reason", "the reason") if visit.text("amend") else None
        said = site.worker.call(_sign, folder, site.workspace, signer_of(visit), reason)
    return back_to(visit, folder, said)


def _sign(folder: Path, workspace: Workspace, signer: Signer, amendment: str | None) -> str:
    from trackproof import issuing

    identity, warnings = signer.unlock(workspace), list[str]()
    if amendment:
        issuing.amend(folder, workspace, identity, amendment, warn=warnings.append)
    else:
        issuing.sign(folder, workspace, identity, warn=warnings.append)
    said = f"Signed by {identity.name}. It now waits for approval by someone else."
    return "\n".join([said, *warnings])


ROUTES = [
    get("/result", every),
    get("/result/{folder:path}", show),
    post("/resume/{folder:path}", resume, show),
    post("/draft/{folder:path}", draft, show),
    post("/sign/{folder:path}", sign, show),
]
