"""The demo's report, as an approver would receive it."""

import json

import pytest
from pypdf import PdfReader

from trackproof.cli import main

pytestmark = pytest.mark.xdist_group("sps20")


def test_the_report_is_short_and_marked_on_every_page(compliant_run):
    pages = [page.extract_text() for page in PdfReader(compliant_run.folder / "report.pdf").pages]
    assert len(pages) <= 40
    assert "Compliant (simulated)" in pages[0]
    assert all("SIMULATED" in page for page in pages)


def test_it_verifies_with_the_demo_authority(compliant_run, capsys):
    authority = compliant_run.folder.parent / "identity" / "ca.pem"
    capsys.readouterr()
    assert main(["verify", str(compliant_run.folder), "--trust", str(authority), "--json"]) == 0
    (document,) = json.loads(capsys.readouterr().out)["documents"]
    assert (document["verdict"], document["simulated"], document["approved"]) == (
        "compliant",
        True,
        True,
    )


def test_it_is_never_written_over(compliant_run, capsys):
    assert main(["demo", "--out", str(compliant_run.folder.parent)]) == 2
    assert "already holds a run" in capsys.readouterr().err
