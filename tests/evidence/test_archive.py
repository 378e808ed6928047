import errno
import itertools
import json
import shutil
from unittest import mock

import bagit
import pytest

from tests.evidence.support import remember_signatures, signed_run
from trackproof.evidence.archive import adding
from trackproof.evidence.archive.bag import read_manifest, write_bag
from trackproof.evidence.archive.register import digest, read_register

RUNS = {
    "R-1": {},
    "R-2": {"supplier": "Société Fictive", "serial": "123", "watts": 70, "meter": "M-200"}
    | {"day": "2026-04-28", "last_day": "2026-05-02"},
    "R-3": {"model": "HV-2", "serial": "9", "plan": "acceptance", "day": "2026-06-01"},
}


@pytest.fixture(scope="module")
def filled(tmp_path_factory, lab):
    folder = tmp_path_factory.mktemp("filled")
    for name, facts in RUNS.items():
        run = signed_run(folder / name, lab, run_id=name, **facts)
        adding.add(run, folder / "archive", [lab.ca])
    return folder


@pytest.fixture
def archive(filled, tmp_path):
    return shutil.copytree(filled / "archive", tmp_path / "archive")


@pytest.fixture
def ask(command, lab):
    def run(verb, *more, archive="archive"):
        trust = ("--trust", lab.ca) if verb in ("add", "verify") else ()
        return command("archive", verb, "--archive", archive, *trust, *more)

    return run


def pack(archive, run):
    [found] = archive.glob(f"packs/{run}_*")
    return found


def numbers(reply):
    return [row["run_id"] for row in json.loads(reply[1])]


def keep_lines(archive, *wanted):
    lines = (archive / "register.jsonl").read_bytes().splitlines(keepends=True)
    (archive / "register.jsonl").write_bytes(b"".join(lines[each] for each in wanted))


def test_a_pack_is_a_bag_that_other_software_accepts(command, archive, lab):
    bag = bagit.Bag(str(pack(archive, "R-2")))
    assert bag.validate() and bag.version_info == (1, 0)
    assert bag.info["External-Description"] == "SIMULATED Type test"
    assert command("verify", bag.path, "--trust", lab.ca)[0] == 0


def test_a_bag_lists_awkward_names_as_the_standard_says(tmp_path):
    (tmp_path / (name := "100%25 é.txt")).write_bytes(b"x")
    write_bag(tmp_path / "bag", tmp_path, {name: digest(b"x")}, b"{}", {})
    manifest = tmp_path / "bag/manifest-sha256.txt"
    assert "100%2525 é.txt" in manifest.read_text(encoding="utf-8")
    assert read_manifest(manifest) == {f"data/{name}": digest(b"x")}


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ((), ["R-1", "R-2", "R-3"]),
        (("--supplier", "SOCIÉTÉ"), ["R-2"]),
        (("--model", "hv-2"), ["R-3"]),
        (("--serial", "123"), ["R-2"]),
        (("--serial", "0123"), ["R-1"]),
        (("--plan", "sps20", "--verdict", "compliant"), ["R-1"]),
        (("--from", "2026-05-02"), ["R-2", "R-3"]),
        (("--from", "2026-04-30", "--to", "2026-04-30"), ["R-2"]),
        (("--instrument", "m-100"), ["R-1", "R-3"]),
        (("--instrument", "M-100", "--from", "2026-03-10", "--to", "2026-05-31"), ["R-1"]),
        (("--instrument", "M-200", "--to", "2026-04-27"), []),
    ],
)
def test_filters(ask, filled, filters, expected):
    assert numbers(ask("list", "--json", *filters, archive=filled / "archive")) == expected


def test_json_keeps_accents_on_any_console(ask, archive):
    said = ask("list", "--json")[1]
    assert said.isascii() and json.loads(said)[1]["supplier"] == "Société Fictive"


def test_a_slip_in_the_question_is_never_an_empty_answer(ask, archive):
    assert ask("list", "--from", "01/02/2026")[0] == ask("list", "--verdict", "pass")[0] == 2
    assert ask("list", "--from", "2026-02-02", "--to", "2026-02-01")[0] == 2
    assert ask("list", archive="absent")[0] == ask("verify", archive="absent")[0] == 2
    for instrument in ("M-1OO", "IDLE-1"):
        assert "used that instrument" in ask("list", "--instrument", instrument)[1]
    assert ask("show", "R-9")[0] == 2


