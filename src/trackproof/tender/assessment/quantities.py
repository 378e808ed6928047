"""Finds how far one set reaches, and counts the sets that the track plan then needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.assessment.proof import circuit_of, rejudged, shortfalls
from trackproof.tender.assessment.runs import Run
from trackproof.tender.inputs import LENGTH, Tender
from trackproof.tender.offers.bid import Bid
from trackproof.tender.record import Quantity


@dataclass(frozen=True)
class Span:
    """The lengths of one kind of circuit, in metres."""

    shortest: Decimal
    required: Decimal
    declared: Decimal | None
    proven: Decimal | None
    """The longest that passed, with no failure below it."""
    failed: Decimal | None
    """The shortest that failed."""
    in_doubt: bool
    """A length that the standard asks for gave a reading outside its limit."""

    @property
    def claimed(self) -> Decimal:
        return self.declared or self.required

    @property
    def counted(self) -> Decimal:
        """What quantities rest on. A claim beyond the standard counts only once it is proven."""
        if self.proven and (self.in_doubt or self.proven > self.required):
            return min(self.claimed, self.proven)
        # A run that stopped short, as at a bench fault, says nothing against the rest of a claim.
        return min(self.claimed, self.required)

    @property
    def disproved(self) -> bool:
        """It failed within the length counted, and nothing shorter is proven to count on."""
        return self.failed is not None and self.failed <= self.counted

    @property
    def offered(self) -> Decimal:
        """Up to here, every requirement must hold."""
        return max(self.counted, min(self.claimed, self.required))


def find_span(tender: Tender, bid: Bid, runs: Sequence[Run], rails: Rails) -> Span:
    entry = bid.spec.entries[LENGTH]
    passed: set[Decimal] = set()
    doubted: set[Decimal] = set()
    failed: set[Decimal] = set()
    for run in runs:
        if (tried := rejudged(run.record, entry, bid.spec)) is None:
            continue
        hard_enough = not any(shortfalls(run.record, tried, entry, bid.spec))
        finished = {each.test for each in tried.tests if each.outcome == "finished"}
        whole: dict[Decimal, bool] = {}
        for reading in tried.every_reading:
            if (circuit := circuit_of(reading)) is None or circuit[0] != rails:
                continue
            length = Decimal(f"{circuit[1]:g}")
            sound = reading.test in finished and reading.verdict == "pass"
            if reading.verdict or reading.problem:
                whole[length] = whole.get(length, hard_enough) and sound
            if reading.verdict in ("fail", "conditional-fail"):
                (failed if reading.verdict == "fail" else doubted).add(length)
        passed |= {length for length, sound in whole.items() if sound}
    proven = [each for each in passed if all(each < bad for bad in failed | doubted)]
    shortest, required = tender.lengths(rails)
    return Span(
        shortest,
        required,
        declared=bid.reach_m.get(rails),
        proven=max(proven, default=None),
        failed=min(failed, default=None),
        in_doubt=any(each <= required for each in failed | doubted),
    )


def count_sets(tender: Tender, spans: dict[Rails, Span]) -> pd.DataFrame:
    """A row for each section: its sets, and whether equal circuits would be long enough."""
    rows = []
    for section in tender.sections:
        span = spans[section.rails]
        whole, rest = divmod(section.length_m, span.counted)
        sets = int(whole) + bool(rest)
        fits = sets == 1 or section.length_m >= sets * span.shortest
        rows.append((section.name, section.rails, sets, fits))
    return pd.DataFrame(rows, columns=["section", "rails", "sets", "fits"])


def quantities(
    tender: Tender, bid: Bid, spans: dict[Rails, Span], counted: pd.DataFrame
) -> list[Quantity]:
    totals = counted.groupby("rails")["sets"].sum()
    return [
        Quantity(
            rails=rails,
            declared_reach_m=span.declared,
            reach_m=span.counted,
            reach_proven=(span.proven or 0) >= span.counted,
            sets=int(totals[rails]),
            spares=math.ceil(int(totals[rails]) * Fraction(tender.file.spares_percent) / 100),
            quoted_sets=bid.sets.get(rails),
            unit_price=bid.prices.get(rails),
        )
        for rails, span in spans.items()
        if rails in totals
    ]
