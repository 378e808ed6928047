"""Placeholders, rehearsals, and signing what is incomplete."""

import numpy as np
import pytest

from tests.support import ROOT
from trackproof import issuing
from trackproof.cli import main
from trackproof.inputs.captures import open_capture
from trackproof.inputs.captures.rehearsal import MARK, is_from_rehearsal
from trackproof.plugin.setting_out import placeholders
from trackproof.scaffold import make_workspace

from .people import BY_HAND, POWER, SECOND

SAMPLES = "Time (s),CH1 (V)\n" + "".join(f"{n / 1000},{n % 7}\n" for n in range(200))
CAPTURE = """
    from trackproof import Acquisition, Channel

    @requirement("TOY-1")
    def test_capture(bench, measure):
        trace = bench.scope.capture(Acquisition({1: Channel("rails", -20, 20)}, 0.1, 1e-3))[1]
        measure("power", watts(40, trace=trace))
"""
SCOPE = """
instruments:
  scope:
    driver: manual
    accuracy: {vertical: {absolute: 1}, probe: {absolute: 1}, timebase: {absolute: 1e-6}}
"""


def test_a_real_run_names_every_placeholder_and_makes_no_folder(toy, capsys):
    toy.plan(POWER)
    toy.write("unit.yaml", (ROOT / "fixtures/equipment/blank.yaml").read_text(encoding="utf-8"))
    toy.write("laboratory.yaml", "name: Unnamed laboratory")
    assert toy.run() == 0
    toy.write("bench.yaml", BY_HAND)
    toy.out = toy.root / "real"
    assert toy.run() == 2 and not toy.out.exists()
    said = capsys.readouterr().err
    assert all(f"{key} is '" in said for key in ("supplier", "model", "serial", "name"))


def test_the_placeholders_are_those_that_a_new_workspace_holds(tmp_path):
    make_workspace(tmp_path, placeholders.LABORATORY["name"])
    blank, laboratory = (
        (tmp_path / name).read_text(encoding="utf-8")
        for name in ("fixtures/equipment/blank.yaml", "laboratory.yaml")
    )
    assert all(
        text in blank for text in (*placeholders.EQUIPMENT.values(), *placeholders.INSPECTORS)
    )
    assert all(text in laboratory for text in placeholders.LABORATORY.values())


@pytest.mark.parametrize("marked", [False, True])
def test_a_rehearsals_capture_marks_a_real_run_and_its_waveforms(toy, person, marked):
    toy.plan(CAPTURE)
    toy.write("bench.yaml", f"name: By hand{SCOPE}")
    toy.write("scope_0.csv", f"{MARK}\n" * marked + SAMPLES)
    person.types("", "scope_0.csv")
    assert toy.run("--uncalibrated", "A trial") == 0
    assert toy.record["simulated"] is marked
    [waveform] = (toy.out / "waveforms").iterdir()
    moved = waveform.rename(toy.root / "genuine.dat")
    assert is_from_rehearsal(moved) is marked and open_capture(moved).samples == 200


def test_the_mark_survives_a_spreadsheet_and_older_files_are_known_too(tmp_path):
    (resaved := tmp_path / "a.txt").write_text(f'"{MARK}";;\r\n{SAMPLES}', encoding="utf-16")
    (old := tmp_path / "waveforms").mkdir()
    np.savez(old / "0001-rails.npz", volts=[0, 1])
    (tmp_path / "results.json").write_text('{"simulated": true}')
    for path in (resaved, old / "0001-rails.npz", ROOT / "fixtures/captures/simulated.csv"):
        assert is_from_rehearsal(path)


@pytest.mark.parametrize(
    ("typed", "signed"), [(["no"], False), ([], False), (["yes"], True), (None, True)]
)
def test_somebody_is_asked_before_an_incomplete_run_is_signed(
    toy, person, monkeypatch, typed, signed
):
    toy.catalogue(SECOND)
    toy.plan(POWER)
    made = []
    monkeypatch.setattr(issuing, "load_signer", lambda *_: type("Signer", (), {"name": "A"}))
    monkeypatch.setattr(issuing, "sign", lambda *_, **__: made.append("signed"))
    monkeypatch.setattr(issuing, "draft", lambda *_: None)
    for command in (["run", "toy", *toy.flags()[:-1]], ["sign", str(toy.out)]):
        if typed is not None:
            person.types(*typed)
        main(command)
    assert made == ["signed"] * 2 * signed
