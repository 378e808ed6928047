import csv
import io
import re
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.reporting.support import TODAY, pages, reading, record, render, requirement, state
from tests.support import SHARED, needs_shared
from trackproof.cli import main
from trackproof.evidence.chart import Chart, Series
from trackproof.evidence.manifest import Issuer
from trackproof.evidence.record import (
    EarlierAttempt,
    Inspection,
    Instrument,
    Item,
    Purchase,
    Standard,
    read_record,
)
from trackproof.reporting.pdf.issue import Amendment, Issue
from trackproof.subjects.specification import Interpretation, Variation

pytestmark = pytest.mark.xdist_group("run-report")

MARKUP = '<img src="secret.png"> {{ 7*7 }} Ωμέγα Привет'


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """One run with something of everything."""
    folder = tmp_path_factory.mktemp("run")
    Image.new("CMYK", (60, 20), (200, 40, 0, 0)).save(folder / "logo.jpg")
    np.savez(folder / "w.npz", volts=np.sin(np.arange(5e4)), interval_s=1e-6, start_s=0, name="CH1")
    outside = Inspection(
        inspector="Test Officer",
        date="2031-04-02",
        remark=MARKUP,
        evidence=["dossier/surge.pdf"],
        outside_laboratory="Example Surge Laboratory",
    )
    watts = [reading(value=40 + n, upper=60, conditions={"supply_v": 100 + n}) for n in range(12)]
    curve = Series(label="measured $x$", x=[1, 2], y=[3, 4])
    bad_try = [reading("rate", 0.71, "s", 0.01, upper=0.5)]
    made = record(
        requirement("A-power", watts, charts=[Chart(title="Curve", x_label="x", series=[curve])]),
        requirement(
            "B-peak",
            [reading("peak", 214, "V", 4.2, upper=200, trace="w.npz", entered_by_hand=True)],
        ),
        requirement("C-close", [reading(value=59.8, upper=60, claimed=55)]),
        requirement("D-error", outcome="error", why="the supply tripped"),
        requirement("E-untested", outcome="not-tested", why="the bench has no chamber"),
        requirement("F-excluded", excluded="the enquiry has no AC traction"),
        requirement(
            "G-surge",
            [state("surge certificate", "complies", "complies", inspection=outside)],
            methods=["document"],
        ),
        requirement(
            "H-retried",
            [reading("rate", 0.33, "s", 0.01, upper=0.5)],
            earlier_attempts=[EarlierAttempt(test="t", outcome="finished", measurements=bad_try)],
        ),
        standard=Standard(name="STD 1", title="T", revision="Issue 3", notices=["Now superseded."]),
        item=Item(
            kind="track-circuit",
            supplier="Example Signals",
            model="HV-1",
            serial="0123",
            received="2031-04-01",
            condition="Dented lid",
            declared={"relay": "50 V coil"},
        ),
        laboratory=Issuer(name="Example Lab", address="1 Mill Rd", place="Shed 4", logo="logo.jpg"),
        enquiry=Purchase(
            customer="Example Railway", scope={"rails": "single", "housing": "indoor"}
        ),
        ambient="23 °C, 50 % humidity",
        instruments=[
            Instrument(
                role="power",
                driver="d",
                identity="garbled\x00reply",
                serial="PA-77",
                calibrated="2030-01-05",
                calibration_due="2031-01-05",
            )
        ],
        variations=[Variation("power", "3.2", "at most 50 W", "at most 60 W", True, "Agreed.")],
        interpretations=[Interpretation("dry ballast", "3.5", "Not given", "100 Ω·km", "Usual.")],
        deviations=["The calibration was overridden."],
        evidence={"logo.jpg": "1" * 64, "w.npz": "2" * 64},
        sources={"test_plans/any/test_a.py": "3" * 64},
    )
    rendered = render(folder, made, Issue(TODAY, False, 2, Amendment("f" * 64, "Wrong address.")))
    text = pages(rendered.pdf)
    reader = PdfReader(io.BytesIO(rendered.pdf))
    return SimpleNamespace(
        folder=folder, rendered=rendered, reader=reader, pages=text, text=" ".join(text)
    )


def test_every_page_is_numbered_and_marked(report):
    for number, page in enumerate(report.pages, 1):
        assert f"Page {number} of {len(report.pages)}" in page
        assert "R-1" in page and "SIMULATED" in page and "DRAFT" not in page
    assert "End of test report R-1" in report.pages[-1]


