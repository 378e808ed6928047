"""Reads a price as a supplier writes it, and brings it to the tender's basis: without tax."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from trackproof.inputs.values import BadValue, DecimalMark, parse_money
from trackproof.safe_text import one_line, quoted
from trackproof.tender.inputs import Tender

_WITHOUT = r"ex|exc|excl|excluding|excludes|excluded|exclusive|extra|plus|\+|before|without"
_WITH = "inc|incl|including|includes|included|inclusive"
_EACH = re.compile(r"\b(each|per set)\b", re.IGNORECASE)
_LONGEST = 100


class Priced(NamedTuple):
    amount: Decimal
    had_tax: bool


def read_price(text: str, currency: str, tender: Tender, mark: DecimalMark | None = None) -> Priced:
    """Such as `$14,900.00`, `14,900 ex GST`, `14900 + GST` or `16,390 (GST inclusive)`."""
    tax = rf"(?:(?P<percent>[0-9.]+) ?% )?(?P<tax>{re.escape(tender.file.tax)}|GST|VAT|tax)"
    way = rf"(?:(?P<included>{_WITH})|{_WITHOUT})\.?"
    bare = one_line(re.sub(r"[()]", " ", _EACH.sub(" ", text[: _LONGEST + 1])))
    forms = (
        rf"(?P<amount>.*?),? ?{way}(?: of)?[ -]?{tax}\.?",
        rf"(?P<amount>.*?),? ?{tax}[ -]{way}",
    )
    found = next(filter(None, (re.fullmatch(e, bare, re.IGNORECASE) for e in forms)), None)
    if not found or len(text) > _LONGEST:
        return Priced(parse_money(_EACH.sub("", text), currency, mark), False)
    # Whoever writes these words, about dollars or pounds, marks thousands with a comma.
    if "." not in found["amount"] and currency in ("AUD", "NZD", "USD", "GBP"):
        mark = "."
    amount = parse_money(found["amount"], currency, mark)
    if not found["included"]:
        return Priced(amount, False)
    percent = tender.tax_percent
    is_ours = found["tax"].casefold() in ("tax", tender.file.tax.casefold())
    if percent is None or not is_ours or found["percent"] not in (None, f"{float(percent):g}"):
        raise BadValue(
            f"{quoted(text)} includes a tax whose rate the tender file does not give",
            cure="State `tax` and `tax_percent`, or ask for the price without tax.",
        )
    net = amount * 100 / (100 + percent)
    return Priced(net.quantize(Decimal("0.01"), ROUND_HALF_UP), True)
