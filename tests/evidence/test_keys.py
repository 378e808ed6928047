import getpass
import os
import sys

import pytest

from tests.support import trackproof
from trackproof import issuing
from trackproof.evidence.signing.settings import key_file
from trackproof.workspace import Workspace

SECRET = "sesame öffne dich"


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    (tmp_path / "laboratory.yaml").write_text("name: Example Rail Lab\n", encoding="utf-8")
    monkeypatch.setenv("TRACKPROOF_PASSPHRASE", SECRET)
    return tmp_path


def typing(monkeypatch, *answers):
    monkeypatch.delenv("TRACKPROOF_PASSPHRASE", raising=False)
    for stream in (sys.stdin, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    waiting = list(answers)
    monkeypatch.setattr(getpass, "getpass", lambda _: waiting.pop(0))
    return waiting


def test_from_no_keys_to_an_approved_report(command, workspace, unsigned, blank_pages):
    for person in ("Test Officer", "Ingénieure en chef"):
        assert command("keys", person)[0] == 0
        assert command("sign", unsigned, "--identity", person)[0] == 0
    status, said = command("verify", unsigned)
    assert status == 0 and "approver by Ingénieure en chef, Example Rail Lab" in said
    assert "Trusted, because this workspace does" in said
    everything = b"".join(each.read_bytes() for each in workspace.rglob("*") if each.is_file())
    assert SECRET.encode() not in everything
    if os.name != "nt":
        assert {each.stat().st_mode & 0o77 for each in workspace.glob("keys/*.p12")} == {0}


def test_an_authority_with_no_name_comes_with_a_warning(command, workspace, monkeypatch):
    assert "Warning" not in command("keys", "Test Officer")[1]
    command("init", "new")
    monkeypatch.chdir("new")
    assert "every stamp will say" in command("keys", "Test Officer")[1]


def test_keys_are_never_written_over(command, workspace):
    command("keys", "Test Officer")
    before = {each: each.read_bytes() for each in workspace.glob("keys/*")}
    assert "already has an identity" in command("keys", "test officer")[1]
    (workspace / "keys/ca.p12").rename("safe.p12")
    assert "the authority's key is not here" in command("keys", "Another")[1]
    assert all(each.read_bytes() == before[each] for each in workspace.glob("keys/*"))


@pytest.mark.parametrize(
    ("person", "file"),
    [("../../A. Tester", "a-tester.p12"), ("CA", "ca-key.p12"), ("Con", "con-key.p12")],
)
def test_a_name_makes_a_safe_file_name(person, file):
    assert key_file(person) == file


@pytest.mark.parametrize("person", [" ", "x" * 65, "bell\x07"])
def test_a_name_that_a_certificate_cannot_hold(command, workspace, person):
    assert command("keys", person)[0] == 2 and not (workspace / "keys").exists()


def test_the_argument_wins_then_the_environment_then_the_laboratory(lab, tmp_path, monkeypatch):
    assert issuing.load_signer(None, Workspace(tmp_path)) is None
    (root := tmp_path / "lab").mkdir()
    (root / "own.p12").write_bytes(lab.tester_file.read_bytes())
    (root / "laboratory.yaml").write_text("signing: {identity: own.p12}", encoding="utf-8")
    assert issuing.load_signer(None, Workspace(root)).name == "Test Officer"
    monkeypatch.setenv("TRACKPROOF_IDENTITY", str(lab.approver_file))
    assert issuing.load_signer(None, Workspace(root)).name == "Approving Engineer"
    assert issuing.load_signer(str(lab.tester_file), Workspace(root)).name == "Test Officer"


def test_passphrases_are_typed_twice_and_each_key_has_its_own(command, workspace, monkeypatch):
    typing(monkeypatch, "for the CA", "for the CA", "mine", "mien")
    assert "differ" in command("keys", "Test Officer")[1] and not (workspace / "keys").exists()
    waiting = typing(monkeypatch, "for the CA", "for the CA", "mine", "mine", "mine")
    assert command("keys", "Test Officer")[0] == 0
    assert issuing.load_signer("Test Officer", Workspace(workspace)) and not waiting


def test_mistakes_in_naming_or_unlocking_an_identity(command, workspace, unsigned, monkeypatch):
    assert "`trackproof keys NAME`" in command("sign", unsigned)[1]
    command("keys", "Test Officer")
    monkeypatch.setenv("TRACKPROOF_PASSPHRASE", "a wrong guess")
    for identity, words in [
        ("Test Officer", "passphrase is wrong"),
        ("Tets Officer", "one of: test-officer"),
        ("keys/ca.pem", "is not a signing identity"),
    ]:
        status, said = command("sign", unsigned, "--identity", identity)
        assert status == 2 and words in said and "a wrong guess" not in said


def test_with_no_terminal_it_says_so_and_does_not_wait(command, workspace, unsigned, monkeypatch):
    command("keys", "Test Officer")
    monkeypatch.delenv("TRACKPROOF_PASSPHRASE")
    done = trackproof("sign", unsigned, "--identity", "Test Officer", cwd=workspace, timeout=120)
    assert done.returncode == 2 and done.stderr.startswith("Error:")
    assert "TRACKPROOF_PASSPHRASE" in done.stderr
