"""Writes each supplier a letter with its own questions, and nothing of its rivals or rank."""

from collections import defaultdict
from collections.abc import Iterator

from trackproof.inputs.text import fold
from trackproof.reporting.text import day
from trackproof.safe_text import visible
from trackproof.tender.record import Assessment, Evaluation
from trackproof.tender.wording import EXAMPLE, MOST_FAULTS_ASKED, price_basis


def letters(evaluation: Evaluation) -> dict[str, bytes]:
    """Plain text, to paste onto the buyer's letterhead, by the supplier's name."""
    suppliers: dict[str, list[Assessment]] = defaultdict(list)
    for offer in sorted(evaluation.offers, key=lambda each: fold(each.name)):  # not by rank
        suppliers[fold(offer.supplier)].append(offer)
    # The byte-order mark keeps Ω whole in Windows programs.
    return {
        offers[0].supplier: visible("\r\n".join(_lines(evaluation, offers))).encode("utf-8-sig")
        for offers in suppliers.values()
    }


def _lines(evaluation: Evaluation, offers: list[Assessment]) -> Iterator[str]:
    if evaluation.example:
        yield from (EXAMPLE, "")
    yield f"To: {offers[0].supplier}"
    if evaluation.enquiry.customer:
        yield f"From: {evaluation.enquiry.customer}"
    named = " ".join(filter(None, (evaluation.reference, evaluation.title)))
    yield from (f"Subject: Clarifications{f', {named}' if named else ''}", "")
    for offer in offers:
        if not offer.clarifications:
            yield from (f"We have no questions at present on your offer of {offer.model}.", "")
            continue
        yield from (f"Please answer these questions on your offer of {offer.model} in writing.", "")
        for number, question in enumerate(offer.clarifications, 1):
            yield from (f"{number}. {question}", "")
        if more := offer.allocation_faults[MOST_FAULTS_ASKED:]:
            yield from ("The further faults of allocation are:", *more, "")
        for run in offer.runs:
            yield from (f"Above, {run.label} is test {run.run_id} of {day(run.tested)}.", "")
    yield price_basis(evaluation.terms.tax, evaluation.terms.delivery)
    yield from ("This letter neither accepts nor rejects any offer.", "")
