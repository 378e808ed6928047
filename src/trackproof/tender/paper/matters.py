"""Words the matters that the paper lists under each offer."""

from collections.abc import Sequence

from trackproof.reporting.text import day
from trackproof.tender.record import Asked, Assessment, Override
from trackproof.tender.wording import money

# Every template of the offers, release 0.1.0's included, prints whatever is listed here. So this
# is how something new reaches the reader in a laboratory that keeps its own copy.
HEADINGS = {
    "conditions": "Condition",
    "concessions": "Concession",
    "departures": "Departure",
    "contradictions": "Contradiction",
    "comment_lines": "Comment",
    "override_lines": "Override",
    "reply_lines": "Reply",
    "entry_lines": "As written",
    "maintenance_lines": "Maintenance",
}


class WordedOffer(Assessment):
    """An offer with a list of sentences for each of the headings."""

    comment_lines: list[str]
    override_lines: list[str]
    reply_lines: list[str]
    entry_lines: list[str]
    maintenance_lines: list[str]


def worded(offer: Assessment, asked: Sequence[Asked], currency: str) -> WordedOffer:
    titles = {each.id: f"{each.title}, a {each.force}" for each in asked}
    entries = "; ".join(f"{label}: {text}" for label, text in offer.entries.items())
    basis = "" if offer.basis_stated else " Its workbook stated no tax or delivery basis."
    maintenance = []
    if offer.yearly_maintenance and offer.price:
        whose = "Not stated, so taken at the highest:" if offer.maintenance_assumed else "Stated as"
        maintenance.append(
            f"{whose} {money(offer.yearly_maintenance, currency)} a set each year, "
            f"which adds {money(offer.price.maintenance, currency)} to the total."
        )
    return WordedOffer(
        **dict(offer),
        comment_lines=[
            f"{titles[each.key.partition('/')[0]]} ({each.key}, {each.where}): “{each.text}”"
            for each in offer.comments
        ],
        override_lines=[
            f"{each.subject}. As offered: {as_offered(each)}. As evaluated: {as_evaluated(each)}. "
            f"Source: {each.source}."
            for each in offer.overrides
        ],
        reply_lines=[
            f"{', '.join(filter(None, (day(each.date), each.source, each.file)))}: “{each.text}”"
            for each in offer.replies
        ],
        entry_lines=[f"{entries}.{basis}"] if entries else [],
        maintenance_lines=maintenance,
    )


def as_offered(override: Override) -> str:
    said = override.offered or "Not stated"
    return f"{said} ({override.where})" if override.where else said


def as_evaluated(override: Override) -> str:
    return f"{override.evaluated}, until a later reply" if override.replaced else override.evaluated
