"""Runs the commands in each page's `sh` blocks, in order, in a new workspace."""

import re
import shlex
import subprocess
import sys

import pytest

from tests.support import ROOT
from trackproof import api
from trackproof.cli import COMMANDS, main

PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text("utf-8")
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
}


def anchors(path):
    headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def commands(page):
    blocks = re.findall(r"^ *```sh\n(.*?)^ *```", PAGES[page], re.M | re.S)
    return [line.strip() for block in blocks for line in block.splitlines() if line.strip()]


@pytest.mark.parametrize("page", sorted(filter(commands, PAGES)))
def test_the_commands_shown_work(page, tmp_path, monkeypatch, capsys):
    workspace = tmp_path / "Laboratoire d'essais é"
    assert main(["init", str(workspace)]) == 0
    monkeypatch.chdir(workspace)
    monkeypatch.setenv("TRACKPROOF_PASSPHRASE", "a passphrase for the manual")
    for line in commands(page):
        program, *arguments = shlex.split(line, comments=True)
        if program == "trackproof":
            status = main(arguments)
        else:
            status = subprocess.run([sys.executable, "-m", program, *arguments]).returncode
        expected = re.search(r"# exits (\d)", line)
        assert status == (int(expected[1]) if expected else 0), (line, capsys.readouterr())


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)
    assert page == "README.md" or page in PAGES["README.md"]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_a_place_in_the_manual(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"trackproof {command}" in capsys.readouterr().out
    assert any(f"trackproof {command}" in text for text in PAGES.values())


def test_the_public_api_is_listed():
    page = PAGES["docs/development/public-api.md"]
    assert [name for name in api.__all__ if f"`{name}`" not in page] == []


def test_the_example_plan_runs(tmp_path, monkeypatch):
    main(["init", str(tmp_path)])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "test_plans/local").mkdir()
    (tmp_path / "test_plans/local/__init__.py").touch()
    example = r"^The \w+, `(\S+)`.*?```\w+\n(.*?)```"
    page = PAGES["docs/development/adding-a-plan.md"]
    for name, text in re.findall(example, page, re.M | re.S):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert main(["plans", "local"]) == 0
    line = "run local --equipment compliant --bench virtual --out run --no-report"
    assert main(line.split()) == 0
