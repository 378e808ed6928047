"""The pages that need no bench: Set-up, Dossier, Tender and Quick checks."""

import io
import json
import re

import openpyxl
import pytest

from tests.support import ROOT
from tests.web.support import Form, InProcess, field, words
from trackproof.evidence.laboratory import Laboratory
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.subject import enquiry_model
from trackproof.subjects.track_circuit.equipment import TrackCircuit

HOSTILE = '<img src=x onerror="alert(1)">'
EXAMPLE = ROOT / "fixtures/tenders/example"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with InProcess(tmp_path_factory.mktemp("desk é")) as server:
        server.post("/workspace", laboratory="Example Laboratory")
        yield server


def submit(server, address, changes, page=None, files=None):
    fields = Form(page or server.get(address)).fields | changes
    return server.client.post(address, data=fields, files=files)


def test_no_page_changes_anything(server):
    def state():
        return {path: path.stat().st_mtime_ns for path in server.root.rglob("*")}

    before, seen, waiting = state(), set(), ["/"]
    while waiting:
        page = server.get(address := waiting.pop())
        assert page.status_code == 200, address
        if "text/html" in page.headers["content-type"]:
            assert not re.search(r'(src|href|action)="(https?:)?//', page.text)
            links = set(re.findall(r'href="(/[^"#]*)', page.text)) - seen
            seen |= links
            waiting += links
    assert state() == before and len(seen) > 12


def test_a_mistake_is_shown_at_its_field_and_what_was_typed_stays(server):
    address = "/setup/enquiry?file=default.yaml"
    typed = {"save_as": "ours", field("title"): HOSTILE, field("short_track_m"): "-5"}
    page = submit(server, address, typed | {field("rails"): ["", "double"]})
    assert re.search(r'id="f-short_track_m-mistake">.*Must be more than 0', page.text)
    assert HOSTILE not in page.text and not (server.root / "fixtures/enquiries/ours.yaml").exists()

    page = submit(server, address, {f"key:{field('limits')}": "transmitter power"}, page)
    looser = {field("short_track_m"): "30", field("limits", "transmitter power", "upper"): "90"}
    page = submit(server, address, looser, page)
    assert page.status_code == 400 and re.search('id="f-limits-.*-mistake"', page.text)
    page = submit(server, address, {field("limits", "transmitter power", "upper"): "50"}, page)
    assert "Saved fixtures/enquiries/ours.yaml" in words(page) and HOSTILE not in page.text
    saved = read_yaml(server.root / "fixtures/enquiries/ours.yaml", enquiry_model())
    assert (saved.title, saved.rails, saved.short_track_m) == (HOSTILE, ["double"], 30)
    assert saved.limits["transmitter power"].upper == 50


@pytest.mark.parametrize("path", ["../elsewhere", "..\\elsewhere", "/elsewhere", "~/elsewhere"])
def test_a_form_takes_no_path_that_leads_outside(server, path):
    page = submit(server, "/setup/laboratory", {field("archive"): path})
    assert "outside the workspace" in words(page)
    assert read_yaml(server.root / "laboratory.yaml", Laboratory).archive == "archive"


def test_a_bench_s_rows_are_added_and_removed_and_its_check_says_what_to_fix(server):
    address = "/setup/bench?file=simple.yaml"
    page = submit(server, address, {"save_as": "../a b", "remove": field("instruments", "power")})
    page = submit(server, address, {f"key:{field('instruments')}": "chamber"}, page)
    page = submit(server, address, {field("instruments", "chamber", "driver"): "manual"}, page)
    assert re.search('id="f-instruments-chamber-mistake">.*needs its accuracy', page.text)
    page = submit(server, address, {"remove": field("instruments", "chamber")}, page)
    assert "Saved fixtures/benches/a-b.yaml" in words(submit(server, address, {}, page))
    checked = words(server.post("/setup/check/a-b.yaml"))
    assert "To fix" in checked and re.search(r"Not on this bench: [\w, ]*power", checked)


def test_an_identity_is_made_and_its_passphrase_is_kept_nowhere(server):
    secret = "correct horse é battery"
    typed = dict.fromkeys(("own", "own_again", "authority", "authority_again"), secret)
    refused = server.post("/setup/identity", person="Tester", **typed | {"own_again": "slip"})
    assert "differ" in words(refused) and not (server.root / "keys").exists()
    made = server.post("/setup/identity", person="Tester", **typed)
    assert "Tester can now sign" in words(made)
    wrong = server.post("/setup/identity", person="Other", **typed | {"authority": "wrong"})
    assert "passphrase is wrong" in words(wrong)
    assert not any(secret in page.text for page in (refused, made, wrong))
    files = (path for path in server.root.rglob("*") if path.is_file())
    assert not any(secret.encode() in path.read_bytes() for path in files)


