"""Unsigned runs from earlier releases. Never remake them: laboratories hold their like."""

import shutil
from pathlib import Path

import pytest

from trackproof.cli import main
from trackproof.evidence import replay, run_folder
from trackproof.evidence.verification import recompute


@pytest.fixture
def run(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format1" / "run.zip", tmp_path)
    return tmp_path / "run"


def test_it_is_whole_and_can_be_reported(run):
    assert run_folder.alterations(run) == []
    assert main(["report", str(run)]) == 0
    assert main(["analyse", str(next(run.glob("waveforms/*.npz")))]) == 0


def test_a_run_of_the_second_release_is_whole_and_can_be_reported(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format1" / "run-0.2.0.zip", tmp_path)
    assert run_folder.alterations(tmp_path / "run") == []
    assert recompute.disagreements(run_folder.read_record(tmp_path / "run")) == []
    assert main(["report", str(tmp_path / "run")]) == 0


@pytest.mark.parametrize(
    ("version", "old", "new", "altered"),
    [
        ("0.1.0", '\n   "reason": "left out', '\n   "reason": "omitted', True),
        ("9.0.0", '\n   "reason": "left out', '\n   "reason": "omitted', False),
        ("9.0.0", '"verdict": "not-tested"', '"verdict": "pass"', True),
    ],
)
def test_a_later_release_excuses_only_wording(run, monkeypatch, version, old, new, altered):
    monkeypatch.setattr(run_folder, "__version__", version)
    record = run / "results.json"
    content = record.read_bytes()
    assert old.encode() in content
    record.write_bytes(content.replace(old.encode(), new.encode()))
    assert bool(run_folder.alterations(run)) == altered


def test_a_change_of_our_rules_spoils_no_old_record(command, run, monkeypatch):
    stricter = recompute.TODAY._replace(requirement=lambda _: "fail")
    monkeypatch.setattr(recompute, "TODAY", stricter)
    monkeypatch.setattr(replay, "judge_requirement", lambda _: ("fail", "by a new rule"))
    assert run_folder.alterations(run) == []
    record = run_folder.read_record(run)
    assert recompute.disagreements(record) == []
    record.verdict = "compliant"
    assert "the readings give incomplete" in recompute.disagreements(record)[0]
    record.software["trackproof"] = run_folder.__version__
    assert "the readings give fail" in recompute.disagreements(record)[0]
