"""What must reach the reader through any templates: ours, the released ones, or bare ones."""

from pathlib import Path

import pytest
from PIL import Image

from trackproof.evidence.record import Correction, Photograph, Purchase
from trackproof.reporting.text import sentences
from trackproof.workspace import Workspace

from .support import pages, reading, record, render, requirement

RELEASED = Workspace(Path(__file__).parent / "released")
DIAGRAM = """<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">
<text y="20">Variac</text></svg>"""
BARE = '<p>Ours</p><div id="signature-tester"></div><div id="signature-approver"></div>'


@pytest.fixture(params=["built-in", "released", "bare"])
def workspace(request, tmp_path):
    if request.param != "bare":
        return RELEASED if request.param == "released" else Workspace()
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports" / "run.html.j2").write_text(BARE, encoding="utf-8")
    return Workspace(tmp_path)


def test_page_one_and_the_appendices(tmp_path, workspace):
    (folder := tmp_path / "run").mkdir()
    Image.new("RGB", (40, 30)).save(folder / "plate.png")
    (folder / "wiring.svg").write_text(DIAGRAM, encoding="utf-8")
    before, after, when = reading(value=471.3, upper=60), reading(upper=60), "2031-04-29T17:00:00Z"
    who = {"person": "The tester", "reason": "A <slip>", "made": when}
    made = record(
        requirement("R-1", [after]),
        conditions_of_use=["Set up at <120 V> or more."],
        corrections=[Correction(requirement="R-1", before=before, after=after, **who)],
        photographs=[Photograph(file="plate.png", caption="The plate", added=when)],
        evidence={"plate.png": "ab12" * 16, "wiring.svg": ""},
        inputs={"diagram": "wiring.svg"},
        worked_on="2031-04-02",
        worked_by="The lineman",
        enquiry=Purchase(scope={"stage": "type-approval", "rails": "double"}),
    )
    printed = pages(render(folder, made, workspace=workspace).pdf)
    first, whole = printed[0], " ".join(printed)
    assert first.count("Conditions of use") == 1 and "Set up at <120 V> or more." in first
    assert "471.30 ± 0.84 W (fail) became 47.13 ± 0.84 W (pass)" in first and "A <slip>" in first
    assert "done on 2 April 2031 by The lineman" in first and "type-approval" not in whole
    for once in ("First entered", "Photograph 1. The plate", "Variac"):
        assert whole.count(once) == 1
    assert "ab12" * 16 in whole.partition("Photograph 1")[2][:150]


def test_a_procedure_is_numbered_steps_beside_a_table_of_conditions(tmp_path):
    tested = requirement("R-1", [reading(upper=60, conditions={"supply_v": 138, "rails": "wet"})])
    tested.tests[0].procedure = "Fit link No. 3 at 0.5 m. Read the meter."
    whole = " ".join(pages(render(tmp_path, record(tested)).pdf))
    assert sentences(tested.tests[0].procedure) == ["Fit link No. 3 at 0.5 m.", "Read the meter."]
    assert "Read the meter." in whole and " 1. " in whole and " 2. " in whole
    assert "Conditions Supply 138 V Rails wet" in whole
