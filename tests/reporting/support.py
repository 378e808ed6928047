"""Records made by hand, and the text of the PDFs made from them."""

import datetime
import io

from pypdf import PdfReader

from trackproof.evidence.record import (
    Attempt,
    Item,
    Measurement,
    Record,
    Requirement,
    Standard,
)
from trackproof.evidence.verdicts import judge_measurement, judge_requirement, judge_run
from trackproof.reporting.pdf.issue import Issue
from trackproof.reporting.run import report as run_report
from trackproof.workspace import Workspace

TODAY = datetime.date(2031, 4, 30)


def reading(name="power", value=47.13, unit="W", uncertainty=0.84, **more):
    made = Measurement(
        name=name, value=value, unit=unit, uncertainty=uncertainty, **{"test": "t", **more}
    )
    made.verdict = judge_measurement(made, "non-binary")
    return made


def state(name, observed, expected, **more):
    agrees = float(observed == expected)
    return reading(name, agrees, "", 0.0, lower=1, observed=observed, expected=expected, **more)


def requirement(name, readings=(), *, outcome="finished", why=None, **more):
    fields = {"force": "shall", "methods": ["test"], "title": f"Title of {name}", **more}
    made = Requirement(
        id=name,
        clause="3.1",
        checks=f"What {name} checks.",
        tests=[Attempt(test="t", outcome=outcome, reason=why, procedure="Do the steps.")],
        measurements=list(readings),
        **fields,
    )
    made.verdict, made.reason = judge_requirement(made)
    return made


def record(*requirements, **more):
    fields = {
        "run_id": "R-1",
        "simulated": True,
        "plan": "any",
        "title": "Type test",
        "standard": Standard(name="STD 1", title="A standard", revision="Issue 3"),
        "item": Item(kind="track-circuit", supplier="Example Signals", model="HV-1", serial="0123"),
        "started": "2031-04-28T09:00:00+10:00",
        "finished": "2031-04-29T17:00:00+10:00",
    }
    made = Record(requirements=list(requirements), **fields | more)
    made.verdict = judge_run(made)
    return made


def save(folder, made):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.json").write_text(made.model_dump_json(), encoding="utf-8")
    return folder


def render(folder, made, issue=None, workspace=None):
    return run_report.render(save(folder, made), workspace or Workspace(), issue or Issue(TODAY))


def pages(pdf):
    """Each page's text, with every kind of space and line break as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
