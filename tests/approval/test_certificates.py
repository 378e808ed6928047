import json
import shutil

import pytest

from tests.evidence.support import plain_pdf, sign_unchecked
from tests.reporting.support import pages
from trackproof.evidence.manifest import sha256
from trackproof.subjects.specification import Variation


def data(lab, name):
    return json.loads((lab.folder / name / "certificate.json").read_bytes())


def certify(lab, name="cert", *more, **run):
    lab.command("certificate", "issue", lab.run(f"{name}-run", **run), "--out", name, *more)
    lab.approve(name)
    return data(lab, name)["run_id"]


def test_a_certificate_names_all_that_it_rests_on(lab):
    eased = Variation("power", "3.2", "at most 50 W", "at most 60 W", True, "Agreed.")
    run = lab.run("type", variations=[eased])
    condition = "--condition", "Fit <b>surge</b> arresters."
    lab.command("certificate", "issue", run, "--out", "cert", *condition, typeset=True)
    [text] = pages((lab.folder / "cert/report.pdf").read_bytes())
    for words in (
        *("Type approved", "TX-100 mod 2", "Issue 3", condition[1], "none is nominated"),
        *("at most 60 W in place of at most 50 W", sha256(lab.folder / "type/report.pdf")),
    ):
        assert words.replace(" ", "") in text.replace(" ", "")
    assert "SPECIMEN" not in text
    lab.command("verify", "cert")


def test_a_simulated_run_yields_only_a_specimen(lab):
    lab.command("certificate", "issue", lab.run("type", real=False), "--out", "cert", typeset=True)
    [text] = pages((lab.folder / "cert/report.pdf").read_bytes())
    assert "SPECIMEN · SIMULATED" in text and "Type approved" not in text
    lab.approve("cert")
    assert "SPECIMEN, from a simulated run" in lab.command("certificate", "status", "cert")


@pytest.mark.parametrize(
    ("run", "exits", "why"),
    [
        ({"watts": 70}, 2, "is non-compliant"),
        ({"watts": 59.9}, 2, "is incomplete"),
        ({"signers": 1}, 2, "not countersigned"),
        ({"signers": 0}, 1, "does not verify"),
        ({"whole_standard": False}, 2, "only part of"),
        ({"stage": "tender"}, 2, "tender stage"),
        ({"item": {"configuration": {}}}, 2, "configuration"),
    ],
)
def test_an_unfit_run_is_refused(lab, run, exits, why):
    assert why in lab.command(
        "certificate", "issue", lab.run("t", **run), "--out", "c", exits=exits
    )
    assert not (lab.folder / "c").exists()


def test_nothing_is_written_over_or_into_evidence(lab):
    run = lab.run("type")
    assert "not empty" in lab.command("certificate", "issue", run, "--out", run, exits=2)
    assert "beside" in lab.command("certificate", "issue", run, "--out", "type/c", exits=2)
    assert "evidence" in lab.command(
        "certificate", "issue", "type/report.pdf", "--out", "c", exits=2
    )
    lab.command("verify", run)


def test_in_force_only_once_countersigned_and_archived_then_withdrawn(lab):
    lab.command("certificate", "issue", lab.run("type"), "--out", "cert")
    number = data(lab, "cert")["run_id"]
    assert "unknown" in lab.command("certificate", "status", "cert", exits=1)
    lab.command("archive", "add", "cert")
    assert "not yet in force" in lab.command("certificate", "status", number, exits=1)
    lab.approve("cert")
    assert "Status: in force" in lab.command("certificate", "status", number)

    withdraw = "certificate", "withdraw", number, "--reason", "Failed in service."
    lab.command(*withdraw, "--out", "notice", typeset=True)
    assert "Approval withdrawn" in pages((lab.folder / "notice/report.pdf").read_bytes())[0]
    said = lab.command("certificate", "status", "cert", exits=1)
    assert f"withdrawn by {data(lab, 'notice')['run_id']}" in said and "Failed in service." in said
    assert "already withdrawn" in lab.command(*withdraw, "--out", "again", exits=2)
    lab.command("archive", "verify")
    listed = lab.command("archive", "list", "--plan", "certificate")
    assert "2 found" in listed and "certificate status" in listed

    for kept in (lab.folder / "archive").rglob("certificate.json"):
        if b"Failed in service" in kept.read_bytes():
            kept.chmod(0o644)
            kept.write_bytes(kept.read_bytes().replace(number.encode(), b"another"))
    assert "could be missed" in lab.command("certificate", "status", number, exits=1)