def test_list_and_show_say_simulated_and_not_approved(ask, archive):
    for said in (ask("list")[1], ask("show", "r-2")[1], ask("show", "--serial", "123")[1]):
        assert "SIMULATED non-compliant" in said and "NOT APPROVED" in said
    assert "serial M-200" in said and pack(archive, "R-2").name in said


def test_the_index_is_rebuilt_when_lost_or_edited(ask, archive):
    before, index = ask("list", "--json"), archive / "index.jsonl"
    whole = index.read_bytes()
    for damaged in (whole.replace(b"non-compliant", b"compliant"), whole[:70], b"\xff\0"):
        index.write_bytes(damaged)
        assert ask("list", "--json") == before and index.read_bytes() == whole
    index.unlink()
    shutil.rmtree(pack(archive, "R-1"))
    status, said = ask("list")
    assert status == 1 and "could not be complete" in said


def test_adding_twice_does_no_harm_and_checks_the_pack(ask, archive, filled):
    before = (archive / "register.jsonl").read_bytes()
    assert "Already archived" in ask("add", filled / "R-1")[1]
    assert (archive / "register.jsonl").read_bytes() == before
    (pack(archive, "R-1") / "data/transcript.txt").unlink()
    status, said = ask("add", filled / "R-1")
    assert status == 1 and "Keep your copy" in said


def test_only_what_verifies_is_added(ask, signed, unsigned, tmp_path):
    assert ask("add", signed / "report.pdf")[0] == 2
    assert ask("add", signed, archive=signed / "archive")[0] == 2
    (signed / "transcript.txt").unlink()
    assert ask("add", signed)[0] == ask("add", unsigned)[0] == 1
    assert not (tmp_path / "archive").exists()


def test_a_file_that_changes_while_it_is_copied_is_not_archived(ask, signed, monkeypatch):
    def late(*arguments):
        (signed / "transcript.txt").write_bytes(b"late")
        return write_bag(*arguments)

    monkeypatch.setattr(adding, "write_bag", late)
    assert "changed while" in ask("add", signed)[1]
    assert numbers(ask("list", "--json")) == [] and ask("verify")[0] == 0


def test_later_signatures_are_new_packs(command, ask, signed, approved, lab, blank_pages):
    (approved / "Thumbs.db").touch()
    assert ask("add", approved)[0] == ask("add", signed)[0] == 0
    assert [row["approved"] for row in json.loads(ask("list", "--json")[1])] == [True]
    command("sign", approved, "--identity", lab.tester_file, "--amend", "Wrong logo")
    assert ask("add", approved)[0] == 0
    packs = [(row["revision"], row["approved"]) for row in json.loads(ask("show", "--json")[1])]
    assert packs == [(1, False), (1, True), (2, False)]
    documents = json.loads(ask("verify", "--json")[1])["documents"]
    assert [each["notes"] for each in documents] == [["REPLACED by revision 2."]] * 2 + [[]]
    assert not list(approved.parent.glob("archive/**/Thumbs.db"))


def test_one_number_has_one_record(ask, archive, lab, tmp_path):
    status, said = ask("add", signed_run(tmp_path / "twin", lab, run_id="R-2"))
    assert status == 1 and "a different record" in said


def test_a_number_cannot_lead_out_of_the_archive(ask, lab, tmp_path):
    assert ask("add", signed_run(tmp_path / "run", lab, run_id="../../x\x1b[2J"))[0] == 0
    assert pack(tmp_path / "archive", "x-2J") and "\x1b" not in ask("list")[1]


def swap(archive):
    shutil.rmtree(gone := pack(archive, "R-2"))
    shutil.copytree(pack(archive, "R-1"), gone)


