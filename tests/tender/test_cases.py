"""Returnables that release 0.1.0 issued. In each tender, Boreal's offer has one thing wrong."""

import datetime
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
import yaml

from tests.releases.support import released_workspace, report_pages
from tests.tender.support import POWER
from trackproof.approval.filing import Office
from trackproof.cli import main
from trackproof.tender.paper.reasons import reasons
from trackproof.tender.record import Evaluation
from trackproof.tendering import evaluate_file
from trackproof.workspace import Workspace

CASES = Path(__file__).with_name("cases")
COMMENTS = (
    *("Drop shunt 0.15 ohm", "65 W at 138 V supply", "Racks by others"),
    "Provided the cases are installed under a shelter",
)


@pytest.fixture
def boreal(tmp_path):
    """Evaluates a case, with more stated of Boreal's offer."""

    def evaluate(name, **stated):
        folder = shutil.copytree(CASES, tmp_path / "cases", dirs_exist_ok=True)
        tender = yaml.safe_load((path := folder / f"{name}.yaml").read_text())
        tender["offers"][1] |= stated
        path.write_text(yaml.safe_dump(tender))
        evaluation, _ = evaluate_file(path, Office(Workspace(), [], None))
        acme, offer = sorted(evaluation.offers, key=lambda each: each.name)
        assert (acme.total_price, acme.clarifications) == (Decimal("416126.03"), [])
        return offer

    return evaluate


def reply(**stated):
    return [{"date": datetime.date(2026, 4, 2), "text": "As asked.", **stated}]


def test_a_declared_72_w_holds_the_offer_until_the_figure_itself_is_corrected(boreal):
    offer = boreal("power72", answers={POWER: "Complies"})
    assert not offer.eligible and "declares 72 W" in offer.reasons[0]
    assert boreal("power72", replies=reply(power_w=52)).rank == 1


def test_freight_beside_a_price_is_asked_about_and_with_it_the_offer_loses(boreal):
    offer = boreal("offer-notes")
    per_end, freight = offer.clarifications
    assert not offer.eligible and "Price is per end" in per_end and "48000" in freight
    settled = reply(settles=["Offer row 7", "offer row 15"], prices={"other": 48000})
    offer = boreal("offer-notes", replies=settled)
    assert (offer.rank, offer.total_price) == (2, Decimal("435126.03"))


def test_comments_are_kept_and_their_figures_held_against_the_limits(boreal):
    offer = boreal("comments")
    assert tuple(each.text for each in offer.comments) == COMMENTS
    assert "declares 0.15 Ω" in offer.reasons[0] and "declares 65 W" in offer.reasons[1]


def test_a_yes_to_an_altered_question_is_no_claim(boreal):
    offer = boreal("altered-ask")
    assert (offer.eligible, offer.clauses[POWER].standing) == (False, "open")
    assert offer.changes == ["Compliance row 20", "Conditions row 13", "Conditions row 36"]
    assert not boreal("altered-ask", replies=reply(settles=["Compliance row 20"])).eligible
    assert boreal("altered-ask", replies=reply(settles=["Compliance", "Conditions"])).eligible


def test_a_merged_condition_speaks_for_all_its_rows(boreal):
    clauses = boreal("merged-comment").clauses
    asked = {key for key, each in clauses.items() if each.standing == "open"}
    assert asked == {"SPS20-3.4-humidity", "SPS20-3.4-solar"}


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_a_merge_to_the_last_cell_is_evaluated_within_a_gigabyte():
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "from trackproof.tendering import Office, Path, Workspace, evaluate_file\n"
        "found, _ = evaluate_file(Path('merged-huge.yaml'), Office(Workspace(), [], None))\n"
        "print(found.offers[0].comments[0].text)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=CASES, capture_output=True, text=True)
    assert done.stdout.strip() == "see manual", done.stderr


@pytest.mark.parametrize("templates", ["built-in", "0.1.0"])
def test_the_paper_shows_overrides_and_comments_whichever_templates(
    templates, tmp_path, monkeypatch
):
    folder = shutil.copytree(CASES, tmp_path / "cases")
    with (folder / "override.yaml").open("a") as file:
        file.write("  - {supplier: Boreal Two, model: B1, statement: comments.xlsx}\n")
    text = (
        (folder / "override.yaml").read_text().replace("supplier: Boreal,", "supplier: Boreal One,")
    )
    (folder / "override.yaml").write_text(text)
    monkeypatch.chdir(released_workspace(tmp_path / "lab") if templates == "0.1.0" else tmp_path)
    assert main(["tender", str(folder / "override.yaml"), "--out", "out"]) == 0
    first, *rest = report_pages("out")
    assert "4 comments on mandatory requirements" in first and "3 overrides" in first
    assert "No statement carries a fingerprint" in first
    shown = ("12000", "15000", "10000", "13000", "Does not comply", "no dated reply", *COMMENTS)
    assert [each for each in shown if each not in " ".join(rest)] == []
    assert len(list(Path("out/letters").iterdir())) == 3


def test_an_evaluation_of_the_first_release_still_opens():
    evaluation = Evaluation.model_validate_json((CASES / "evaluation-0.1.0.json").read_bytes())
    assert evaluation.offers[0].price.total == evaluation.offers[0].total_price
    assert not any("fingerprint" in each for each in reasons(evaluation))
