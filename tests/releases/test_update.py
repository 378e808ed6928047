"""`trackproof init --update`, and what a run says until it has been done."""

import json
import shutil

import pytest

from tests.support import ROOT, results
from trackproof.cli import main
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.catalogue import Catalogue
from trackproof.subjects.plan import find_plan, read_plan
from trackproof.upgrading.fingerprints import KIT_RECORD, RELEASES, KitRecord, kit_files
from trackproof.workspace import Workspace

from .support import each_release, report_pages

SPACING = "run sds02 --design signal-spacing --no-report"
STEPPING = "run sds11 --equipment steps-down --bench virtual --only SDS11-11.1.7-stepping"
OWN_TEST = """
from trackproof import requirement

from ..principles.design_table import exact


@requirement("SDS02-2.3.3-maximum")
def test_ours(measure, spec):
    measure.calculated("A", 1, "m", upper=exact(spec.limit("three-aspect spacing").upper))
"""


def run(line, status=0):
    """The deviations of a run."""
    shutil.rmtree("out", ignore_errors=True)
    assert main([*line.split(), "--out", "out"]) == status
    return " ".join(results("out")["deviations"])


def update():
    assert main(["init", ".", "--update"]) == 0


def append(path, text):
    path.write_bytes(path.read_bytes() + text.encode())


def contents(root, under=""):
    files = kit_files(root)
    return {name: files[name].read_bytes() for name in files if name.startswith(under)}


@each_release
def test_the_shipped_fingerprints_are_the_releases(lab, release):
    assert KitRecord.of(lab, release) == KitRecord.read(RELEASES / f"{release}.json")


@pytest.mark.parametrize("release", ["0.2.0"])
def test_a_type_test_on_the_last_releases_plan_says_so_until_it_is_updated(lab):
    line = "run sps20 --equipment compliant --bench virtual --only SPS20-3.2.2-rate --no-report"
    assert "earlier release, 0.2.0 (plans" in run(line, 3)
    update()
    assert run(line, 3) == ""


def test_a_run_on_old_copies_says_so_at_the_terminal_and_on_page_one(lab, capsys):
    said = run("run sds02 --design signal-spacing")
    assert "earlier release, 0.1.0 (plans, catalogue" in said
    assert said in capsys.readouterr().out
    assert "trackproof init DIR --update" in report_pages("out")[0]


@each_release
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_an_unchanged_workspace_becomes_todays(lab, capsys, line_end):
    for path in kit_files(lab).values():
        path.write_bytes(path.read_bytes().replace(b"\n", line_end))
    laboratory = (lab / "laboratory.yaml").read_bytes()
    update()
    assert "Kept your" not in capsys.readouterr().out
    today, found = KitRecord.of(ROOT, ""), KitRecord.of(lab, "")
    assert {name: found.files.get(name) for name in today.files} == today.files
    assert not (lab / "test_plans/procedures").exists()
    assert (lab / "laboratory.yaml").read_bytes() == laboratory
    assert run(SPACING) == ""
    update()
    assert "Replaced 0 unchanged files, added 0" in capsys.readouterr().out


def test_a_changed_plan_is_named_kept_whole_and_still_runs(lab, capsys):
    append(lab / "test_plans/sds02/table.py", "OURS = 1\n")
    before = contents(lab, "test_plans/sds02")
    update()
    shown = capsys.readouterr().out
    assert "Kept your test_plans/sds02/table.py" in shown and "line 54: OURS = 1" in shown
    assert contents(lab, "test_plans/sds02") == before
    assert contents(lab, "test_plans/sds09") == contents(ROOT, "test_plans/sds09")
    assert "some changed" in run(SPACING)
    assert run("run sds09 --design time-releases --no-report") == ""

    (lab / "test_plans/sds02/table.py").unlink()
    update()
    assert run(SPACING) == ""


def test_a_change_to_a_shared_step_stays_in_force(lab):
    append(lab / "test_plans/principles/panel.py", "PATIENCE_S = 61.0\n")
    update()
    assert "out-of-date" in run(f"{STEPPING} --no-report", status=1)
    assert "test_plans/principles/panel.py" in results("out")["sources"]
    assert contents(lab, "test_plans/sps20") == contents(ROOT, "test_plans/sps20")


def test_a_home_made_plan_keeps_the_steps_that_it_imports(lab):
    ours = lab / "test_plans/ours"
    ours.mkdir()
    (ours / "__init__.py").touch()
    (ours / "test_ours.py").write_text(OWN_TEST)
    plan = "title: Ours\nstandard: sds02\nsubject: design\nrequirements: [SDS02-2.3.3-maximum]\n"
    (ours / "plan.yaml").write_text(plan)
    update()
    assert "out-of-date" in run("run ours --design signal-spacing --no-report")
    assert run(SPACING) == ""


def test_a_test_added_to_an_old_plan_keeps_that_plan(lab):
    (lab / "test_plans/sds02/test_ours.py").write_text(OWN_TEST)
    update()
    run(SPACING)
    assert "test_plans/sds02/test_ours.py" in results("out")["sources"]