DAMAGE = {
    "the pack was removed": lambda a: shutil.rmtree(pack(a, "R-2")),
    "it was swapped": swap,
    "line 2 does not follow": lambda a: (shutil.rmtree(pack(a, "R-2")), keep_lines(a, 0, 2)),
    "is not in the register": lambda a: keep_lines(a, 0, 1),
    "register.jsonl: is missing": lambda a: (a / "register.jsonl").unlink(),
    "line 1 is damaged": lambda a: (a / "register.jsonl").write_bytes(b'{"pack": "../x"}\xff'),
    "journal.jsonl: was changed": lambda a: (pack(a, "R-1") / "data/journal.jsonl").write_bytes(
        b""
    ),
    "summary.json: was changed": lambda a: (pack(a, "R-1") / "summary.json").write_bytes(b"{}"),
    "manifest-sha256.txt: is missing": lambda a: (pack(a, "R-1") / "manifest-sha256.txt").unlink(),
    "note.txt: was added": lambda a: (pack(a, "R-3") / "note.txt").touch(),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_damage_is_named(ask, archive, words):
    DAMAGE[words](archive)
    status, said = ask("verify")
    assert status == 1 and words in said


def test_only_an_earlier_head_shows_that_the_end_was_cut_off(ask, archive):
    *_, second, third = read_register(archive).heads
    status, said = ask("verify", "--head", second.upper())
    assert status == 0 and third in said and "first 2 lines are unchanged" in said
    shutil.rmtree(pack(archive, "R-3"))
    keep_lines(archive, 0, 1)
    assert ask("verify")[0] == 0
    status, said = ask("verify", "--head", third)
    assert status == 1 and "cut short or rewritten" in said
    assert ask("verify", "--head", third[:8])[0] == 2


def test_a_broken_register_is_not_added_to_but_its_packs_start_a_new_one(ask, archive, filled):
    (archive / "register.jsonl").unlink()
    assert ask("add", filled / "R-1")[0] == 1 and not (archive / "register.jsonl").exists()
    assert ask("add", pack(archive, "R-3"), archive="new")[0] == 0
    assert numbers(ask("list", "--json", archive="new")) == ["R-3"]


def test_the_laboratory_names_its_archive_and_its_trust(command, signed, lab, tmp_path):
    assert "no archive is named" in command("archive", "list")[1]
    text = f"archive: kept\nsigning:\n  trust: ['{lab.ca}']\n"
    (tmp_path / "laboratory.yaml").write_text(text, encoding="utf-8")
    assert command("archive", "add", signed)[0] == 0 and pack(tmp_path / "kept", "R-1")


def test_a_report_is_never_signed_inside_its_pack(ask, archive, command, lab):
    for folder in (pack(archive, "R-2"), pack(archive, "R-2") / "data"):
        status, said = command("sign", folder, "--identity", lab.approver_file)
        assert status == 2 and "a pack never changes" in said
    assert ask("verify")[0] == 0


def test_a_pack_that_is_gone_is_listed_as_gone(ask, archive):
    shutil.rmtree(pack(archive, "R-2"))
    for verb in ("list", "show"):
        status, said = ask(verb)
        assert status == 1 and said.count("PACK IS GONE") == 1 and "R-3" in said


def test_any_part_of_a_serial_supplier_or_instrument_is_found(ask, archive):
    for part, expected in (("12", ["R-1", "R-2"]), ("fictive", ["R-2"]), ("m-2", ["R-2"])):
        assert numbers(ask("list", "--json", "--find", part)) == expected


def test_a_file_servers_own_folders_are_excused(ask, archive):
    run = pack(archive, "R-1")
    for folder in (archive / "packs/@eaDir", archive / "packs/#recycle", run / "data/@eaDir/x.pdf"):
        folder.mkdir(parents=True)
        (folder / "SYNOFILE_THUMB.jpg").touch()
    assert ask("verify")[0] == 0


@pytest.mark.parametrize("name", ["data/results.json", "tagmanifest-sha256.txt"])
def test_changed_line_endings_get_a_hint(ask, archive, name):
    path = pack(archive, "R-1") / name
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    status, said = ask("verify")
    assert status == 1 and "only in its line endings" in said


def test_a_full_disk_at_any_write_leaves_nothing_behind(ask, filled, tmp_path, monkeypatch):
    remember_signatures(monkeypatch)
    ask("add", filled / "R-1")
    for writes in itertools.count():
        full = [None] * writes + [OSError(errno.ENOSPC, "No space left on device")]
        with mock.patch("os.fsync", side_effect=itertools.chain(full, itertools.repeat(full[-1]))):
            status, said = ask("add", filled / "R-2")
        assert not (tmp_path / "archive/.incoming").exists()
        if status == 0:
            break
        assert "No space left" in said and len(list(tmp_path.glob("archive/packs/*"))) == 1
    assert writes > 5 and ask("verify")[0] == 0
