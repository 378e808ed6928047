import shutil
import stat
import zipfile
from pathlib import Path

import pytest

from tests.evidence.support import signed_run
from trackproof.cli import main
from trackproof.errors import VerificationError
from trackproof.evidence.archive import adding, zips
from trackproof.evidence.archive.register import read_register


@pytest.fixture(scope="module")
def exported(tmp_path_factory, lab):
    folder = tmp_path_factory.mktemp("exported")
    for name, supplier in (("R-1", "Example Signals"), ("R-2", "Rival Relays")):
        run = signed_run(folder / name, lab, run_id=name, supplier=supplier)
        adding.add(run, folder / "archive", [lab.ca])
    options = ["--archive", str(folder / "archive"), "--out", str(folder / "audit.zip")]
    assert main(["archive", "export", *options, "--supplier", "example"]) == 0
    return folder


def members(path):
    with zipfile.ZipFile(path) as source:
        return {name: source.read(name) for name in source.namelist()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as out:
        for name, content in files.items():
            out.writestr(name, content)
    return path


def test_an_export_verifies_zipped_or_unzipped(command, exported, lab, tmp_path):
    head = read_register(exported / "archive").head
    shutil.unpack_archive(exported / "audit.zip", tmp_path / "unzipped")
    for path in (exported / "audit.zip", tmp_path / "unzipped"):
        status, said = command("verify", path, "--trust", lab.ca, "--head", head)
        assert status == 0 and "Test report R-1" in said and "1 of 2" in said


def test_it_says_nothing_of_the_runs_left_out(exported):
    assert b"Rival" not in b"".join(members(exported / "audit.zip").values())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda name, data: data + b" " * name.endswith("results.json"), "results.json: was"),
        (lambda name, data: None if name.startswith("packs/") else data, "was removed"),
        (lambda name, data: None if name == "register.jsonl" else data, "register.jsonl: is"),
        (lambda name, data: b'{"packs": 1}' if name == "export.json" else data, "export.json: is"),
        (lambda name, data: None if name == "export.json" else data, "was removed"),
    ],
)
def test_a_changed_export_is_refused(command, exported, lab, tmp_path, change, words):
    files = {name: change(name, data) for name, data in members(exported / "audit.zip").items()}
    path = zipped(tmp_path / "x.zip", {k: v for k, v in files.items() if v is not None})
    status, said = command("verify", path, "--trust", lab.ca)
    assert status == 1 and words in said


def test_an_added_file_a_cut_or_an_empty_zip_is_refused(command, exported, lab, tmp_path):
    whole = (exported / "audit.zip").read_bytes()
    zipped(tmp_path / "added.zip", members(exported / "audit.zip") | {"more.pdf": b""})
    zipped(tmp_path / "empty.zip", {})
    zipped(tmp_path / "bare.zip", {"register.jsonl": b""})
    (tmp_path / "cut.zip").write_bytes(whole[:-30])
    (tmp_path / "flipped.zip").write_bytes(whole[:3000] + bytes(40) + whole[3040:])
    for path in tmp_path.glob("*.zip"):
        assert command("verify", path, "--trust", lab.ca)[0] == 1, path


def test_a_run_zipped_by_hand_verifies(command, signed, lab, tmp_path):
    path = shutil.make_archive(tmp_path / "by hand", "zip", tmp_path, signed.name)
    assert command("verify", path, "--trust", lab.ca)[0] == 0


def test_nothing_damaged_is_exported_and_nothing_written_over(command, exported, tmp_path):
    archive = shutil.copytree(exported / "archive", tmp_path / "archive")
    export = ("archive", "export", "--archive", archive, "--out")
    assert command(*export, exported / "audit.zip")[0] == 2
    next(archive.glob("packs/R-2*/data/transcript.txt")).unlink()
    assert command(*export, "all.zip")[0] == 1 and not list(tmp_path.glob("*.zip*"))
    assert command(*export, "one.zip", "R-1")[0] == 0


def link(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


@pytest.mark.parametrize(
    "name",
    [
        "../x",
        "a/../../x",
        "{absolute}",
        "..\\x",
        "C:x",
        "a/NUL.txt",
        "a. ",
        "FINE",
        "a/" * 20 + "x",
    ],
)
def test_unpacking_never_writes_outside_its_folder(tmp_path, name):
    (inside := tmp_path / "deep/inside").mkdir(parents=True)
    path = zipped(tmp_path / "x.zip", {"fine": b"", name.format(absolute=tmp_path / "x"): b""})
    with pytest.raises(VerificationError):
        zips.unpack(path, inside)
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [path]


def test_links_and_zip_bombs_are_refused(tmp_path):
    with pytest.raises(VerificationError, match="is a link"):
        zips.unpack(zipped(tmp_path / "link.zip", {link("a"): b".."}), tmp_path)
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w") as out:
        out.writestr("large", b"")
        out.infolist()[0].file_size = 2**30
    with pytest.raises(VerificationError, match="would unpack to"):
        zips.unpack(tmp_path / "bomb.zip", tmp_path)
    assert not (tmp_path / "large").exists()


def test_an_export_from_the_first_release_still_verifies(command):
    """Timestamped, amended and approved. Never remake it: laboratories hold its like."""
    kept = Path(__file__).parent / "format1"
    status, said = command("verify", kept / "export.zip", "--trust", kept / "ca.pem")
    assert status == 0 and "revision 2" in said and "is approved" in said, said


def test_an_export_is_not_written_where_it_would_spoil_evidence(command, exported):
    archive = exported / "archive"
    for out in (exported / "R-1/audit.zip", archive / "audit.zip"):
        status, said = command("archive", "export", "--archive", archive, "--out", out)
        assert status == 2 and "fail verification" in said and not out.exists()
