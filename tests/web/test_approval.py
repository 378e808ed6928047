"""From a signed run to a certificate, a batch summary and an export."""

import html
import io
import re
import shutil
import zipfile

import pytest

from tests.approval.conftest import keys, lab  # noqa: F401 (fixtures)
from tests.evidence.support import without_typesetting
from tests.web.support import InProcess, hidden, words

TESTER, APPROVER = {"identity": "default"}, {"identity": "approver.p12"}


@pytest.fixture
def server(lab, keys):  # noqa: F811
    (lab.folder / "keys").mkdir()
    shutil.copy(keys.approver_file, lab.folder / "keys")
    with InProcess(lab.folder) as server, without_typesetting():
        yield server


def waiting(server):
    return list(
        map(
            html.unescape, re.findall('name="document" value="(.*?)"', server.get("/approval").text)
        )
    )


def test_approval_certificate_batch_withdrawal_and_export(server, lab):  # noqa: F811
    lab.run("type", signers=1), lab.unit("unit", plan="acceptance"), lab.run("draft", signers=0)
    assert len(ticked := waiting(server)) == 2
    assert "NOT countersigned" in words(server.post("/approval", document=ticked, **TESTER))
    assert "is countersigned" in words(server.post("/approval", document=ticked, **APPROVER))
    assert "has changed" in words(server.post("/approval", document=ticked, **APPROVER))
    assert waiting(server) == []

    assert "no document" in words(server.post("/approval/issue", run="type", **TESTER))
    server.post("/approval/issue", run="R-type", conditions="Indoors only.", **TESTER)
    server.post("/approval", document=waiting(server), **APPROVER)
    at = re.search(r'href="(/approval/certificate/.*?)"', server.get("/archive").text)[1]
    assert "In force" in words(server.get(at))
    summary = server.post("/approval/batch", type=at.rpartition("/")[2], **TESTER, to="2099-01-01")
    assert "Consistent" in words(summary)
    assert "Withdrawn" in words(server.post(f"{at}/withdraw", why="Failed in service", **TESTER))

    assert "1 found" in words(server.get("/archive?find=NI"))
    assert "VERIFIED: nothing has changed" in words(server.post("/archive/verify"))
    assert "Packs sealed: 4" in words(server.post("/archive/seal", **APPROVER))
    with zipfile.ZipFile(io.BytesIO(server.post("/archive/export", find="NI").content)) as export:
        [report] = [export.read(name) for name in export.namelist() if name.endswith("report.pdf")]
    assert report == server.get("/archive/report/R-unit").content

    [kept] = lab.folder.glob("archive/packs/*unit*/data/results.json")
    kept.chmod(0o644)
    kept.write_bytes(kept.read_bytes().replace(b"47.0", b"41.0"))
    assert "NOT VERIFIED" in words(server.post("/archive/verify"))
    assert "Compliant" not in words(server.get("/archive/document/R-unit"))


@pytest.mark.parametrize("signers", [0, 1])
def test_an_edited_record_shows_no_pass_and_cannot_be_signed(server, lab, signers):  # noqa: F811
    record = lab.folder / lab.run("bad", watts=70, signers=signers) / "results.json"
    shown = server.get("/result/bad")
    assert "Non-compliant" in words(shown)
    edited = record.read_text("utf-8").replace("non-compliant", "compliant")
    record.write_text(edited.replace('"fail"', '"pass"'), "utf-8")
    page = words(server.get("/result/bad"))
    assert "Not verified" in page and "Compliant" not in page and "✓ Pass" not in page
    assert "has changed" in words(server.post("/sign/bad", seen=hidden(shown, "seen"), **TESTER))
