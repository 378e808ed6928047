"""Finds the measured margins that are scored, and the power that is priced."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import describe, margin
from trackproof.subjects.specification import describe_limit
from trackproof.tender.assessment.proof import Result, has_catalogue_limit
from trackproof.tender.inputs import POWER
from trackproof.tender.offers.bid import Bid
from trackproof.tender.record import Margin

Results = Mapping[str, Sequence[Result]]
"""By requirement ID."""
# An equipment file's figures are typical ones, and a run looks for the worst case.
_TYPICAL = 0.05


def _is_safety_margin(name: str) -> bool:
    """Such a reading is already a percentage of the level at which the relay would err."""
    return name.endswith(" margin")


def worst_reading(name: str, bid: Bid, results: Results) -> tuple[Measurement | None, bool]:
    """The reading with least in hand in any run, and whether the hardest cases were all tried."""
    readings = [
        reading
        for found in results.values()
        for result in found
        for reading in result.readings
        if reading.name == name and reading.verdict and has_catalogue_limit(reading, bid.spec)
    ]
    citing = [each.id for each in bid.spec.entries.values() if name in each.limits]
    # The first requirement to cite a limit is the one whose test looks for its worst case.
    # A safety margin is the least over all of them.
    tried_in = citing if _is_safety_margin(name) else citing[:1]
    needed = [key for key in tried_in if key in results]
    complete = bool(needed) and all(
        any(each.covers and any(e.name == name for e in each.readings) for each in results[key])
        for key in needed
    )
    return min(readings, key=_in_hand, default=None), complete


def measured_margin(name: str, bid: Bid, results: Results) -> Margin:
    limit = bid.spec.limit(name)
    found = Margin(name=name, limit=describe_limit(limit), unit=limit.unit)
    reading, complete = worst_reading(name, bid, results)
    if reading and complete and reading.value is not None:
        value, ends = reading.value, [e for e in (limit.lower, limit.upper) if e is not None]
        nearer = min(ends, key=lambda end: abs(end - value))
        scale = 100 if _is_safety_margin(name) else abs(nearer) or 1
        found.value, found.uncertainty = value, reading.uncertainty
        found.percent = round(100 * _in_hand(reading) / scale, 1)
    return found


def priced_power(bid: Bid, results: Results) -> tuple[Decimal, bool]:
    """The highest power measured. Without that test it is the limit, or a claim above it."""
    _, complete = worst_reading(POWER, bid, results)
    every = (one for found in results.values() for each in found for one in each.readings)
    watts = [each.value for each in every if each.name == POWER and each.verdict and each.value]
    limit = bid.spec.limit(POWER).upper or 0
    if watts and (complete or max(watts) > limit):
        return Decimal(f"{max(watts):.1f}"), True
    return max(Decimal(f"{limit:g}"), bid.power_w or Decimal(0)), False


def overclaims(bid: Bid, results: Results) -> Iterator[str]:
    """Each figure that the supplier puts on the good side of a reading and its uncertainty."""
    furthest: dict[str, tuple[float, str]] = {}
    for result in (each for found in results.values() for each in found):
        for reading in result.readings:
            claimed, leeway = reading.claimed, _TYPICAL
            if reading.name == POWER and bid.power_w:
                claimed, leeway = float(bid.power_w), 0
            one_end = (reading.lower is None) != (reading.upper is None)
            if claimed is None or reading.value is None or not (reading.verdict and one_end):
                continue
            worse = reading.value - claimed if reading.lower is None else claimed - reading.value
            if worse > (reading.uncertainty or 0) + leeway * abs(claimed):
                said = f"The supplier's figure is {claimed:.4g} {reading.unit}".strip()
                found = worse, f"{said}, but {result.run} measured {describe(reading)}."
                furthest[reading.name] = max(found, furthest.get(reading.name, found))
    yield from (furthest[name][1] for name in sorted(furthest))


def _in_hand(reading: Measurement) -> float:
    return (margin(reading) or 0) - (reading.uncertainty or 0)