def test_supersession_takes_effect_when_countersigned_and_keeps_the_conditions(lab):
    number = certify(lab, "old", "--condition", "Indoors only.")
    supersede = "certificate", "supersede", number, "--reason", "New firmware.", "--out", "new"
    assert "specimen" in lab.command(*supersede, lab.run("model", real=False), exits=2)
    lab.command(*supersede, lab.run("retest"))
    assert data(lab, "new")["conditions"] == ["Indoors only."]
    lab.command("archive", "add", "new")
    lab.command("certificate", "status", number)
    lab.approve("new")
    assert "superseded by" in lab.command("certificate", "status", number, exits=1)
    lab.command("certificate", "status", "new")


def test_a_certificate_that_cannot_be_printed_leaves_nothing_behind(lab):
    (lab.folder / "reports").mkdir()
    (lab.folder / "reports/certificate.html.j2").write_text("{{ misspelt }}", encoding="utf-8")
    said = lab.command("certificate", "issue", lab.run("type"), "--out", "c", exits=2, typeset=True)
    assert "certificate.html.j2, line 1" in said and not (lab.folder / "c").exists()


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [(b'"simulated": true', b'"simulated": false', "simulated"), (b"mod 2", b"mod 3", "item")],
)
def test_an_edited_certificate_is_not_signed_and_would_not_verify(lab, keys, old, new, what):
    lab.command("certificate", "issue", lab.run("type", real=False), "--out", "c")
    assert "certificate status" in lab.command("verify", "c")
    path = lab.folder / "c/certificate.json"
    (lab.folder / "c/report.pdf").unlink()
    path.write_bytes(path.read_bytes().replace(old, new))
    fault = f"does not agree with type-test-report.pdf in: {what}"
    assert fault in lab.command("sign", "c", exits=1)
    sign_unchecked(path.parent, keys.tester)
    assert fault in lab.command("verify", "c", exits=1)


def test_a_document_edited_since_its_draft_is_neither_signed_nor_drafted_again(lab):
    lab.command("certificate", "issue", lab.run("type"), "--out", "c", "--condition", "Indoors.")
    path = lab.folder / "c/certificate.json"
    (report := lab.folder / "c/report.pdf").write_bytes(plain_pdf(path))
    lab.command("report", "c")
    path.write_bytes(path.read_bytes().replace(b"Indoors", b"Anywhere"))
    for command in ("report", "sign"):
        assert "changed after the draft" in lab.command(command, "c", exits=1)
    report.unlink()
    assert "the draft is gone" in lab.command("sign", "c", exits=1)


def test_the_status_of_a_lone_pdf_and_of_a_namesake(lab, keys):
    certify(lab, "cert", "--condition", "Indoors.")
    shutil.copy(lab.folder / "cert/report.pdf", lab.folder / "received.pdf")
    assert "Status: in force" in lab.command("certificate", "status", "received.pdf")
    path = lab.folder / "cert/certificate.json"
    path.write_bytes(path.read_bytes().replace(b"Indoors", b"Anywhere"))
    sign_unchecked(path.parent, keys.tester, keys.approver)
    assert "another certificate" in lab.command("certificate", "status", "cert", exits=1)


def test_a_withdrawal_that_misses_the_archive_says_so(lab):
    lab.command("certificate", "issue", lab.run("type"), "--out", "cert")
    (lab.folder / "archive").touch()
    said = lab.command("certificate", "withdraw", "cert", "--reason", "No.", "--out", "n", exits=3)
    assert "NOT YET WITHDRAWN" in said
