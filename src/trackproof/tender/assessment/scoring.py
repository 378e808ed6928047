"""Scores the eligible offers, and finds how far each weight is from changing the winner."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from trackproof.tender.assessment.pricing import rounded
from trackproof.tender.record import Asked, Assessment, Criterion, Sensitivity, Shift, Terms

Marks = dict[Criterion, Fraction]
"""Out of 100."""


def shares(terms: Terms) -> dict[Criterion, Fraction]:
    whole = sum(map(Fraction, terms.weights.values()))
    return {name: Fraction(weight) / whole for name, weight in terms.weights.items()}


def mark(offers: Sequence[Assessment], asked: Sequence[Asked], terms: Terms) -> dict[str, Marks]:
    """By each offer's name. Every one must have a price."""
    prices = {each.name: Fraction(each.total_price or 0) for each in offers}
    lowest = min(prices.values(), default=Fraction(0))
    return {
        offer.name: {
            "price": 100 * lowest / prices[offer.name] if prices[offer.name] else Fraction(100),
            "margins": _margins(offer, terms),
            "preferences": _preferences(offer, asked, terms),
        }
        for offer in offers
    }


def _margins(offer: Assessment, terms: Terms) -> Fraction:
    full = Fraction(terms.full_margin_percent)
    in_hand = (Fraction(str(max(each.percent or 0, 0))) for each in offer.margins)
    earned = [min(each, full) / full for each in in_hand]
    return 100 * sum(earned, Fraction(0)) / len(earned)


def _preferences(offer: Assessment, asked: Sequence[Asked], terms: Terms) -> Fraction:
    worth = {"proven": Fraction(100), "claimed": Fraction(terms.claim_percent)}
    standings = [offer.clauses[each.id].standing for each in asked if each.force != "shall"]
    earned = [worth.get(each, Fraction(0)) for each in standings if each != "not-applicable"]
    return sum(earned, Fraction(0)) / (len(earned) or 1)


def total(marks: Marks, weights: Mapping[Criterion, Fraction]) -> Fraction:
    return sum((weights[name] * marks[name] for name in weights), Fraction(0))


def ranks(marks: Mapping[str, Marks], weights: Mapping[Criterion, Fraction]) -> dict[str, int]:
    """Scores that are equal as printed share a rank, and the next rank is left out."""
    scores = {name: rounded(total(each, weights)) for name, each in marks.items()}
    return {name: 1 + sum(other > own for other in scores.values()) for name, own in scores.items()}


def sensitivity(
    marks: Mapping[str, Marks], weights: Mapping[Criterion, Fraction]
) -> list[Sensitivity]:
    """One weight moves at a time, and the other two keep their proportion.

    Each score is then a straight line in that weight, so the winner changes where two lines cross.
    """
    leaders = sorted(name for name, rank in ranks(marks, weights).items() if rank == 1)
    found = []
    for criterion, now in weights.items() if len(marks) > 1 else ():
        rest = {name: each for name, each in weights.items() if name != criterion}
        rest = {
            name: each / (1 - now) if now < 1 else Fraction(1, 2) for name, each in rest.items()
        }
        scores = {name: total(each, weights) for name, each in marks.items()}
        slopes = {name: each[criterion] - total(each, rest) for name, each in marks.items()}
        lower, higher = (_shift(leaders, scores, slopes, now, way) for way in (-1, 1))
        found.append(
            Sensitivity(criterion=criterion, percent=float(100 * now), lower=lower, higher=higher)
        )
    return found


def _shift(
    leaders: list[str],
    scores: Mapping[str, Fraction],
    slopes: Mapping[str, Fraction],
    now: Fraction,
    way: int,
) -> Shift | None:
    gains = {name: way * slope for name, slope in slopes.items()}
    best = max(leaders, key=lambda name: gains[name])
    # Those that draw ahead, by how far the weight must move and then by how fast they gain.
    moves = {
        name: ((scores[best] - scores[name]) / (gain - gains[best]), -gain)
        for name, gain in gains.items()
        if gain > gains[best]
    }
    if any(gains[name] < gains[best] for name in leaders):  # the least move breaks the tie
        moves = {
            name: (Fraction(0), -gains[best]) for name in leaders if gains[name] == gains[best]
        }
    if not moves:
        return None
    first = min(moves.values())
    if first[0] >= (1 - now if way > 0 else now):
        return None
    winners = " and ".join(sorted(name for name, move in moves.items() if move == first))
    return Shift(to_percent=float(100 * (now + way * first[0])), winner=winners)
