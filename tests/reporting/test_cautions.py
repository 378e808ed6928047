"""What must reach the reader through any templates: ours, the released ones, or bare ones."""

from pathlib import Path

import pytest

from trackproof.workspace import Workspace

from .support import pages, reading, record, render, requirement

RELEASED = Workspace(Path(__file__).parent / "released")
BARE = '<p>Ours</p><div id="signature-tester"></div><div id="signature-approver"></div>'


@pytest.fixture(params=["built-in", "released", "bare"])
def workspace(request, tmp_path):
    if request.param != "bare":
        return RELEASED if request.param == "released" else Workspace()
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports" / "run.html.j2").write_text(BARE, encoding="utf-8")
    return Workspace(tmp_path)


def test_page_one_and_the_appendices(tmp_path, workspace):
    made = record(
        requirement("R-1", [reading(upper=60)]), conditions_of_use=["Set up at <120 V> or more."]
    )
    first, *_ = pages(render(tmp_path / "run", made, workspace=workspace).pdf)
    assert first.count("Conditions of use") == 1 and "Set up at <120 V> or more." in first
