"""A certificate's status never errs towards "in force"."""

import shutil
from pathlib import Path
from unittest import mock

import pytest

from tests.approval.test_certificates import certify, data
from tests.evidence.support import years_later
from tests.reporting.support import pages
from trackproof.evidence.archive import adding
from trackproof.evidence.signing.authority import new_identity

INVALID = "The meter was out of calibration: the results are invalid."


def status(lab, name="cert", exits=1):
    return lab.command("certificate", "status", name, exits=exits)


def withdraw(lab, exits=0):
    return lab.command(
        "certificate", "withdraw", "cert", "--reason", "Unsafe.", "--out", "notice", exits=exits
    )


def amend(lab, name, reason=INVALID):
    lab.command("sign", name, "--amend", reason)
    lab.command("archive", "add", name)


def test_amending_a_successor_does_not_revive_the_old_certificate(lab):
    certify(lab)
    lab.command("certificate", "supersede", "cert", "cert-run", "--reason", "New.", "--out", "new")
    lab.approve("new")
    amend(lab, "new", "Misprint.")
    assert "Status: superseded" in status(lab)
    assert "not yet in force" in status(lab, "new")


def test_a_register_from_before_a_withdrawal_gives_no_answer(lab):
    certify(lab)
    yesterday = shutil.copytree("archive", "backup")
    withdraw(lab)
    copies = Path("register-copies").rename("elsewhere")  # as another bench would see it
    shutil.copy(Path(yesterday, "register.jsonl"), "archive")
    said = status(lab)
    assert "is not whole" in said and "is not in the register" in said and "in force" not in said
    lab.command("archive", "add", "archive/packs")
    assert "Status: withdrawn" in status(lab)
    lab.command("archive", "verify")

    shutil.rmtree("register-copies")
    copies.rename("register-copies")
    shutil.rmtree("archive")
    shutil.copytree(yesterday, "archive")
    for said in (status(lab), lab.command("archive", "verify", exits=1)):
        assert "no longer lists packs/WD-" in said
    lab.command("archive", "add", "notice")
    assert "Status: withdrawn" in status(lab)


@pytest.mark.parametrize("seen_before", [True, False])
def test_an_empty_folder_is_not_an_archive(lab, seen_before):
    certify(lab)
    shutil.rmtree("archive")
    Path("archive").mkdir()
    if seen_before:
        assert "shared disk" in lab.command("archive", "add", "cert", exits=1)
    else:
        shutil.rmtree("register-copies")
    assert "shared disk" in lab.command("archive", "verify", exits=1 if seen_before else 2)
    assert "shared disk" in status(lab)
    assert "NOT YET WITHDRAWN" in withdraw(lab, exits=3)
    assert not list(Path("archive").iterdir())


def test_a_withdrawal_in_an_archive_without_the_certificate_is_no_success(lab):
    lab.command("certificate", "issue", lab.run("type"), "--out", "cert")
    lab.command("archive", "add", "type")
    assert "but the certificate is not" in withdraw(lab, exits=3)
    lab.approve("cert")
    assert "Status: withdrawn" in status(lab)


def test_a_later_revision_of_the_type_test_counts(lab):
    certify(lab)
    amend(lab, shutil.copytree("cert-run", "amended"))
    assert INVALID in lab.command("certificate", "issue", "cert-run", "--out", "c", exits=2)
    said = status(lab)
    assert "Status: in doubt" in said and INVALID in said
    lab.command("archive", "add", lab.unit("one"))
    assert INVALID in lab.command("batch", "--type", "cert-run", "--out", "batch", exits=1)
    lab.approve("amended")
    lab.command("certificate", "supersede", "cert", "amended", "--reason", "Seen.", "--out", "new")
    assert INVALID in data(lab, "new")["deviations"][0]