def test_a_sample_that_an_own_file_is_like_stays(lab):
    (lab / "ours.yaml").write_text("like: fixtures/equipment/junction.yaml\nserial: X\n")
    before = contents(lab, "fixtures/equipment/junction")
    update()
    assert contents(lab, "fixtures/equipment/junction") == before
    assert contents(lab, "fixtures/designs") == contents(ROOT, "fixtures/designs")


def test_a_changed_template_is_kept_and_works_with_the_new_ones(lab):
    base = lab / "reports/base.html.j2"
    base.write_text(base.read_text("utf-8").replace("<h3>Auth", "<h3>Our auth"), "utf-8")
    update()
    run("run sds09 --design time-releases")
    assert "Our authorisation" in report_pages("out")[0]
    assert "the design eases the standard" in report_pages("out")[0]


def test_a_changed_catalogue_holds_and_what_it_lacks_is_named(lab):
    catalogue = lab / "fixtures/standards/sds11.yaml"
    catalogue.write_text(catalogue.read_text("utf-8").replace("lower: 120", "lower: 130"), "utf-8")
    update()
    assert "lacks these, so the built-in catalogue's were used: separate lock" in run(
        f"{STEPPING} --no-report", status=1
    )
    plan = read_plan(lab / "test_plans/sds11", Workspace(lab))
    assert plan.catalogue.limits["power-off time"].lower == 130


def test_a_figure_taken_out_of_todays_catalogue_is_named(lab):
    update()
    catalogue = lab / "fixtures/standards/sds09.yaml"
    catalogue.write_text(catalogue.read_text("utf-8").replace("rounding step", "step"), "utf-8")
    run("run sds09 --design time-releases --no-report", status=3)
    reasons = [each["reason"] or "" for each in results("out")["requirements"]]
    assert any("needs the figure 'rounding step', which the catalogue" in each for each in reasons)


def test_a_built_in_plan_is_not_given_the_workspaces_old_catalogue(lab):
    shutil.rmtree(lab / "test_plans/sds11")
    plan = read_plan(find_plan("sds11", Workspace(lab)), Workspace(lab))
    assert [path.parent for path in plan.catalogue_files] == [ROOT / "fixtures/standards"] * 2


@each_release
def test_todays_catalogues_have_all_that_the_old_plans_ask_for(lab):
    for path in (lab / "fixtures/standards").iterdir():
        old = read_yaml(path, Catalogue)
        new = read_yaml(ROOT / "fixtures/standards" / path.name, Catalogue)
        assert old.limits.keys() - new.limits.keys() == set()
        assert old.figures.keys() - new.figures.keys() == set()
        assert {each.id for each in old.requirements} <= {each.id for each in new.requirements}


@each_release
@pytest.mark.validate
@pytest.mark.parametrize("plan", ["acceptance", "sps20"])
def test_the_old_plans_run_with_todays_catalogue_drivers_and_samples(lab, plan):
    for name in ("fixtures", "instruments"):
        shutil.copytree(ROOT / name, lab / name, dirs_exist_ok=True)
    run(f"run {plan} --equipment compliant --bench virtual --no-report")


def test_init_alone_adds_nothing_to_an_old_plan(lab, capsys):
    before = contents(lab)
    assert main(["init", "."]) == 0
    assert "--update" in capsys.readouterr().out
    assert before.items() <= contents(lab).items()
    assert not (lab / "test_plans/sds11/test_stepping.py").exists()


def test_what_init_copied_is_known_to_a_later_release(tmp_path, monkeypatch):
    later = tmp_path / "later"
    for folder in (tmp_path / "lab", later):
        assert main(["init", str(folder)]) == 0
    for name in ("reports/base.css", "reports/run.css"):
        append(later / name, "p { color: black }\n")
    for module in ("copies", "update"):
        monkeypatch.setattr(f"trackproof.upgrading.{module}.builtin_kit", lambda: later)
    monkeypatch.setattr("trackproof.upgrading.copies.released", list)
    monkeypatch.chdir(tmp_path / "lab")
    append(tmp_path / "lab/reports/run.css", "/* ours */\n")
    update()
    assert "color: black }" in (tmp_path / "lab/reports/base.css").read_text("utf-8")
    assert "/* ours */" in (tmp_path / "lab/reports/run.css").read_text("utf-8")


def test_update_refuses_what_it_should_not_touch(lab, capsys):
    assert main(["init", "slip", "--update"]) == 2
    assert not (lab / "slip").exists()
    later = {"files": {"conftest.py": {"sha256": "0", "release": "99.0.0"}}}
    (lab / KIT_RECORD).write_text(json.dumps(later))
    before = contents(lab)
    assert main(["init", ".", "--update"]) == 2
    assert "made by trackproof 99.0.0" in capsys.readouterr().err
    assert contents(lab) == before
