import itertools
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.tender.support import BATTERY, watts
from trackproof.errors import InputError
from trackproof.tender.assessment import scoring

CRITERIA = ("price", "margins", "preferences")


def test_the_figures_match_a_calculation_by_hand(desk):
    alpha = {"runs": [desk.run(watts(44))], "prices": {"single": "$1,000.10", "double": 2000.20}}
    beta = {"supplier": "Beta", "currency": "eur", "answers": {BATTERY: "No"}}
    beta["prices"] = {"single": "€333.33", "double": 700, "other": 0.10}
    first, second = desk.evaluate(alpha, beta, rates={"EUR": 1.65}).offers
    # 2 single and 3 double sets, and a spare of each. A watt costs 8.76 × 0.25 × 20 = 43.80.
    # Alpha: 2000.20 + 6000.60, 3000.30 of spares, and 5 × 44 W × 43.80 = 9636.
    assert (first.name, first.total_price) == ("Alpha", Decimal("20637.10"))
    # Beta: 2766.66 × 1.65 = 4564.989, 1033.33 × 1.65 = 1704.9945, 0.165, and 5 × 60 W × 43.80.
    assert list(second.price.model_dump().values()) == [
        *map(Decimal, ("4564.99", "1704.99", "0.17", "13140.00", "0"))
    ]
    assert second.total_price == Decimal("19410.15")
    # Alpha: 19410.15 / 20637.10 = 94.0546 %; (60 − 44 − 1) / 60 = 25 % of 50; 6 claims.
    assert list(first.scores.values()) == [Decimal("94.05"), 50, 50]
    assert first.score == Decimal("76.43")  # 56.4328 + 15 + 5
    assert second.score == Decimal("64.17")  # 60 + 0 + 10 × 5/12


def test_reordering_the_offers_changes_nothing(desk):
    offers = [
        {"runs": [desk.run(watts(44))]},
        {"model": "M-2", "prices": {"single": 900, "double": 1800}},
        {"supplier": "Beta", "prices": {"single": 900, "double": 1800}},
    ]
    results = {
        desk.evaluate(*order).model_dump_json(exclude={"run_id"})
        for order in itertools.permutations(offers)
    }
    assert len(results) == 1


def test_a_tie_is_shown_as_a_tie(desk):
    dear = {"supplier": "Aardvark", "prices": {"single": 1100, "double": 2000}}
    evaluation = desk.evaluate({"supplier": "Beta"}, dear, {})
    assert (evaluation.verdict, evaluation.recommended) == ("tied", ["Alpha", "Beta"])
    assert [(each.rank, each.tied) for each in evaluation.offers] == [(1, True)] * 2 + [(3, False)]


@pytest.mark.parametrize(
    ("offer", "message"),
    [
        ({"currency": "USD"}, "USD has no rate"),
        ({"prices": {"single": "€900", "double": 1}}, "not a plain amount in AUD"),
        ({"prices": {"single": "12,400", "double": 1}}, "could be 12400 or 12.400"),
        ({"prices": {"single": 0, "double": 1}}, "cannot be a price"),
        ({"concessions": {BATTERY: " "}}, "concessions"),
        ({"concessions": {"SPS20-3.1-shunts": "Why"}}, "Did you mean 'SPS20-3.1-shunt'"),
        ({"documents": {"all": "absent.pdf"}}, "there is no file 'absent.pdf'"),
    ],
)
def test_a_mistake_in_an_offer_is_named_by_its_line(desk, offer, message):
    with pytest.raises(InputError, match=rf"(?s)line \d+.*{message}"):
        desk.offer(**offer)


def test_a_missing_price_is_a_question_and_never_zero(desk):
    evaluation = desk.evaluate({}, {"supplier": "Beta", "prices": {"single": 1}})
    offer = evaluation.offers[1]
    assert (offer.eligible, offer.total_price) == (False, None)
    assert offer.clarifications == ["No price is given for a double rail set."]
    assert "Beta could not be priced" in evaluation.notices[0]


def winner(marks, weights, moved, share):
    rest = sum(each for name, each in weights.items() if name != moved)
    new = {name: float(each / rest) * (1 - share) for name, each in weights.items()} | {
        moved: share
    }
    return max(marks, key=lambda offer: sum(new[name] * marks[offer][name] for name in new))


def test_the_winner_changes_just_past_each_stated_weight_and_not_before():
    draw, changes = random.Random(6), 0
    for _ in range(40):
        marks = {o: {n: Fraction(draw.randrange(10**4), 100) for n in CRITERIA} for o in "ABCD"}
        parts = [draw.randint(1, 20) for _ in CRITERIA]
        weights = {n: Fraction(part, sum(parts)) for n, part in zip(CRITERIA, parts, strict=True)}
        for found in scoring.sensitivity(marks, weights):
            now = winner(marks, weights, found.criterion, found.percent / 100)
            for shift, way in ((found.lower, -1), (found.higher, 1)):
                edge = shift.to_percent / 100 if shift else max(way, 0)
                assert winner(marks, weights, found.criterion, edge - way * 1e-7) == now
                if shift:
                    changes += 1
                    past = winner(marks, weights, found.criterion, edge + way * 1e-7)
                    assert past == shift.winner != now
    assert changes > 50


def test_the_least_move_breaks_a_tie_between_unlike_offers():
    marks = {"A": (100, 60, 50), "B": (60, 100, 50)}
    marks = {name: dict(zip(CRITERIA, map(Fraction, m), strict=True)) for name, m in marks.items()}
    weights = dict(zip(CRITERIA, (Fraction(2, 5), Fraction(2, 5), Fraction(1, 5)), strict=True))
    price, _, preferences = scoring.sensitivity(marks, weights)
    assert (price.higher.winner, price.lower.winner, price.higher.to_percent) == ("A", "B", 40)
    assert (preferences.lower, preferences.higher) == (None, None)
