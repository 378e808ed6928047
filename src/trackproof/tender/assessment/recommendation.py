"""Ranks the assessed offers, and says what the committee should know of the result."""

from collections.abc import Iterator, Sequence

from trackproof.evidence.record import Purchase, Standard
from trackproof.inputs.text import fold
from trackproof.reporting.text import count
from trackproof.tender.assessment import scoring
from trackproof.tender.assessment.pricing import rounded
from trackproof.tender.inputs import Tender
from trackproof.tender.offers.bid import Bid
from trackproof.tender.record import Asked, Assessment, Evaluation, Terms
from trackproof.tender.wording import listed


def evaluate(
    tender: Tender,
    offers: Sequence[Assessment],
    number: str,
    warnings: Sequence[str],
    notices: Sequence[str],
) -> Evaluation:
    """Page one has room for three notices, so `warnings` go before all others."""
    file, spec, catalogue = tender.file, tender.spec, tender.spec.catalogue
    fixed = file.model_dump(include=set(Terms.model_fields))
    terms = Terms.model_validate(fixed | {"currency": tender.currency, "rates": tender.rates})
    asked = [Asked.model_validate(each, from_attributes=True) for each in catalogue.requirements]
    eligible, weights = [each for each in offers if each.eligible], scoring.shares(terms)
    marks = scoring.mark(eligible, asked, terms)
    ranks = scoring.ranks(marks, weights)
    for offer in eligible:
        offer.rank, offer.score = (
            ranks[offer.name],
            rounded(scoring.total(marks[offer.name], weights)),
        )
        offer.tied = list(ranks.values()).count(offer.rank) > 1
        offer.scores = {name: rounded(each) for name, each in marks[offer.name].items()}
    ordered = sorted(
        offers, key=lambda e: (e.rank or len(offers) + 1, e.status * (not e.rank), fold(e.name))
    )
    first = [each.name for each in ordered if each.rank == 1]
    return Evaluation(
        run_id=number,
        simulated=file.example,
        title=file.title or spec.enquiry.title,
        reference=file.reference or spec.enquiry.reference,
        example=file.example,
        verdict="none-eligible" if not first else "tied" if first[1:] else "recommended",
        recommended=first,
        notices=[
            *warnings,
            *_changed_since_issue(ordered),
            *(each for offer in ordered if offer.rank == 1 for each in _cautions(offer, asked)),
            *_contenders(ordered, asked, terms),
            *_assumed_maintenance(ordered),
            *notices,
        ],
        standard=Standard(
            name=catalogue.standard, title=catalogue.title, revision=catalogue.revision
        ),
        enquiry=Purchase(**spec.enquiry.model_dump(include={"reference", "title", "customer"})),
        decision_rule=spec.enquiry.decision_rule,
        variations=spec.variations,
        terms=terms,
        requirements=asked,
        sections=tender.sections,
        offers=ordered,
        sensitivity=scoring.sensitivity(marks, weights),
    )


def offer_notices(bid: Bid, offer: Assessment) -> Iterator[str]:
    for key in sorted(bid.concessions):
        if offer.clauses[key].standing != "conceded":
            yield f"The concession to {bid.name} on {key} was not needed, and was not used."


def _changed_since_issue(offers: Sequence[Assessment]) -> Iterator[str]:
    moved = {
        offer.name: [
            part for part, state in (offer.since_issue or {}).items() if state == "changed"
        ]
        for offer in offers
    }
    if parts := dict.fromkeys(part for each in moved.values() for part in each):
        names = [name for name, each in moved.items() if each]
        yield (
            f"The {listed([*parts])} changed after issue, by the fingerprint in the returnable of "
            f"{_some(names)}. Find out why before deciding."
        )


def _cautions(offer: Assessment, asked: Sequence[Asked]) -> Iterator[str]:
    """What a winner's place rests on that the committee must read for itself."""
    found = []
    if comments := len(offer.comments_on_shalls(asked)):
        found.append(f"{count(comments, 'comment')} on mandatory requirements")
    if offer.changes:
        found.append(f"{count(len(offer.changes), 'addition')} that may qualify its offer")
    if overrides := len(offer.replacements):
        found.append(f"{count(overrides, 'override')} of what it offered")
    if found:
        yield f"{offer.name} ranks first with {listed(found)}. Read on before deciding."


def _assumed_maintenance(offers: Sequence[Assessment]) -> Iterator[str]:
    if names := [each.name for each in offers if each.maintenance_assumed]:
        yield f"No yearly maintenance is stated by {_some(names)}, so the highest is assumed."


def _some(names: list[str]) -> str:
    return listed(names if len(names) < 4 else [*names[:2], count(len(names) - 2, "other")])


def _contenders(offers: Sequence[Assessment], asked: list[Asked], terms: Terms) -> Iterator[str]:
    """Offers that are out only for want of an answer, and whose answer could change the result."""
    eligible, weights = [each for each in offers if each.eligible], scoring.shares(terms)
    for offer in offers if eligible else ():
        if offer.status != "awaiting-clarification":
            continue
        if offer.total_price is None:
            yield f"{offer.name} could not be priced. Its reply could change the ranking."
            continue
        hopeful = offer.model_copy(deep=True)
        for clause in hopeful.clauses.values():
            clause.standing = "claimed" if clause.standing == "open" else clause.standing
        ranks = scoring.ranks(scoring.mark([*eligible, hopeful], asked, terms), weights)
        if ranks[offer.name] == 1:
            yield (
                f"{offer.name} would rank first if its reply cleared every question and left its "
                "price as it is. Seek that reply before deciding."
            )
        elif any((ranks[each.name] == 1) != (each.rank == 1) for each in eligible):
            yield f"If {offer.name} became eligible, its price would change who ranks first."
