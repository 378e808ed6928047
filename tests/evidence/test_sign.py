import errno
import hashlib
import json
import shutil
import time
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID

from tests.evidence.support import issue, laboratory, make_run, plain_pdf, rsa_key, signed_run
from trackproof import issuing
from trackproof.errors import InputError, VerificationError
from trackproof.evidence.signing.authority import new_identity
from trackproof.evidence.verification import require, verify
from trackproof.reporting.pdf.issue import Amendment
from trackproof.workspace import Workspace

pytestmark = pytest.mark.usefixtures("blank_pages")


def test_countersigning_leaves_the_testers_bytes_alone(signed, approved):
    assert (approved / "report.pdf").read_bytes().startswith((signed / "report.pdf").read_bytes())


def test_a_draft_is_replaced_but_a_signed_report_never_is(command, unsigned, lab):
    assert command("report", unsigned)[0] == command("report", unsigned)[0] == 0
    assert command("sign", unsigned, "--identity", lab.tester_file)[0] == 0
    report = unsigned / "report.pdf"
    for content in (report.read_bytes(), report.read_bytes()[:-40]):
        report.write_bytes(content)
        status, said = command("report", unsigned)
        assert status == 2 and "--amend" in said and report.read_bytes() == content


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("results.json", b"47.0", b"46.0"),
        ("results.json", b"Example Signals", b"Another Firm"),
        ("journal.jsonl", b"47.0", b"46.0"),
        ("inputs/equipment.yaml", b"Example", b"Another"),
        ("notes.txt", b"", b"added"),
    ],
)
def test_an_altered_run_cannot_be_signed(command, unsigned, lab, name, old, new):
    path = unsigned / name
    path.write_bytes(path.read_bytes().replace(old, new) if old else new)
    status, said = command("sign", unsigned, "--identity", lab.tester_file)
    assert status == 1 and name in said and not (unsigned / "report.pdf").exists()


def test_a_draft_or_an_export_of_an_altered_run_comes_with_a_warning(command, unsigned):
    assert "Warning" not in command("export", unsigned, "--out", "tables")[1]
    (unsigned / "transcript.txt").unlink()
    assert "cannot be signed, because transcript.txt" in command("report", unsigned)[1]
    assert "do not rely on" in command("export", unsigned, "--out", "tables")[1]


def test_the_approver_is_someone_else_even_with_a_new_key(command, signed, lab, tmp_path):
    new_identity(lab.authority, "TEST  officer", 1).save(again := tmp_path / "again.p12", None)
    for identity in (lab.tester_file, again):
        status, said = command("sign", signed, "--identity", identity)
        assert status == 2 and "cannot also approve" in said


def test_the_approver_signs_only_what_verifies(command, signed, lab, tmp_path):
    other = laboratory(tmp_path / "other", "Other")
    before = (signed / "report.pdf").read_bytes()
    status, said = command("sign", signed, "--identity", other.approver_file)
    assert status == 1 and "not trusted" in said
    (signed / "extra").touch()
    status, said = command("sign", signed, "--identity", lab.approver_file)
    assert status == 1 and "extra: was added" in said
    assert (signed / "report.pdf").read_bytes() == before
    (signed / "extra").unlink()
    assert command("sign", signed, "--identity", other.approver_file, "--trust", lab.ca)[0] == 0
    assert require(signed, [lab.ca, other.ca]).approved


def test_there_is_no_third_signature(command, approved, lab):
    status, said = command("sign", approved, "--identity", lab.approver_file)
    assert status == 2 and "already approved" in said


UNFIT = {
    "expired on": lambda: {"days": (-9, -1)},
    "not valid until": lambda: {"days": (2, 9)},
    "lacks nonRepudiation": lambda: {"signs": False},
    "certificate authority": lambda: {"is_ca": True},
    "only for server auth": lambda: {"purposes": [ExtendedKeyUsageOID.SERVER_AUTH]},
    "at least 2048": lambda: {"key": rsa.generate_private_key(65537, 1024)},
}


@pytest.mark.parametrize("words", UNFIT)
def test_an_unfit_certificate_is_refused_on_loading(lab, tmp_path, words):
    issue(lab.authority, "Unfit", **UNFIT[words]()).save(file := tmp_path / "unfit.p12", None)
    with pytest.raises(InputError, match=words):
        issuing.load_signer(str(file), Workspace())


def test_an_expired_issuer_is_refused(tmp_path):
    root = issue(None, "Old root", days=(-9, -1), is_ca=True)
    issue(root, "Tester").save(file := tmp_path / "tester.p12", None)
    with pytest.raises(InputError, match="its issuer, Old root, expired"):
        issuing.load_signer(str(file), Workspace())


