import io
import json
import os
import random
import socket

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers

from tests.evidence.support import laboratory, make_run, plain_render, sign_unchecked
from trackproof import issuing
from trackproof.evidence.manifest import Manifest, sha256
from trackproof.evidence.verification import verify
from trackproof.evidence.verification.files import Contents, compare


def edit(path, old, new):
    content = path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new, 1))


def append(path, more):
    path.write_bytes(path.read_bytes() + more)


def retitle(path):
    writer = IncrementalPdfFileWriter(io.BytesIO(path.read_bytes()))
    title = generic.DictionaryObject({"/Title": generic.TextStringObject("Another")})
    writer.set_info(title)
    with path.open("wb") as file:
        writer.write(file)


def test_it_says_who_signed_and_that_it_is_simulated(command, approved, lab, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("used the network"))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("used the network"))
    status, said = command("verify", approved, "--trust", lab.ca)
    assert status == 0
    for words in ("tester by Test Officer", "approver by Approving Engineer", "is approved"):
        assert words in said
    assert "SIMULATED" in said and "own clock" in said and "Verdict: compliant" in said


def test_json_of_a_lone_pdf(command, approved, lab):
    status, said = command("verify", approved / "report.pdf", "--trust", lab.ca, "--json")
    [document] = json.loads(said)["documents"]
    assert (status, document["approved"], document["simulated"]) == (0, True, True)
    assert [each["role"] for each in document["signatures"]] == ["tester", "approver"]
    assert document["files"] == 0 and "Only the PDF" in document["notes"][0]


def test_a_report_cut_back_to_before_its_approval_is_not_approved(command, approved, signed, lab):
    length = (signed / "report.pdf").stat().st_size
    os.truncate(approved / "report.pdf", length)
    status, said = command("verify", approved, "--trust", lab.ca)
    assert status == 0 and "NOT APPROVED" in said and "Approving Engineer" not in said


DAMAGE = {
    "report.pdf: was changed after": lambda run: edit(run / "report.pdf", b"9 9 l", b"9 8 l"),
    "report.pdf: bytes or a revision were added": lambda run: append(run / "report.pdf", b"\n"),
    "report.pdf: is not a whole PDF": lambda run: append(run / "report.pdf", b"junk" * 500),
    "revision were added after the last signature": lambda run: retitle(run / "report.pdf"),
    "report.pdf: is missing": lambda run: (run / "report.pdf").unlink(),
    "report.pdf: has no signature": lambda run: (run / "report.pdf").write_bytes(
        plain_render(run).pdf
    ),
    "results.json: was changed": lambda run: edit(run / "results.json", b"47.0", b"46.0"),
    "results.json: is missing": lambda run: (run / "results.json").unlink(),
    "journal.jsonl: was changed": lambda run: append(run / "journal.jsonl", b" "),
    "inputs/equipment.yaml: is missing": lambda run: (run / "inputs/equipment.yaml").unlink(),
    "inputs/more.txt: was added": lambda run: (run / "inputs/more.txt").touch(),
    "bagit.txt: was added": lambda run: (run / "bagit.txt").touch(),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_damage_is_named(command, signed, lab, words):
    DAMAGE[words](signed)
    status, said = command("verify", signed, "--trust", lab.ca)
    assert status == 1 and words in said and "NOT VERIFIED" in said


def test_any_changed_byte_or_cut_is_found(signed, lab):
    report, choose = signed / "report.pdf", random.Random(5)
    pdf = report.read_bytes()
    start = pdf.rindex(b"/Contents <") + 11
    padding = pdf.index(b">", start) - 1
    letter = start + min(pdf[start:].index(each) for each in (b"A", b"B", b"C"))
    version = start + pdf[start:].index(b"020101") + 5
    flips = [(padding, 1), (letter, 32), (version, 2)]
    flips += [(choose.randrange(len(pdf)), 1) for _ in range(30)]
    damaged = [pdf[:at] + bytes([pdf[at] ^ bit]) + pdf[at + 1 :] for at, bit in flips]
    length = int(pdf[start + 4 : start + 8], 16)
    damaged += [pdf[: start + 4] + b"%04X" % (length + n) + pdf[start + 8 :] for n in (1, 2, 8)]
    for content in damaged + [pdf[:length] for length in (0, 5, 900, len(pdf) - 1)]:
        report.write_bytes(content)
        assert not verify(report, [lab.ca]).ok


def test_a_stranger_is_not_trusted_even_under_the_same_name(command, signed, lab, tmp_path):
    twin = laboratory(tmp_path / "twin")
    for trust in ((), ("--trust", twin.ca)):
        status, said = command("verify", signed, *trust)
        assert status == 1 and "the signer, Test Officer, is not trusted" in said
    assert command("verify", signed, "--trust", twin.ca, "--trust", lab.ca)[0] == 0


def test_an_untrusted_approver_does_not_approve(unsigned, lab, tmp_path):
    sign_unchecked(unsigned, lab.tester, laboratory(tmp_path / "other", "Other").approver)
    result = verify(unsigned, [lab.ca])
    assert [each.cause for each in result.problems] == ["untrusted"]
    assert not result.documents[0].approved


def test_nobody_approves_their_own_work(unsigned, lab):
    sign_unchecked(unsigned, lab.tester, lab.tester)
    assert "approved their own work" in str(verify(unsigned, [lab.ca]).problems)


def test_a_signature_in_a_field_of_its_own_is_refused(signed, lab):
    with (signed / "report.pdf").open("r+b") as file, lab.approver.open() as signer:
        details = signers.PdfSignatureMetadata("Another")
        signers.sign_pdf(IncrementalPdfFileWriter(file), details, signer, in_place=True)
    assert "other than a tester's" in str(verify(signed, [lab.ca]).problems)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"47.0", b"67.0", "the run as compliant, but the readings give non-compliant"),
        (b"47.0", b"59.9", "SPS20-3.2.2-power as pass, but the readings give inconclusive"),
        (b'"finished",', b'"error",', "as pass, but the readings give error"),
        (b'"simulated": true', b'"simulated": false', "but it used a virtual power"),
        (b'"exact": null', b'"exact": {"value": "1/0", "upper": "60"}', "cannot be judged"),
        (b'"format": 1', b'"format": 2', "written by a later trackproof"),
    ],
)
def test_a_signed_record_is_still_judged_again(command, unsigned, lab, old, new, words):
    edit(unsigned / "results.json", old, new)
    sign_unchecked(unsigned, lab.tester)
    status, said = command("verify", unsigned / "report.pdf", "--trust", lab.ca)
    assert status == 1 and words in said


