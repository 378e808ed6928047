"""Puts the evaluation's terms and figures into words."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from trackproof.errors import InputError
from trackproof.evidence.reading_text import result
from trackproof.evidence.record import Measurement
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import visible
from trackproof.tender.record import Criterion, Evaluation, Margin, Standing, Status

STANDINGS: dict[Standing, tuple[str, str]] = {
    "proven": ("Proven", "passed in a verified run that covers this enquiry"),
    "supplied": ("Supplied", "every document came with the offer"),
    "claimed": ("Claim", "the supplier says so, and no run proves it"),
    "departure": ("Departure", "a shorter reach, declared with its allocation"),
    "conceded": ("Conceded", "not met, and accepted by the evaluator for a recorded reason"),
    "open": ("Question", "blank, unclear or inconclusive, and so not a yes"),
    "failed": ("Not met", "failed in a run, or refused by the supplier"),
    "not-applicable": ("n/a", "not asked of this offer"),
}
STATUSES: dict[Status, str] = {
    "eligible": "Eligible",
    "conditional": "Eligible on condition",
    "awaiting-clarification": "Not eligible until clarified",
    "ineligible": "Not eligible",
}
CRITERIA: dict[Criterion, str] = {
    "price": "Whole-of-life price",
    "margins": "Measured margins",
    "preferences": "Preferences",
}
EXAMPLE = "EXAMPLE, SIMULATED: no evidence about any real supplier or equipment."
MOST_FAULTS_ASKED = 5
_MOST_TRIED_SINGLY = 40
_FIRST_ASIAN = 0x2E  # of Unicode's blocks of 256
_PRINTS: dict[str, bool] = {}


def plain(number: Decimal) -> str:
    return f"{number.normalize():f}"


def metres(length: Decimal) -> str:
    return f"{plain(length)} m"


def money(amount: Decimal | None, currency: str = "") -> str:
    if amount is None:
        return "not priced"
    whole_cents = amount == round(amount, 2)
    return f"{currency} {amount:{',.2f' if whole_cents else ',f'}}".strip()


def reading(margin: Margin) -> str:
    return result(
        Measurement(**margin.model_dump(include={"name", "value", "unit", "uncertainty"}))
    )


def shown(text: str) -> str:
    """A supplier's text. A sign that no font has must not keep it out of the paper."""
    if (text := visible(text)).isascii():
        return text
    try_fonts(text)
    return "".join(e if _PRINTS.get(e, True) else f"[U+{ord(e):04X}]" for e in text)


def try_fonts(characters: Iterable[str]) -> None:
    """Finds which can be printed. Each trial sets a page, so a great many are tried together."""
    new = sorted({each for each in set(characters) if each > "\u017f"} - _PRINTS.keys())
    groups = [[each] for each in new]
    if len(new) > _MOST_TRIED_SINGLY:
        groups = [[*each] for _, each in groupby(new, key=lambda e: min(ord(e) >> 8, _FIRST_ASIAN))]
    for group in groups:
        try:
            check_printable("".join(group))
        except InputError:
            _PRINTS.update(dict.fromkeys(group, False))
        else:
            _PRINTS.update(dict.fromkeys(group, True))


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def price_basis(tax: str, delivery: str) -> str:
    """Issued returnables are compared with this sentence, so it cannot be reworded."""
    return f"Give every price without {tax}, for goods {delivery.rstrip('.')}."


def recommendation(evaluation: Evaluation) -> str:
    names = listed(evaluation.recommended)
    return {
        "recommended": f"Recommended: {names}",
        "tied": f"Tied for first: {names}",
        "none-eligible": "No offer can be recommended",
    }[evaluation.verdict]


def terms_in_words(evaluation: Evaluation) -> dict[str, str]:
    terms = evaluation.terms
    currency, whole = terms.currency, sum(terms.weights.values())
    weights = (
        f"{CRITERIA[name].lower()} {plain(round(100 * weight / whole, 1))} %"
        for name, weight in terms.weights.items()
    )
    rates = [f"1 {code} = {plain(rate)} {currency}" for code, rate in terms.rates.items()]
    discount = f"discounted at {plain(terms.discount_percent)} % a year"
    added = {}
    if terms.tax:
        added["Price basis"] = f"Without {terms.tax}, for goods {terms.delivery}"
    if any(each.yearly_maintenance for each in evaluation.offers):
        added["Maintenance"] = (
            "In the total, for each set in service, over the same years as energy. "
            "An offer that states none is given the highest that another states."
        )
    return {
        "Weights": ", ".join(weights).capitalize(),
        "Currency": "; ".join([currency, *rates]),
        "Spares": f"{plain(terms.spares_percent)} % of each kind of set, rounded up",
        "Energy": f"{currency} {plain(terms.energy_price_per_kwh)} a kWh for {terms.life_years} "
        f"years, {discount if terms.discount_percent else 'not discounted'}",
        "Full marks for a margin": f"{plain(terms.full_margin_percent)} % of the limit in hand",
        "A claimed preference": f"{plain(terms.claim_percent)} % of the marks for a proven one",
        **added,
    }
