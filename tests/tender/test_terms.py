"""The basis of prices, the fingerprint of what was issued, and the letters."""

from decimal import Decimal

import openpyxl
import pytest

from tests.tender.support import PLAN, RAIL, RETURNED, SHUNT, Trusting, fill, reading, row_of, watts
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.tender.paper.reasons import reasons
from trackproof.tendering import evaluate_file
from trackproof.workspace import Workspace

SINGLE = "Price of a single rail set"


@pytest.mark.parametrize(
    "typed",
    [
        *("14,900 ex GST", "$14,900.00 (excl. GST)", "14900+GST", "AUD 14 900 each, GST exclusive"),
        *("16,390 inc GST", "$16,390 including 10% GST", "16390 (GST incl.)"),
    ],
)
def test_prices_come_to_one_basis(desk, typed):
    assert desk.offer(prices={"single": typed, "double": 1}).quantities[0].unit_price == 14900


@pytest.mark.parametrize(
    "typed", ["16,390 inc VAT", "16390 inc 15% GST", "14.900 ex GST", "14900 ex GST and freight"]
)
def test_a_price_that_cannot_be_brought_to_the_basis_is_refused(desk, typed):
    with pytest.raises(InputError, match=r"tender.yaml, line \d+"):
        desk.offer(prices={"single": typed, "double": 1})


def test_a_price_with_tax_is_shown_both_ways_and_words_in_its_format_are_read(desk, book):
    fill(book, {SINGLE: "11,500 inc GST"})
    (offer,) = desk.evaluate(RETURNED, tax_percent=15).offers
    assert [(e.offered, e.evaluated) for e in offer.overrides] == [("11,500 inc GST", "10,000.00")]
    row_of(book["Offer"], SINGLE)[1].number_format = '#,##0" per end"'
    fill(book)
    with pytest.raises(InputError, match="9000 per end"):
        desk.offer(**RETURNED)


def test_maintenance_is_priced_and_leaving_it_out_gains_nothing(desk, book):
    fill(book, {"Yearly maintenance": 120, "Warranty": None})
    evaluation = desk.evaluate(RETURNED, {"supplier": "Beta"})
    beta, alpha = evaluation.offers
    assert alpha.price.maintenance == beta.price.maintenance == Decimal(5 * 120 * 20)
    assert alpha.commercial == {"Validity": "90 days", "Lead time": "16 weeks"}
    assert alpha.clarifications == ["Please state the offer's warranty."]
    assert beta.clarifications == ["Please state the offer's yearly maintenance."]
    assert "stated by Beta, so the highest is assumed" in evaluation.notices[0]


def test_the_paper_says_what_changed_after_issue(desk, book):
    fill(book)
    same = desk.evaluate(RETURNED, spares_percent="10.0", rates={"EUR": 1.7})
    assert not same.notices
    assert (
        "Unchanged since issue: the standard, enquiry, track plan, weights" in [*reasons(same)][-1]
    )
    changes = {
        "weights": {"weights": {"price": 70, "margins": 20, "preferences": 10}},
        "terms of comparison": {"life_years": 10},
        "enquiry": {"enquiry": {"decision_rule": "simple"}},
    }
    for part, terms in changes.items():
        assert desk.evaluate(RETURNED, **terms).notices[0].startswith(f"The {part} changed after")
    desk.write("plan.csv", PLAN.replace("2400", "3100"))
    amended = desk.evaluate(RETURNED)
    assert amended.recommended and amended.notices[0].startswith("The track plan changed after")


def test_a_returnable_issued_from_an_enquiry_alone_vouches_for_no_weights(desk):
    desk.tender()
    assert main(["returnable", "--enquiry", "enquiry.yaml", "--out", "returned.xlsx"]) == 0
    fill(openpyxl.load_workbook("returned.xlsx"))
    evaluation = desk.evaluate(RETURNED)
    assert not evaluation.offers[0].clarifications
    assert "Not shown to be fixed at issue: the track plan, weights" in [*reasons(evaluation)][-1]


def test_a_declared_figure_outside_its_limit_is_a_question_even_after_a_pass(desk):
    assert not desk.offer(runs=[desk.run(watts(40))], power_w=60.5).eligible
    assert desk.offer(power_w=60).eligible
    assert desk.offer(power_w=72, concessions={"SPS20-3.2.2-power": "One yard"}).eligible
    measured = reading("drop shunt", 0.6, 0.01).model_copy(update={"claimed": 0.15})
    assert desk.offer(runs=[desk.run({SHUNT: [measured]})]).clauses[SHUNT].standing == "open"


def test_each_supplier_has_one_letter_with_nothing_of_its_rivals(desk):
    offers = [
        {"answers": {RAIL: "Noted"}, "concessions": {SHUNT: "Secret reason"}},
        {"model": "M-2", "answers": {SHUNT: ""}},
        {"supplier": "../Beta", "model": "B-7", "prices": {"single": 777, "maintenance": 333}},
        {"supplier": "Beta", "model": "B-8"},
    ]
    _, files = evaluate_file(desk.tender(*offers), Trusting(Workspace(), [], None))
    letters = {name: e.decode("utf-8-sig") for name, e in files.items() if "letters/" in name}
    assert sorted(letters) == [f"letters/{each}.txt" for each in ("alpha", "beta-2", "beta")]
    alpha = letters.pop("letters/alpha.txt")
    assert all(each in alpha for each in ("M-1", "M-2", "'Noted'", SHUNT))
    assert not any(each in alpha for each in ("Beta", "B-7", "777", "333", "Secret", "rank"))
    assert not any(word in text for text in letters.values() for word in ("Alpha", "Noted"))
