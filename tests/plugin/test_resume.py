"""Folders in odd states, as a run or a resumed run may find them."""

import pytest

from trackproof import issuing
from trackproof.cli import main
from trackproof.evidence.run_folder import alterations

PLAN = """
    from contextlib import suppress
    from pathlib import Path

    @requirement("TOY-1")
    def test_power(bench, measure):
        with suppress(Exception):
            measure("power", watts(float("nan") if Path("faulty").exists() else 40))

    @requirement("TOY-2")
    def test_fed(bench, measure):
        bench.power_on(120, 50)
        measure("power", watts(40))
"""


@pytest.fixture(autouse=True)
def _two_requirements(toy):
    toy.catalogue(
        "  - {id: TOY-2, clause: '2', title: T, force: shall, methods: [test], checks: C}"
    )
    toy.plan(PLAN)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_damaged_run_is_refused_and_left_as_it_is(toy, capsys):
    toy.run("--only", "TOY-1")
    whole = contents(toy.out)
    for name, content, words in [
        ("journal.jsonl", b"", "is empty, though results.json"),
        ("transcript.txt", b"# nothing happened\n", "transcript.txt has changed"),
        ("transcript.txt", None, "transcript.txt is missing"),
    ]:
        path = toy.out / name
        path.unlink() if content is None else path.write_bytes(content)
        before = contents(toy.out)
        assert toy.run("--resume") == 2
        assert words in capsys.readouterr().err and contents(toy.out) == before
        path.write_bytes(whole[path])
    assert toy.run("--resume") == 0


def test_a_signed_report_outlives_an_emptied_journal(toy, capsys):
    toy.write("run/journal.jsonl", "")
    toy.write("run/report.pdf", "/ByteRange [0 1 2 3]")
    assert toy.run("--resume") == 2
    assert "is signed" in capsys.readouterr().err and (toy.out / "report.pdf").exists()


def test_what_a_desktop_leaves_behind_stops_no_run_and_is_no_evidence(toy):
    toy.write("run/.DS_Store", "")
    assert toy.run("--only", "TOY-1") == 3
    toy.write("run/inputs/Thumbs.db", "")
    assert toy.run("--resume") == 0
    (toy.out / "inputs/Thumbs.db").unlink()
    assert alterations(toy.out) == []


def test_a_fault_that_the_plan_swallowed_is_still_repeated(toy):
    toy.write("faulty", "")
    assert (toy.run(), toy.first["verdict"]) == (3, "error")
    (toy.root / "faulty").unlink()
    assert toy.run("--resume") == 0
    assert len(toy.first["earlier_attempts"]) == 1


def test_an_instrument_counts_as_used_once_any_sitting_has_used_it(toy):
    def used():
        return [(each["role"], each["used"]) for each in toy.record["instruments"]]

    toy.run("--only", "TOY-1")
    assert used() == [("supply", False), ("switch", False)]
    for _ in range(2):
        toy.run("--resume")
        assert used() == [("supply", True), ("switch", False)]


def test_a_second_only_adds_to_the_first(toy):
    assert toy.run("--only", "TOY-1", "--only", "TOY-2") == 0


def test_an_out_that_cannot_take_a_run_is_bad_input(toy, capsys):
    toy.run()
    for out, words in [(toy.out / "again", "fail verification"), ("unit.yaml/x", "Check --out")]:
        toy.out = toy.root / out
        assert toy.run() == 2
        assert words in capsys.readouterr().err


def test_an_interrupted_report_says_that_the_record_is_saved(toy, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(issuing, "draft", interrupt)
    assert main(["run", "toy", *toy.flags()[:-1]]) == 3
    said = capsys.readouterr()
    assert "the record is saved" in said.err and "trackproof report" in said.out
    assert toy.record["verdict"] == "compliant"
