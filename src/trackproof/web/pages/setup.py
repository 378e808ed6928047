"""Set-up: the laboratory, its benches, equipment and enquiries, and who may sign."""

from pathlib import Path
from typing import TYPE_CHECKING

from starlette.responses import Response

from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError
from trackproof.evidence.laboratory import Laboratory
from trackproof.evidence.signing import passphrase
from trackproof.evidence.signing.settings import CA_CERTIFICATE, CA_KEY, UNNAMED
from trackproof.subjects.plan import read_catalogue
from trackproof.subjects.subject import enquiry_model, every_subject
from trackproof.web import setup_checks
from trackproof.web.forms.editor import Editor
from trackproof.web.kit import choices, glance, is_sample
from trackproof.web.signers import identities
from trackproof.web.site import NotFound, Site
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import LABORATORY_FILE, Workspace

if TYPE_CHECKING:
    from trackproof.evidence.signing.enrolment import Enrolment

_YEARS = 10
_BLANK = "blank.yaml"
_OF_THE_ITEM = ("supplier", "model", "serial", "receiver_v", "relay_v")


def show(visit: Visit) -> Response:
    site, problem = visit.site, ""
    try:
        laboratory, signers = site.settings.laboratory, identities(site)
    except InputError as error:
        laboratory, signers, problem = Laboratory(), {}, visit.explain(error)
    return visit.page(
        "setup.html",
        laboratory=laboratory,
        named=laboratory.name not in ("", UNNAMED),
        problem=problem,
        offered={kind: choices(site.workspace, kind) for kind in _EDITORS},
        identities=signers,
        has_authority=(site.settings.keys / CA_CERTIFICATE).is_file(),
    )


def laboratory(visit: Visit) -> Response:
    site = visit.site
    editor = Editor(
        "The laboratory",
        site.root / LABORATORY_FILE,
        Laboratory,
        "/setup",
        lead="Every report carries these details.",
        check=lambda trial: site.worker.call(setup_checks.check_laboratory, trial),
        folded=("signing", "archive"),
        files=("logo",),
    )
    return editor.serve(visit)


def _bench(site: Site, path: Path) -> Editor:
    return Editor(
        "A bench",
        path,
        BenchFile,
        "/setup/check/{name}",
        lead="A real run needs each instrument's model, serial number and calibration. "
        "Take its accuracy from its data sheet, and remove any instrument that you lack.",
        check=lambda trial: site.worker.call(setup_checks.check_bench, site.workspace, trial),
        folded=("visa_library", "simulator", "timeout_s", "options", "contactors", "contacts"),
        suggestions={"driver": setup_checks.drivers(site.workspace)},
    )


def _equipment(site: Site, path: Path) -> Editor:
    subjects = every_subject()
    subject = subjects.get(glance(path, "kind")) or subjects["track-circuit"]
    assert subject.equipment
    return Editor(
        "Equipment",
        path,
        subject.equipment,
        "/setup",
        lead="Describe the type once, from its plate and its supplier's manual. "
        "Each unit's own serial number is asked for at Start.",
        hidden=("format", "kind", "dossier", "virtual"),
        cleared=_OF_THE_ITEM if path.name == _BLANK else (),
        folded=("claims", "component_faults", "test_points", "outdoor_items", "indoor_items"),
        files=("photographs",),
    )


def _enquiry(site: Site, path: Path) -> Editor:
    catalogue, _ = read_catalogue("sps20", site.workspace)
    return Editor(
        "An enquiry",
        path,
        enquiry_model(),
        "/setup",
        lead="What this purchase needs. Whatever is left as usual follows the standard.",
        check=lambda trial: site.worker.call(setup_checks.check_enquiry, site.workspace, trial),
        suggestions={"limits": list(catalogue.limits), "settings": list(catalogue.figures)},
    )


_EDITORS = {"bench": _bench, "equipment": _equipment, "enquiry": _enquiry}


def edit(visit: Visit) -> Response:
    if (kind := visit.text("kind")) not in _EDITORS:
        raise NotFound("there is no such page")
    path = visit.site.own(kind, name := visit.text("file"))
    editor = _EDITORS[kind](visit.site, path)
    editor.as_new = is_sample(path, kind, name) or bool(visit.text("copy"))
    return editor.serve(visit)


def offer_check(visit: Visit) -> Response:
    path = visit.site.input("bench", name := visit.text("file"))
    return visit.page("bench.html", name=name, title=glance(path, "name"), checked=None)


def check(visit: Visit) -> Response:
    site = visit.site
    path = site.input("bench", name := visit.text("file"))
    checked = site.worker.call(setup_checks.try_instruments, path, site.workspace)
    return visit.page("bench.html", name=name, title=glance(path, "name"), checked=checked)


def enrol(visit: Visit) -> Response:
    site, name = visit.site, visit.needed("person", "the person's name")
    if site.settings.laboratory.name in ("", UNNAMED):
        cure = "Give it first, above: every signature will carry it."
        raise InputError("the laboratory has no name yet", cure=cure)
    own, authority = _typed_twice(visit, "own"), visit.secret("authority")
    if not (site.settings.keys / CA_CERTIFICATE).is_file():
        authority = _typed_twice(visit, "authority")
    with site.signing:
        made = site.worker.call(_enrol, site.workspace, name, own, authority)
    said = f"{made.person} can now sign, until {made.until}."
    if made.new_authority:
        said += (
            f"\nThe laboratory's authority was made too. keys/{CA_KEY} makes identities: back it "
            f"up, and keep it safe. Its fingerprint is {made.fingerprint}."
        )
    return visit.go("/setup", said)


def _typed_twice(visit: Visit, name: str) -> str:
    if not (secret := visit.secret(name)):
        raise InputError("a passphrase is missing", cure="Nothing was made. Choose one.")
    if secret != visit.secret(f"{name}_again"):
        raise InputError("the two passphrases differ", cure="Nothing was made. Try again.")
    return secret


def _enrol(workspace: Workspace, name: str, own: str, authority: str) -> "Enrolment":
    from trackproof.evidence.signing import enrolment
    from trackproof.evidence.signing.settings import Settings
    from trackproof.reporting.pdf.typesetter import check_printable

    settings, person = Settings(workspace), " ".join(name.split())
    check_printable(name, file="the name")
    with passphrase.supplied(lambda what: own if what == person else authority):
        return enrolment.enrol(settings.keys, name, settings.laboratory.name, _YEARS)


ROUTES = [
    get("/setup", show),
    get("/setup/laboratory", laboratory),
    post("/setup/laboratory", laboratory),
    get("/setup/check/{file:path}", offer_check),
    post("/setup/check/{file:path}", check, offer_check),
    post("/setup/identity", enrol, show),
    get("/setup/{kind}", edit),
    post("/setup/{kind}", edit),
]
