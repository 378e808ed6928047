"""With the real report and stamps, and other people's software as the judge."""

import shutil
import subprocess

import pytest
from pypdf import PdfReader

from tests.evidence.support import make_run, renew, timestamp_server
from tests.support import SHARED, needs_shared
from trackproof import issuing
from trackproof.evidence.manifest import sha256
from trackproof.evidence.verification import require
from trackproof.workspace import Workspace


@pytest.fixture(scope="module")
def issued(tmp_path_factory, lab):
    """Revision 1 is approved. Revision 2 is approved and timestamped."""
    folder = tmp_path_factory.mktemp("issued")
    run, workspace = make_run(folder / "run"), Workspace(folder)
    for signer in (lab.tester, lab.approver):
        issuing.sign(run, workspace, signer)
    with timestamp_server(lab.authority, {}) as url:
        settings = f"signing:\n  timestamp_url: {url}\n"
        (folder / "laboratory.yaml").write_text(settings, encoding="utf-8")
        issuing.amend(run, workspace, lab.tester, "The logo was wrong")
        issuing.sign(run, workspace, lab.approver)
    return [run / "revisions/report-r1.pdf", run / "report.pdf"]


def test_the_amended_report_verifies_and_cites_the_old_one(issued, lab):
    old, new = issued
    assert require(new.parent, [lab.ca]).approved
    text = "".join("".join(page.extract_text().split()) for page in PdfReader(new).pages)
    assert "Thelogowaswrong" in text and sha256(old) in text and "DRAFT" not in text
    assert "M-100" in text and "IDLE-1" not in text and "notusedbyanytest:chamber." in text


def test_a_typeset_report_can_be_renewed(issued, lab, tmp_path):
    with timestamp_server(lab.authority, {}) as url:
        for pdf in issued:
            renew(report := shutil.copyfile(pdf, tmp_path / pdf.name), url, [lab.ca])
            assert require(report, [lab.ca]).approved


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler-utils is not installed")
def test_poppler_accepts_both_signatures_and_shows_both_stamps(issued):
    for pdf in issued:
        # Its exit status is 0 whatever it finds.
        said = subprocess.run(["pdfsig", "-nocert", pdf], capture_output=True, text=True).stdout
        assert said.count("Signature is Valid") == 2 and "Total document signed" in said
        shown = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True).stdout
        assert "Test Officer" in shown and "Approving Engineer" in shown


@needs_shared
@pytest.mark.skipif(not shutil.which("java"), reason="veraPDF needs Java")
def test_it_is_still_pdf_a(issued):
    done = subprocess.run([SHARED / "tools/check-pdfa", *issued], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
