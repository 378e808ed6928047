"""An archive that release 0.1.0 made, with its default keys and no time stamps, as it ages.

Never remake format1/archive.tar.xz: laboratories hold its like. Its keys end in December 2036.
"""

import datetime
import json
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
import time_machine

from tests.evidence.support import issue, remember_signatures, timestamp_server, without_typesetting
from trackproof.evidence.archive.register import digest, read_register
from trackproof.evidence.signing import authority

STANDING, ENDED = "SPECIMEN-20261221-c1442b2e", "SPECIMEN-20261221-168f37b1"
RUN = Path("archive/packs/R-type_r1_c43228d1")


@pytest.fixture
def year(tmp_path, monkeypatch):
    """A workspace with the old archive and a new authority. Call it to go to some year."""
    with tarfile.open(Path(__file__).parent / "format1/archive.tar.xz") as kept:
        kept.extraction_filter = getattr(tarfile, "data_filter", None)
        kept.extractall(tmp_path)
    configure()
    remember_signatures(monkeypatch)
    with time_machine.travel(in_year(2027)) as clock:
        yield lambda number, month=1: clock.move_to(in_year(number, month))


def in_year(number, month=1):
    return datetime.datetime(number, month, 15, tzinfo=datetime.UTC)


def configure(more=""):
    text = f"name: Example Lab\narchive: archive\nsigning:\n  trust: [ca.pem]\n{more}"
    Path("laboratory.yaml").write_text(text, encoding="utf-8")


def new_key(name, years=10):
    if not Path("keys").exists():
        Path("keys").mkdir()
        (made := authority.new_authority("Example Test Laboratory")).save(Path("keys/ca.p12"), None)
        made.save_certificate(Path("keys/ca.pem"))
    issuer = authority.open_authority(Path("keys/ca.p12"))
    authority.new_identity(issuer, name, years).save(file := Path(f"{name}.p12"), None)
    return "--identity", file


def packs():
    return {each: each.read_bytes() for each in Path("archive/packs").rglob("*") if each.is_file()}


def test_thirty_years_and_three_generations_of_keys(command, year):
    before, loose = packs(), shutil.copytree(RUN / "data", "loose")
    for name, when in {"First": (2035, 3), "Second": (2044, 5), "Third": (2053, 6)}.items():
        year(*when)
        status, said = command("archive", "verify")
        assert status == 0 and "a seal is due" in said, said
        assert command("archive", "seal", *new_key(name))[0] == 0
        assert "a seal is due" not in command("archive", "add", loose)[1]
    year(2057)
    status, said = command("archive", "verify")
    assert status == 0 and "outlived their certificates: 4" in said, said
    assert "Third on 2053-06" in said and "holds until 2063-06" in said and "Warning" not in said
    assert packs() == before
    status, said = command("certificate", "status", STANDING)
    assert status == 0 and "rests on seal 1, made by First" in said
    assert "Status: withdrawn" in command("certificate", "status", ENDED)[1]
    assert "rests on seal 1" in command("verify", loose)[1]
    checks = map(json.loads, Path("archive/checks.jsonl").read_bytes().splitlines())
    assert [each["check"] for each in checks] == ["verify", "seal"] * 3 + ["verify"]

    assert command("archive", "export", "R-type", "--out", "audit.zip")[0] == 0
    Path("laboratory.yaml").rename("away.yaml")
    trust = [word for each in Path("archive/authorities").iterdir() for word in ("--trust", each)]
    assert command("verify", "audit.zip", *trust)[0] == command("verify", RUN, *trust)[0] == 0
    assert "expired on 2036" in command("verify", loose, *trust)[1]
    assert command("verify", loose, *trust, "--archive", "archive")[0] == 0
    status, said = command("archive", "verify", "--archive", "archive", *trust[:2])
    assert status == 1 and "keeps a certificate that was not trusted" in said
    Path("away.yaml").rename("laboratory.yaml")

    with without_typesetting():
        ending = "certificate", "withdraw", STANDING, "--reason", "Obsolete.", "--out", "notice"
        assert command(*ending, "--identity", "Third.p12")[0] == 0
    assert "Status: withdrawn" in command("certificate", "status", STANDING)[1]

    record = RUN / "data/results.json"
    record.write_bytes(record.read_bytes().replace(b"47.0", b"41.0"))
    status, said = command("archive", "verify")
    assert status == 1 and "results.json: was changed" in said and "1 problem." in said
    assert "results.json" in command("archive", "seal", "--identity", "Third.p12")[1]
    assert not Path("archive/seals/0004.json").exists()


def test_reports_outlive_their_authority_too(command, year):
    year(2035)
    command("archive", "seal", *new_key("First", 50))
    year(2080)
    assert command("archive", "verify")[0] == 0


