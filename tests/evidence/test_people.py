"""Leavers, approvers, and keys that are running out."""

import datetime
import shutil
from pathlib import Path

import pytest

from tests.evidence.support import DAY, issue, make_run, years_later

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture
def configure(lab):
    def write(line=""):
        text = f"archive: archive\nsigning:\n  trust: ['{lab.ca}']\n  {line}\n"
        Path("laboratory.yaml").write_text(text, encoding="utf-8")

    write()
    return write


def day(offset):
    return datetime.date.today() + offset * DAY


def test_what_a_leaver_signed_before_still_holds(command, configure, signed, approved, lab):
    command("archive", "add", approved)
    configure(f"distrusted: {{approving  ENGINEER: {day(2)}, Tset Officer: {day(2)}}}")
    with years_later(0.1):
        status, said = command("archive", "verify")
        assert status == 0 and "names 'Tset Officer', who signed no report" in said
        assert "as the archive's register shows" in command("verify", approved)[1]
        assert "is distrusted from" in command("sign", signed, "--identity", lab.approver_file)[1]
    configure(f"distrusted: {{'{lab.approver.fingerprint.upper()}': {day(-1)}}}")
    status, said = command("verify", approved)
    assert status == 1 and "signed this on or after that day" in said
    assert command("sign", approved, "--identity", lab.tester_file, "--amend", "Leaver")[0] == 0


def test_a_leavers_own_clock_does_not_get_a_report_archived(command, configure, signed, lab):
    configure(f"distrusted: {{Test Officer: {day(2)}}}")
    with years_later(0.1):
        status, said = command("verify", signed)
        assert status == 0 and "ONLY BY THE SIGNER'S OWN CLOCK" in said
        status, said = command("archive", "add", signed)
        assert status == 1 and "only the signer's own clock" in said
        assert command("sign", signed, "--identity", lab.approver_file)[0] == 0
        assert command("archive", "add", signed)[0] == 0


def test_only_those_listed_may_approve(command, configure, signed, approved, lab):
    configure("approvers: [Quality Manager]")
    assert "not one of the approvers" in command("sign", signed, "--identity", lab.approver_file)[1]
    assert command("verify", approved)[0] == command("archive", "add", approved)[0] == 1
    configure(f"approvers: [Quality Manager]\n  former_approvers: {{Approving Engineer: {day(2)}}}")
    with years_later(0.1):
        assert command("archive", "add", approved)[0] == 0
        assert command("sign", signed, "--identity", lab.approver_file)[0] == 2
    configure("approvers: [Approving Engineer]")
    assert command("sign", signed, "--identity", lab.approver_file)[0] == 0


def test_a_key_that_is_running_out_says_so(command, configure, unsigned, signed, lab):
    issue(lab.authority, "Soon gone", days=(-1, 2)).save(Path("soon.p12"), None)
    status, said = command("sign", unsigned, "--identity", "soon.p12")
    assert status == 0 and "Warning: the key of Soon gone expires on" in said
    assert "Warning" not in command("verify", signed)[1]
    for words in (("verify", unsigned), ("archive", "add", unsigned), ("archive", "verify")):
        status, said = command(*words)
        assert status == 0 and "Warning: a seal is due" in said


def test_a_key_is_renewed_and_the_old_one_kept(command, configure, monkeypatch):
    monkeypatch.setenv("TRACKPROOF_PASSPHRASE", "sesame")
    command("keys", "Test Officer")
    old = Path("keys/test-officer.p12").read_bytes()
    assert "archive seal" in command("keys", "Test Officer", "--renew")[1]
    assert [each.read_bytes() for each in Path("keys").glob("*.retired.p12")] == [old]
    with years_later(45):
        assert "the authority itself expires" in command("keys", "Successor")[1]


def test_outside_a_workspace_the_commands_say_so(command, unsigned, signed):
    for words in (("sign", unsigned), ("verify", signed), ("archive", "list")):
        said = command(*words)[1]
        assert "not in a workspace" in said and "trackproof keys" not in said


def test_several_folders_one_passphrase_and_one_bad_folder(command, configure, lab, monkeypatch):
    asked = []
    issue(lab.authority, "Tester", days=(-1, 400)).save(Path("me.p12"), "sesame")
    monkeypatch.setattr(
        "trackproof.evidence.signing.passphrase.ask", lambda what: asked.append(what) or "sesame"
    )
    for name in "abc":
        make_run(Path("delivery", name), f"R-{name}")
    draft = shutil.copytree("delivery/b", "draft")
    Path("delivery/b/transcript.txt").unlink()
    status, said = command("sign", "delivery/*", "delivery/a", "absent", "--identity", "me.p12")
    assert status == 1 and len(asked) == 1 and "2 of 4 folders signed" in said
    assert f"NOT SIGNED: {Path('delivery/b')}" in said
    status, said = command("sign", "delivery/a", draft, "--identity", lab.approver_file)
    assert status == 2 and "Countersigned" in said and "is a draft among" in said
    status, said = command("archive", "add", "delivery")
    assert status == 1 and "2 of 3 folders archived" in said
    assert "2 found" in command("archive", "list")[1]


def test_a_report_in_a_viewer_is_noticed_before_the_passphrase(command, signed, lab, monkeypatch):
    def as_on_windows(*_):
        refusal = PermissionError(13, "The file is being used by another process")
        refusal.winerror = 32
        raise refusal

    issue(lab.authority, "Approver").save(Path("me.p12"), "never asked for")
    monkeypatch.setattr(Path, "rename", as_on_windows)
    monkeypatch.setattr("time.sleep", lambda _: None)
    status, said = command("sign", signed, "--identity", "me.p12")
    assert status == 2 and "open in another program" in said and "passphrase" not in said
