"""The small commands: init, plans, and the command line itself."""

import shutil

import pytest

from trackproof.cli import main
from trackproof.workspace import Workspace


@pytest.fixture
def lab(tmp_path, monkeypatch):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_requirement_has_a_test_and_every_test_a_requirement(capsys):
    assert main(["plans"]) == 0
    words = set(capsys.readouterr().out.split())
    assert len([word for word in words if word.startswith("SPS20-")]) == 54
    assert len([word for word in words if word.startswith("SDS") and "-" in word]) == 23


def test_plans_names_a_gap_on_either_side(lab, capsys):
    catalogue = lab / "fixtures/standards/sps20.yaml"
    text = catalogue.read_text("utf-8").replace("SPS20-3.1-broken-rail", "SPS20-3.1-new")
    catalogue.write_text(text, "utf-8")
    assert main(["plans", "sps20"]) == 1
    shown = capsys.readouterr().out
    assert "SPS20-3.1-new has no test" in shown and "answers nothing" in shown


def test_init_again_restores_what_is_missing_and_overwrites_nothing(lab, capsys):
    (lab / "reports/base.css").write_text("mine")
    (lab / "laboratory.yaml").write_text("name: Ours")
    shutil.rmtree(lab / "instruments")
    assert main(["init", "."]) == 0
    assert "Kept your reports/base.css" in capsys.readouterr().out
    assert (lab / "reports/base.css").read_text() == "mine"
    assert (lab / "laboratory.yaml").read_text() == "name: Ours"
    assert (lab / "instruments/espec.py").is_file()


def test_a_workspace_file_wins_and_the_built_in_one_backs_it_up(lab):
    workspace = Workspace.find(lab / "fixtures")
    assert workspace.fixture("equipment", "weak-shunt").is_relative_to(lab)
    (lab / "fixtures/benches/virtual.yaml").unlink()
    assert not workspace.fixture("benches", "virtual").is_relative_to(lab)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rnu", "there is no command 'rnu'"),
        ("run sps02", "Did you mean 'sps20'?"),
        ("run sps20 --out x", "needs --equipment and --bench"),
        ("run sds02 --design x --bench virtual --out x", "takes no --bench"),
        ("run sps20 --equipment complaint --bench virtual --out x", "Did you mean 'compliant'?"),
        ("run sds07 --equipment compliant --bench virtual --out x", "its kind is track-circuit"),
    ],
)
def test_a_mistaken_command_gets_its_cure(lab, capsys, line, message):
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err
    assert not (lab / "x").exists()