def test_a_gap_in_the_chain_is_not_bridged(command, year):
    year(2035)
    assert command("archive", "seal", *new_key("First"))[0] == 0
    year(2046)
    assert "no seal renewed it" in command("archive", "verify")[1]
    status, said = command("archive", "seal", *new_key("Late"))
    assert status == 1 and "this seal is too late" in said
    status, said = command("archive", "verify")
    assert status == 1 and "expired on 2036" in said
    assert command("certificate", "status", STANDING)[0] == 1


def test_a_seal_vouches_only_for_what_was_there(command, year):
    lines = Path("archive/register.jsonl").read_bytes().splitlines(keepends=True)
    Path("archive/register.jsonl").write_bytes(b"".join(lines[:3]))
    late = Path("archive", json.loads(lines[3])["pack"])
    late.rename("aside")
    year(2035)
    assert command("archive", "seal", *new_key("First"))[0] == 0
    year(2040)
    assert "expired on 2036" in command("archive", "add", "aside")[1]
    Path("aside").rename(late)
    Path("archive/register.jsonl").write_bytes(b"".join(lines))
    documents = json.loads(command("archive", "verify", "--json")[1])["documents"]
    assert [bool(each["problems"]) for each in documents] == [False, False, False, True]


def replace_in(name, old, new):
    content = Path(name).read_bytes()
    assert old in content
    Path(name).write_bytes(content.replace(old, new))


def rewrite_register():
    register = read_register(Path("archive"))
    last = register.entries[-1]
    replace_in("archive/register.jsonl", last.line(), last._replace(added="2026-12-01").line())
    assert digest(last.line()) != read_register(Path("archive")).head


SPOILERS = {
    "0001.json: is damaged": lambda: replace_in("archive/seals/0001.json", b"2035", b"2030"),
    "0001.json: was removed": lambda: Path("archive/seals/0001.json").unlink(),
    "0002.json: is damaged": lambda: Path("archive/seals/0002.p7s").write_bytes(b"0"),
    "is not this one": rewrite_register,
}


@pytest.mark.parametrize("words", SPOILERS)
def test_a_spoilt_seal_is_named_and_carries_nothing(command, year, words):
    for number, name in ((2035, "First"), (2044, "Second")):
        year(number)
        command("archive", "seal", *new_key(name))
    year(2050)
    SPOILERS[words]()
    status, said = command("archive", "verify")
    assert status == 1 and words in said and "expired on 2036" in said, said


def test_one_lost_pack_need_not_cost_the_others_their_seal(command, year):
    shutil.rmtree(RUN)
    key = new_key("First", 20)
    assert "was not sealed" in command("archive", "seal", *key)[1]
    assert command("archive", "seal", *key, "--despite-damage")[0] == 1
    year(2040)
    status, said = command("archive", "verify")
    assert status == 1 and "outlived their certificates: 3" in said and "1 problem." in said


def test_a_time_stamp_carries_a_seal_past_its_key_and_the_next_seal_past_both(command, year):
    root = issue(None, "Timestamp root", days=(-1, 20_000), is_ca=True)
    root.save_certificate(Path("stamps.pem"))
    with timestamp_server(root, {}) as url:
        configure(f"  timestamp_url: {url}\n")
        key = new_key("First", 1)
        assert "signing.trust" in command("archive", "seal", *key)[1]
        replace_in("laboratory.yaml", b"[ca.pem]", b"[ca.pem, stamps.pem]")
        status, said = command("archive", "seal", *key)
        assert status == 0 and "(timestamped)" in said and "before 2037-01" in said
    year(2036)
    replace_in("laboratory.yaml", b"timestamp_url", b"# timestamp_url")
    assert command("archive", "seal", *new_key("Second"))[0] == 0
    year(2045)
    assert command("archive", "verify")[0] == 0


def test_an_auditor_learns_from_the_seal_whose_key_is_distrusted(command, year):
    configure("  distrusted: {Approving Engineer: 2026-12-01}\n")
    command("archive", "seal", *new_key("First"))
    command("archive", "export", "R-type", "--out", "audit.zip")
    Path("laboratory.yaml").unlink()
    status, said = command("verify", "audit.zip", "--trust", "ca.pem", "--trust", "keys/ca.pem")
    assert status == 1 and "Approving Engineer is distrusted from 2026-12-01" in said


def test_a_leavers_later_seal_does_not_count(command, year):
    year(2035)
    command("archive", "seal", *new_key("Leaver"))
    year(2040)
    configure("  distrusted: {Leaver: 2036-01-01}\n")
    status, said = command("archive", "verify")
    assert status == 0 and "who is distrusted" in said
    configure("  distrusted: {Leaver: 2034-01-01}\n")
    status, said = command("archive", "verify")
    assert status == 1 and "Seal 1 does not count" in said


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_other_software_can_check_a_seal(command, year):
    command("archive", "seal", *new_key("First"))
    check = "openssl cms -verify -binary -inform DER -in archive/seals/0001.p7s -no_check_time"
    check += " -content archive/seals/0001.json -CAfile keys/ca.pem"
    done = subprocess.run(check.split(), capture_output=True)
    assert done.returncode == 0 and b'"lines":4' in done.stdout, done.stderr
