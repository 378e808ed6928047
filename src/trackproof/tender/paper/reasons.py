"""Works out the reasons on page one from the record."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from trackproof.reporting.text import count, shorten
from trackproof.tender.offers.fingerprint import PARTS
from trackproof.tender.record import Assessment, Evaluation
from trackproof.tender.wording import CRITERIA, listed, money

_MOST_PASSED_OVER = 3
_MOST_NAMED = 3
_LONGEST_REASON = 260


def sets_needed(offer: Assessment) -> int:
    return sum(each.sets for each in offer.quantities)


def shall_standings(evaluation: Evaluation, offer: Assessment) -> Counter[str]:
    gates = (each.id for each in evaluation.requirements if each.force == "shall")
    return Counter(offer.clauses[key].standing for key in gates)


def reasons(evaluation: Evaluation) -> Iterator[str]:
    yield from _result(evaluation)
    yield from _counts(evaluation)
    yield from _since_issue(evaluation)


def _counts(evaluation: Evaluation) -> Iterator[str]:
    asked, offers = evaluation.requirements, evaluation.offers
    tallies = {
        "comment{} on mandatory requirements": [len(e.comments_on_shalls(asked)) for e in offers],
        "unsettled change{} to the returnable": [len(each.changes) for each in offers],
        "override{} of what was offered": [len(each.replacements) for each in offers],
    }
    parts = []
    for noun, counts in tallies.items():
        whose = [f"{shorten(e.name, 40)} {n}" for e, n in zip(offers, counts, strict=True) if n]
        if len(whose) > _MOST_NAMED:
            whose[_MOST_NAMED - 1 :] = ["others the rest"]
        if total := sum(counts):
            parts.append(f"{total:,} {noun.format('' if total == 1 else 's')} ({', '.join(whose)})")
    if parts:
        yield f"This paper prints in full {listed(parts)}."


def _since_issue(evaluation: Evaluation) -> Iterator[str]:
    carried = [each.since_issue for each in evaluation.offers if each.since_issue is not None]
    if not carried:
        return
    if not (marked := [each for each in carried if each]):
        yield (
            "No statement carries a fingerprint, so this paper cannot show that the enquiry, "
            "track plan and weights are as they were issued."
        )
        return
    states = {part: {e.get(part, "lost") for e in marked} for part in PARTS}
    groups = {
        "Changed after issue": [part for part, e in states.items() if "changed" in e],
        "Unchanged since issue": [part for part, e in states.items() if e - {"lost"} == {"same"}],
    }
    settled = {part for parts in groups.values() for part in parts}
    groups["Not shown to be fixed at issue"] = [part for part in PARTS if part not in settled]
    found = [f"{words}: the {listed(parts)}." for words, parts in groups.items() if parts]
    if without := len(carried) - len(marked):
        found.append(f"No fingerprint came with {count(without, 'offer')}.")
    yield " ".join(found)


def _result(evaluation: Evaluation) -> Iterator[str]:
    eligible = [each for each in evaluation.offers if each.eligible]
    if not eligible:
        yield "Every offer fails a mandatory requirement or leaves one in question."
        yield from _passed_over(evaluation.offers, evaluation)
        return
    first = eligible[0]
    if first.tied:
        yield (
            f"{listed(evaluation.recommended)} each score {first.score:.2f} out of 100. "
            "The fixed weights cannot part them, so the choice is the committee's."
        )
    else:
        yield _lead(first, eligible[1:], evaluation)
        yield _footing(first, evaluation)
    lowest = min(each.total_price or 0 for each in eligible if each.rank == 1)
    cheaper = [e for e in evaluation.offers if e.total_price and e.total_price < lowest]
    yield from _passed_over(sorted(cheaper, key=lambda e: e.total_price or 0), evaluation)
    yield from list(_low_unit_prices(first, eligible, evaluation))[:1]
    if len(eligible) > 1 and not first.tied:
        yield _firmness(evaluation)


def _lead(first: Assessment, others: list[Assessment], evaluation: Evaluation) -> str:
    price = money(first.total_price, evaluation.terms.currency)
    extras = "spares, energy and maintenance" if first.yearly_maintenance else "spares and energy"
    cost = f"Its {count(sets_needed(first), 'set')}, with {extras}, cost {price}"
    if not others:
        return f"It is the only eligible offer. {cost}."
    least = all((first.total_price or 0) < (each.total_price or 0) for each in others)
    return (
        f"It scores {first.score:.2f} out of 100, against {others[0].score:.2f} for "
        f"{others[0].name}. {cost}{', the least of the eligible offers' * least}."
    )


def _footing(offer: Assessment, evaluation: Evaluation) -> str:
    tally = shall_standings(evaluation, offer)
    words = {
        "proven": "proven in the laboratory",
        "claimed": "only claimed",
        "supplied": "met by documents supplied",
        "departure": "a declared departure",
        "conceded": "not met but conceded",
    }
    parts = [
        f"{tally[key]} {'is' if tally[key] == 1 else 'are'} {text}"
        for key, text in words.items()
        if tally[key]
    ]
    found = f"Of {tally.total() - tally['not-applicable']} mandatory requirements, {listed(parts)}."
    if offer.contradictions:
        found += f" Measurement contradicts {len(offer.contradictions)} of its statements."
    return found


def _passed_over(offers: list[Assessment], evaluation: Evaluation) -> Iterator[str]:
    for offer in offers[:_MOST_PASSED_OVER]:
        cheaper = ""
        if evaluation.recommended:
            cheaper = f"costs less, at {money(offer.total_price, evaluation.terms.currency)}, but "
        if offer.eligible:
            first = evaluation.offers[0]
            behind = [
                f"{CRITERIA[name].lower()} ({marks:.2f} marks against {first.scores[name]:.2f})"
                for name, marks in offer.scores.items()
                if marks < first.scores[name]
            ]
            yield f"{offer.name} {cheaper}falls behind on {listed(behind)}."
            continue
        until = " until it answers" * (offer.status == "awaiting-clarification")
        more = f" ({count(len(offer.reasons) - 1, 'more reason')}.)" * (len(offer.reasons) > 1)
        reason = shorten(offer.reasons[0], _LONGEST_REASON)
        yield f"{offer.name} {cheaper}is not eligible{until}. {reason}{more}"


def _low_unit_prices(
    first: Assessment, eligible: list[Assessment], evaluation: Evaluation
) -> Iterator[str]:
    def units(offer: Assessment) -> list[Decimal]:
        rate = evaluation.terms.rates.get(offer.currency, 1)
        return [Decimal(each.unit_price or 0) * rate for each in offer.quantities]

    for offer in eligible:
        lower = all(a < b for a, b in zip(units(offer), units(first), strict=True))
        dearer = (offer.total_price or 0) > (first.total_price or 0)
        if lower and dearer and sets_needed(offer) > sets_needed(first):
            yield (
                f"{offer.name} has lower unit prices, but its reach needs "
                f"{count(sets_needed(offer), 'set')} against {sets_needed(first):,}, which "
                f"brings it to {money(offer.total_price, evaluation.terms.currency)}."
            )


def _firmness(evaluation: Evaluation) -> str:
    moves = [
        (abs(shift.to_percent - each.percent), CRITERIA[each.criterion], each.percent, shift)
        for each in evaluation.sensitivity
        for shift in (each.lower, each.higher)
        if shift
    ]
    if not moves:
        return "No change to any one weight would change the winner."
    _, name, now, shift = min(moves, key=lambda move: move[:2])
    return (
        f"The least change of one weight that alters the result is {name.lower()}, from "
        f"{now:.1f} % to {shift.to_percent:.1f} %. Past that, {shift.winner} would win."
    )
