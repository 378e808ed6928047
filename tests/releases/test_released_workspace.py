"""A released workspace, with its own plans, drivers and templates, runs on today's engine.

A failure here is a broken promise to laboratories: mend the engine, and never the zip.
"""

import json

from tests.support import results
from trackproof.cli import main
from trackproof.evidence.manifest import sha256

from .support import each_release, report_pages

pytestmark = each_release


def mark_template(path):
    """So that a PDF shows whose templates made it."""
    text = path.read_text("utf-8")
    path.write_text(text.replace("<h3>Authorisation", "<h3>Our own authorisation"), "utf-8")


def run(lab, line):
    mark_template(lab / "reports/base.html.j2")
    assert main([*line.split(), "--out", "out"]) == 0
    text = " ".join(report_pages("out"))
    assert "Our own authorisation" in text
    return text


def test_acceptance_on_the_virtual_bench(lab, release):
    text = run(lab, "run acceptance --equipment compliant --bench virtual")
    assert "Compliant (simulated)" in text
    sources = results("out")["sources"]
    steps = "procedures" if release == "0.1.0" else "track_circuit"
    assert {f"test_plans/{steps}/track.py", "instruments/_scope.py"} <= set(sources)
    assert all(sha256(lab / name) == used for name, used in sources.items())


def test_a_design_check(lab, release):
    assert "Compliant" in run(lab, "run sds09 --design tunnel --braking braking")
    steps = "principles" if release == "0.1.0" else "design"
    assert f"test_plans/{steps}/braking.py" in results("out")["sources"]


def test_an_interlocking(lab):
    line = "run sds11 --equipment steps-down --bench virtual --only SDS11-11.1.7-stepping"
    assert main([*line.split(), "--out", "out", "--no-report"]) == 1


def test_a_tender(lab):
    text = run(lab, "tender example")
    offers = json.loads((lab / "out/evaluation.json").read_text("utf-8"))["offers"]
    assert all(offer["supplier"] in text for offer in offers)
    assert 1 in [offer["rank"] for offer in offers]