def test_a_report_has_one_line_of_revisions(lab):
    certify(lab)
    for name in ("first", "second"):
        lab.command("sign", shutil.copytree("cert", name), "--amend", f"The {name} thought.")
    lab.command("archive", "add", "first")
    assert "a different revision 2" in lab.command("archive", "add", "second", exits=1)
    lab.command("sign", shutil.copytree("second", "third"), "--amend", "Built on the rival.")
    assert "a different revision 2" in lab.command("archive", "add", "third", exits=1)

    with mock.patch.object(adding, "_check_against_earlier"):  # as release 0.1.0 did
        lab.approve("second")
    assert "different revisions of it numbered 2" in status(lab)
    assert "2 different revisions numbered 2" in lab.command("archive", "verify")
    lab.approve("third")
    assert "Built on the rival." in status(lab, exits=0)


def test_the_tester_approves_no_revision_of_their_own_work(lab, keys):
    run, approver = lab.run("type"), ("--identity", str(keys.approver_file))
    assert "nor Test Officer" in lab.command("sign", run, "--amend", "Misprint.", *approver)
    assert "cannot approve any revision" in lab.command("sign", run, exits=2)
    forced = shutil.copytree(run, "forced")
    with mock.patch("trackproof.evidence.signing.signing_checks.SigningChecks.check_approvable"):
        lab.command("sign", forced)
    for path in (forced, "forced/report.pdf"):
        assert "NOT APPROVED: its approver is the tester" in lab.command("verify", path)
    assert "its first revision" in lab.command(
        "certificate", "issue", forced, "--out", "c", exits=2
    )
    new_identity(keys.authority, "Quality Manager", 1).save(Path("third.p12"), None)
    lab.command("sign", run, "--identity", "third.p12")
    assert "is approved" in lab.command("verify", run)


def test_a_withdrawal_asks_for_no_approver(lab):
    certify(lab)
    command = "certificate", "withdraw", "cert", "--reason", "Unsafe.", "--out", "notice"
    said = lab.command(*command, typeset=True)
    for more in (("verify", "notice"), ("archive", "add", "notice"), ("archive", "list")):
        said += lab.command(*more)
    assert "NOT APPROVED" not in said and "the approver runs" not in said
    [page] = pages(Path("notice/report.pdf").read_bytes())
    assert "both boxes" not in page and "(not required)" in page.lower()


def test_a_failed_field_trial_counts_against_the_type(lab):
    certify(lab)
    trial = {"plan": "field-trial", "item": {"supplier": "EXAMPLE  signals", "model": "HV 1"}}
    lab.command("archive", "add", lab.unit("passed", plan="field-trial", signers=2))
    lab.command("archive", "add", lab.unit("rehearsed", 70, real=False, **trial))
    status(lab, exits=0)
    assert "only part of" in lab.command("certificate", "issue", "passed", "--out", "c", exits=2)
    batch = "batch", "--type", "cert", "--out", "batch"
    assert "no acceptance runs" in lab.command(*batch, exits=2)
    assert "is a field trial" in lab.command(*batch, "passed", exits=2)

    lab.command("archive", "add", lab.unit("failed", 70, **trial))
    assert "in doubt because this type failed field trial R-failed" in status(lab)
    issue, despite = ("certificate", "issue", "--out", "c"), ("--despite-trial", "R-failed: Mod 3.")
    assert "failed field trial R-failed" in lab.command(*issue, "cert-run", exits=2)
    assert "configuration other than" in lab.command(*issue, "cert-run", *despite, exits=2)
    rebuilt = lab.run("rebuilt", item={"configuration": {"transmitter": "TX-100 mod 3"}})
    lab.command(*issue, rebuilt, exits=2)
    lab.command(*issue, rebuilt, *despite)
    lab.approve("c")
    assert "approved nonetheless, because: Mod 3." in status(lab, "c", exits=0)


def test_conditions_of_use_reach_the_certificate(lab):
    run = lab.run("type", conditions_of_use=["Set up at 120 V."])
    lab.command("certificate", "issue", run, "--out", "c", "--condition", "Indoors.", typeset=True)
    [page] = pages(Path("c/report.pdf").read_bytes())
    assert "Set up at 120 V." in page and "Indoors." in page


def test_a_certificate_stays_ended_when_its_signers_keys_have_gone(lab):
    certify(lab)
    withdraw(lab)
    with years_later(3):
        assert "Status: withdrawn" in status(lab)