def test_findings_join_an_equipment_file_in_any_order(server):
    item = {field(key): "X-1" for key in ("supplier", "model", "serial")}
    submit(server, "/setup/equipment?file=blank.yaml", item | {"save_as": "unit"})
    address, path = (
        "/dossier/equipment?file=unit.yaml",
        server.root / "fixtures/equipment/unit.yaml",
    )
    found = {"key": "SPS20-3.4-lightning", "finding": "complies", "inspector": "Inspector"}
    paper = {"evidence": ("C:\\scans\\surge.html", b"<script>alert(1)</script>")}

    assert "without a document" in words(server.post(address, **found))
    assert "in the future" in words(server.post(address, paper, **found, date="2099-01-01"))
    server.post(address, paper, **found, date="2020-02-03")
    failed = {"key": "SPS20-3.6-lockable", "finding": "does-not-comply", "remark": "No hasp: #2"}
    assert "2 of" in words(server.post(address, **found | failed))

    unit = read_yaml(path, TrackCircuit)
    [evidence] = unit.dossier["SPS20-3.4-lightning"].evidence
    assert (path.parent / evidence).read_bytes() == paper["evidence"][1]
    assert unit.dossier["SPS20-3.6-lockable"].remark == "No hasp: #2"
    assert unit.receiver_v is None, "the blank's own figure is no declaration"
    assert "1 of" in words(server.post(address, key="SPS20-3.6-lockable", remove="yes"))


def test_a_tender_goes_from_its_terms_to_its_ranking(server):
    terms = {"enquiry": "example/enquiry.yaml", "spares_percent": "10", "life_years": "25"}
    terms = {field(key): value for key, value in (terms | {"energy_price_per_kwh": "0.3"}).items()}
    terms |= {field("weights", key): "30" for key in ("price", "margins", "preferences")}
    plan = {f"file:{field('track_plan')}": ("plan.csv", (EXAMPLE / "track-plan.csv").read_bytes())}
    page = submit(server, "/tender/new", terms | {"save_as": "junction"}, files=plan)
    assert "Saved" in words(page)
    at = "/tender/file/junction.yaml"
    blank = server.get(f"{at}/returnable").content
    assert openpyxl.load_workbook(io.BytesIO(blank)).sheetnames

    for supplier, reply in {
        "Silent Pty (fictional)": ("reply.xlsx", blank),
        HOSTILE: ("reply.yaml", (EXAMPLE / "complies.yaml").read_bytes()),
    }.items():
        sent = {"statement": reply, "documents": ("offer.txt", b"Drawings")}
        page = server.post(f"{at}/reply", sent, supplier=supplier, model="M-1")
    prices = {field("offers", 1, "prices", rails): "9000" for rails in ("single", "double")}
    submit(server, f"{at}/terms", prices)
    page = server.post(f"{at}/evaluate")

    [file] = server.root.glob("tenders/junction/*/evaluation.json")
    first, second = json.loads(file.read_bytes())["offers"]
    assert (first["supplier"], first["rank"], second["eligible"]) == (HOSTILE, 1, False)
    assert f"Recommended: {HOSTILE}" in words(page) and HOSTILE not in page.text
    assert "Train shunt" in words(page) and "Question" in words(page)
    file.write_text(file.read_text("utf-8").replace('"rank": 1', '"rank": 2'), "utf-8")
    assert "cannot be relied on" in words(server.get(page.url))


def test_quick_checks_show_a_plot_and_a_result_and_keep_nothing(server):
    capture = (ROOT / "fixtures/captures/simulated.csv").read_bytes()
    page = server.post("/checks/capture", {"capture": ("pulses.csv", capture)})
    assert "High peak" in words(page) and "data:image/png" in page.text
    page = server.post("/checks/capture", {"capture": ("letter.csv", b"Dear supplier")})
    assert page.status_code == 400 and "letter.csv" in words(page) and "-page-" not in page.text

    table = (ROOT / "fixtures/designs/time-releases.csv").read_bytes()
    page = server.post("/checks/design", {"design": ("timers.csv", table)}, plan="sds09")
    assert "Check of time releases" in words(page) and "data:image/png" in page.text
    assert not (server.root / "runs").exists()