def test_a_demonstration_key_is_named_and_vouches_for_nothing_real(command, unsigned, tmp_path):
    tester, ca = issuing.throwaway_identity(tmp_path / "identity"), tmp_path / "identity/ca.pem"
    sign_unchecked(unsigned, tester)
    status, said = command("verify", unsigned, "--trust", ca)
    assert status == 0 and "DEMONSTRATION KEY" in said
    sign_unchecked(real := make_run(tmp_path / "real", virtual=False), tester)
    status, said = command("verify", real, "--trust", ca)
    assert status == 1 and "a demonstration key signed it" in said


def test_what_a_desktop_leaves_behind_is_noted_and_excused(command, signed, lab):
    for name in ("Thumbs.db", "desktop.ini", "inputs/.DS_Store", "._report.pdf"):
        (signed / name).touch()
    status, said = command("verify", signed, "--trust", lab.ca)
    assert status == 0 and "Ignored" in said and "inputs/.DS_Store" in said


@pytest.mark.skipif(os.name == "nt", reason="needs links, pipes and any character in a name")
def test_links_and_pipes_are_not_opened_and_names_stay_text(command, signed, lab, tmp_path):
    (signed / "transcript.txt").rename(tmp_path / "elsewhere")
    (signed / "transcript.txt").symlink_to(tmp_path / "elsewhere")
    os.mkfifo(signed / "pipe")
    (signed / "x\x1b[2J\nVERIFIED").touch()
    status, said = command("verify", signed, "--trust", lab.ca)
    assert status == 1 and "transcript.txt: is a link" in said and "pipe: is a link" in said
    assert "\x1b" not in said and "\nVERIFIED" not in said


def test_an_accent_may_be_spelt_either_way():
    assert not compare(Contents({"cafe\u0301": "1"}), {"caf\u00e9": "1"}, "").problems


def test_another_kind_of_signed_folder(command, lab, tmp_path, blank_pages):
    (folder := tmp_path / "tender").mkdir()
    (sheet := folder / "evaluation.xlsx").write_bytes(b"prices")
    listed = {sheet.name: sha256(sheet)}
    manifest = Manifest(kind="tender", run_id="T-1", simulated=False, evidence=listed)
    (folder / "evaluation.json").write_text(manifest.model_dump_json(), encoding="utf-8")
    (folder / "report.pdf").write_bytes(plain_render(folder).pdf)
    assert command("sign", folder, "--identity", lab.tester_file)[0] == 0
    assert "Tender evaluation T-1" in command("verify", folder, "--trust", lab.ca)[1]
    assert command("archive", "add", folder, "--archive", "a", "--trust", lab.ca)[0] == 0
    assert "tender" in command("archive", "list", "--archive", "a")[1]
    sheet.write_bytes(b"lower prices")
    assert "evaluation.xlsx: was changed" in command("verify", folder, "--trust", lab.ca)[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_as_an_editor_saves_it(signed, lab, tmp_path, encoding):
    text = "Our certificate:\n" + lab.ca.read_text(encoding="ascii")
    (saved := tmp_path / "ca.txt").write_text(text, encoding=encoding, newline="\r\n")
    assert verify(signed, [saved]).ok


def test_wrong_arguments_are_bad_input_and_not_a_failed_verification(command, signed, lab):
    for arguments, words in [
        (("absent", "--trust", lab.ca), "no such file or folder"),
        ((signed / "inputs", "--trust", lab.ca), "holds no report"),
        ((signed / "results.json", "--trust", lab.ca), "holds no report"),
        ((signed, "--trust", lab.tester_file), "is not a certificate"),
        ((signed, "--trust", "absent.pem"), "no such file"),
    ]:
        status, said = command("verify", *arguments)
        assert status == 2 and words in said
