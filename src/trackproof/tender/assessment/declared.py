"""Holds each figure that a supplier declares against its limit, or the conditions asked."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from trackproof.inputs.values import BadValue, parse_number, power_of_ten
from trackproof.measure.decision import Interval
from trackproof.subjects.catalogue import Entry, Limit
from trackproof.subjects.specification import Specification, describe_figure, describe_limit
from trackproof.tender.assessment.proof import Result
from trackproof.tender.inputs import POWER
from trackproof.tender.offers.bid import Bid
from trackproof.tender.offers.statement import Answer

_NUMBER = r"[-−+]?[0-9]{1,9}(?:[.,][0-9]{1,9})?"
_FIGURE = re.compile(
    rf"(?<![\w.,])(?:({_NUMBER}) ?(?:to|-|–|and|/) ?)?({_NUMBER})[ -]?"
    r"((?:° ?|deg ?|degrees )?[^\W\d]{1,9}|%)([ ·./-]km\b| per km\b)?(?!\w)"
)
_SPELT = {"milli": "m", "mega": "M", "meg": "M", "kilo": "k", "degrees ": "°"}


def figures_outside(bid: Bid, entry: Entry, answer: Answer, results: Sequence[Result]) -> list[str]:
    """Each worded to follow "the supplier declares"."""
    spec = bid.spec
    found: list[str] = []
    if POWER in entry.limits and spec.limit(POWER).clause == entry.clause and bid.power_w:
        found += _against(POWER, spec.limit(POWER), float(bid.power_w))
    for reading in (each for result in results for each in result.readings):
        if reading.claimed is not None and reading.name in entry.limits and reading.verdict:
            found += _against(reading.name, spec.limit(reading.name), reading.claimed)
    if answer.comment:
        named = (name for name in spec.catalogue.limits if name in answer.comment.casefold())
        # A percentage is more likely a humidity than a margin, unless the comment names one.
        own = (name for name in entry.limits if not name.endswith(" margin"))
        limits = {name: spec.limit(name) for name in (*own, *named)}
        for name, limit in limits.items():
            for value in _values(answer.comment, limit.unit):
                found += _against(name, limit, value)
        found += _short_of_conditions(
            answer.comment, entry, spec, {e.unit for e in limits.values()}
        )
    return list(dict.fromkeys(found))


def _against(name: str, limit: Limit, value: float) -> Iterator[str]:
    margin = Interval(limit.lower, limit.upper).margin(value)
    if margin < 0 or (limit.exclusive and not margin):
        stated = f"{value:g} {limit.unit}".strip()
        yield f"{stated}, where {name} must be {describe_limit(limit)}"


def _short_of_conditions(
    comment: str, entry: Entry, spec: Specification, judged_units: set[str]
) -> Iterator[str]:
    """A figure inside the range that the clause asks for, like 40 °C, may be where it stops."""
    asked: dict[str, set[float]] = defaultdict(set)
    harder = {}
    for name, figure in spec.catalogue.figures.items():
        if figure.clause == entry.clause and figure.unit not in ("", *judged_units):
            asked[figure.unit].update(spec.figures(name))
            harder[figure.unit] = figure.harder
    for unit, figures in asked.items():
        low, high = min(figures), max(figures)
        if low == high and harder[unit]:
            low, high = (0, high) if harder[unit] == "higher" else (low, float("inf"))
        for value in _values(comment, unit):
            if low < value < high and value not in figures:
                wanted = describe_figure(sorted(figures), unit)
                yield f"{value:g} {unit}, where the enquiry asks for {wanted}"


def _values(text: str, unit: str) -> Iterator[float]:
    """Every figure in the text that is of this unit's kind, with both ends of a range."""
    for *numbers, typed, per_km in _FIGURE.findall(text) if unit else ():
        for word, sign in _SPELT.items():
            typed = re.sub(f"(?i)^{word}", sign, typed)
        if (power := power_of_ten(f"{typed}·km" if per_km else typed, unit)) is None:
            continue
        for number in filter(None, numbers):
            with suppress(BadValue):
                yield float(parse_number(number, ".").scaleb(power))