def test_an_rsa_identity_from_an_intermediate_authority(command, unsigned, tmp_path):
    root = issue(None, "Root", is_ca=True)
    root.save_certificate(tmp_path / "root.pem")
    issue(issue(root, "Issuing", is_ca=True), "Tester", key=rsa_key()).save(
        tmp_path / "t.pfx", None
    )
    assert command("sign", unsigned, "--identity", "t.pfx")[0] == 0
    assert command("verify", unsigned, "--trust", "root.pem")[0] == 0


def test_demonstration_keys_sign_nothing_real_and_replace_no_real_keys(tmp_path, lab):
    tester = issuing.throwaway_identity(tmp_path / "identity")
    assert "NOT A LABORATORY" in tester.organisation and "throwaway" in tester.name
    kept = {each.name for each in (tmp_path / "identity").iterdir()}
    assert kept == {"ca.pem", "tester.p12", "approver.p12"}
    with pytest.raises(InputError, match="only simulated work"):
        issuing.sign(make_run(tmp_path / "real", virtual=False), Workspace(), tester)
    with pytest.raises(InputError, match="may be real keys"):
        issuing.throwaway_identity(lab.ca.parent)


def test_a_pdf_that_does_not_carry_its_record_is_not_issued(unsigned, lab, monkeypatch):
    boxes = issuing._render(unsigned).signature_boxes
    monkeypatch.setattr(issuing, "_render", lambda *_: issuing.Rendered(plain_pdf(), boxes))
    with pytest.raises(VerificationError, match="does not hold one trackproof record"):
        issuing.sign(unsigned, Workspace(), lab.tester)
    assert not (unsigned / "report.pdf").exists()


def test_of_two_people_signing_at_once_the_second_is_told(unsigned, signed, lab, monkeypatch):
    def stamp(*_):
        shutil.copy(signed / "report.pdf", unsigned)
        return plain_pdf()

    monkeypatch.setattr(issuing, "_stamp", stamp)
    with pytest.raises(InputError, match="someone else signed it"):
        issuing.sign(unsigned, Workspace(), lab.approver)


def test_an_amendment_cites_the_old_revision_which_stays(command, approved, lab, monkeypatch):
    first, issues, render = (approved / "report.pdf").read_bytes(), [], issuing._render
    monkeypatch.setattr(issuing, "_render", lambda *given: issues.append(given) or render(*given))
    for reason in ("Wrong logo", "Ω was (misprinted)"):
        assert command("sign", approved, "--identity", lab.tester_file, "--amend", reason)[0] == 0
    assert issues[0][2].amendment == Amendment(hashlib.sha256(first).hexdigest(), "Wrong logo")
    kept = approved / "revisions/report-r1.pdf"
    assert kept.read_bytes() == first
    assert require(kept, [lab.ca]).approved
    [now] = json.loads(command("verify", approved, "--trust", lab.ca, "--json")[1])["documents"]
    assert (now["revision"], now["approved"], now["problems"]) == (3, False, [])
    assert now["amended_because"] == "Ω was (misprinted)"

    kept.write_bytes(first + b"\n")
    assert "report-r1.pdf: was changed" in command("verify", approved, "--trust", lab.ca)[1]
    kept.unlink()
    assert "report-r1.pdf: is missing" in command("verify", approved, "--trust", lab.ca)[1]


def test_an_amendment_needs_a_reason_and_a_report_that_verifies(command, signed, unsigned, lab):
    amend = ("--identity", lab.tester_file, "--amend")
    assert "needs a reason" in command("sign", signed, *amend, " ")[1]
    assert "no signed report" in command("sign", unsigned, *amend, "Why")[1]
    (signed / "transcript.txt").unlink()
    assert command("sign", signed, *amend, "Why")[0] == 1


def test_an_amendment_that_was_cut_short_does_no_harm(lab, tmp_path):
    run = signed_run(tmp_path / "run", lab)
    (run / "revisions").mkdir()
    shutil.copy(run / "report.pdf", run / "revisions/report-r1.pdf")
    assert verify(run, [lab.ca]).ok
    issuing.amend(run, Workspace(), lab.tester, "Again")
    assert require(run, [lab.ca]).revision == 2


def test_a_report_that_another_program_holds_is_waited_for_and_then_named(
    command, unsigned, monkeypatch
):
    refusals, replace = [], Path.replace

    def held(source, target):
        if refusals and refusals.pop():
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    refusals += [True] * 3
    assert command("report", unsigned)[0] == 0
    refusals += [True] * 99
    status, said = command("report", unsigned)
    assert status == 2 and f"{unsigned / 'report.pdf'}: Access is denied" in said