@pytest.mark.parametrize(
    "words",
    [
        "Non-compliant (simulated)",
        "7 applicable mandatory requirements",
        "2 passed, 2 failed, 1 ended in a test error, 1 proved inconclusive and 1 went untested",
        "Example Signals",
        "Rails: single; housing: indoor",
        "Peak: 214.0 ± 4.2 V, required ≤ 200 V",
        "In an earlier attempt",
        *("B-peak", "C-close", "D-error", "E-untested", "H-retried"),
        "at most 60 W in place of at most 50 W. Agreed.",
        "Now superseded.",
        "replaces revision 1",
        "The calibration was overridden.",
    ],
)
def test_page_one_says(report, words):
    assert words in report.pages[0]


@pytest.mark.parametrize(
    "words",
    [
        *("Example Lab, 1 Mill Rd", "Shed 4", "Example Railway", "Dented lid", "50 V coil"),
        *("Received 1 April 2031", "28 April 2031, 09:00 UTC+10:00", "Issued 30 April 2031"),
        *("23 °C, 50 % humidity", "ILAC-G8", "95 %", "apply only to the items tested"),
        *("PA-77", "5 January 2030", "Overdue", "garbled[U+0000]reply", "3" * 64),
        "The enquiry has no AC traction",
        "worst of 12 readings) supply 111 V 51.00 ± 0.84 W ≤ 60 W +9.00 W Pass",
        "claimed 55 W",
        "214.0 ± 4.2 V †",
        "Outside laboratory: Example Surge Laboratory",
        "0.710 ± 0.010 s",
        "the laboratory’s opinion",
        "measured $x$",
        "Trace of the worst case: peak",
        MARKUP,
    ],
)
def test_the_report_says(report, words):
    assert words.replace(" ", "") in report.text.replace(" ", "")


def test_the_record_and_every_reading_are_attached(report):
    attached = report.reader.attachments
    assert attached["results.json"] == [(report.folder / "results.json").read_bytes()]
    rows = list(csv.DictReader(io.StringIO(attached["readings.csv"][0].decode("utf-8-sig"))))
    assert len(rows) == 17
    assert [row["value"] for row in rows if row["attempt"] == "earlier"] == ["0.71"]


def test_contents_and_bookmarks_lead_to_their_pages(report):
    marks = [each for each in report.reader.outline if not isinstance(each, list)]
    assert len(marks) > 8
    for mark in marks[2:]:
        page, title = report.reader.get_destination_page_number(mark), mark.title.split(None, 1)[1]
        assert title in report.pages[page]
        assert re.search(rf"{title}[ .]+{page + 1}\b", report.text)
    links = [note.get_object() for page in report.reader.pages for note in page.get("/Annots", [])]
    assert len(links) > len(marks) and all("/Dest" in each for each in links)


def test_the_signature_boxes_are_side_by_side_under_their_labels(report):
    tester, approver = (report.rendered.signature_boxes[who] for who in ("tester", "approver"))
    assert "Tested by" in report.pages[tester.page] and approver.page == tester.page
    assert 0 < tester.left < tester.right < approver.left < approver.right < 595
    assert tester.top - tester.bottom == pytest.approx(56.7, abs=0.1)


@needs_shared
@pytest.mark.skipif(not shutil.which("java"), reason="the validator needs Java")
def test_it_is_pdfa(report, tmp_path):
    (path := tmp_path / "report.pdf").write_bytes(report.rendered.pdf)
    checked = subprocess.run([SHARED / "tools/check-pdfa", path], capture_output=True, check=False)
    assert checked.stdout.startswith(b"PASS"), checked.stdout


def test_page_one_names_every_shortfall_however_many(tmp_path):
    failing = [requirement(f"F-{n}-x", [reading(value=70 + n, upper=60)]) for n in range(12)]
    unrun = [requirement(f"U-{n}-x", outcome="not-tested", why=f"why {n}") for n in range(40)]
    text = pages(render(tmp_path, record(*failing, *unrun, simulated=False)).pdf)
    assert all(each.id in text[0].replace("- ", "-") for each in failing + unrun)
    assert "Contents" not in text[0] and "Clause matrix" in text[1]
    assert all("DRAFT" in page and "SIMULATED" not in page for page in text)


def test_a_design_run_shows_each_row_with_its_working(tmp_path):
    run = "run", "sds09", "--design", "time-releases", "--out", str(tmp_path / "run")
    assert main([*run, "--no-report"]) == main(["report", str(tmp_path / "run")]) == 0
    text = "".join(pages((tmp_path / "run/report.pdf").read_bytes())).replace(" ", "")
    rows = [row for each in read_record(tmp_path / "run").requirements for row in each.measurements]
    assert rows and "ESD-05-01" in text
    for row in rows:
        assert row.name.replace(" ", "") in text and "".join(row.working.split()) in text
