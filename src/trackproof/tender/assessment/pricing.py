"""Works out the whole-of-life price, in exact arithmetic."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from trackproof.tender.inputs import Tender
from trackproof.tender.offers.bid import Bid
from trackproof.tender.record import Price, Quantity

HOURS_A_YEAR = 8760


def rounded(exact: Fraction, places: int = 2) -> Decimal:
    """Halves go up, as on an invoice."""
    return Decimal(math.floor(exact * 10**places + Fraction(1, 2))).scaleb(-places)


def years_paid(life_years: int, discount_percent: Decimal) -> Fraction:
    """What a payment of 1 at the end of each year is worth now."""
    factor = 1 / (1 + Fraction(discount_percent) / 100)
    return sum((factor**year for year in range(1, life_years + 1)), Fraction(0))


def yearly_maintenance(tender: Tender, bid: Bid) -> Decimal | None:
    """For one set, in the tender's currency."""
    if (stated := bid.prices.get("maintenance")) is None:
        return bid.assumed_maintenance
    return stated * tender.rates.get(bid.currency, 1)


def whole_of_life(
    tender: Tender, bid: Bid, needed: Sequence[Quantity], watts: Decimal
) -> Price | None:
    if any(each.unit_price is None for each in needed):
        return None
    terms, rate = tender.file, Fraction(tender.rates.get(bid.currency, 1))
    unit = {each.rails: Fraction(each.unit_price or 0) * rate for each in needed}
    in_service = sum(each.sets for each in needed)
    kwh_a_year = in_service * Fraction(watts) * HOURS_A_YEAR / 1000
    years = years_paid(terms.life_years, terms.discount_percent)
    return Price(
        sets=rounded(sum((each.sets * unit[each.rails] for each in needed), Fraction(0))),
        spares=rounded(sum((each.spares * unit[each.rails] for each in needed), Fraction(0))),
        other=rounded(Fraction(bid.prices.get("other", 0)) * rate),
        energy=rounded(kwh_a_year * Fraction(terms.energy_price_per_kwh) * years),
        maintenance=rounded(in_service * Fraction(yearly_maintenance(tender, bid) or 0) * years),
    )
