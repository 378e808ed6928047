"""Reads a supplier's proposed circuits, and holds them against the track plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.safe_text import quoted
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.offers.returned import Returned
from trackproof.tender.record import Section
from trackproof.tender.track_plan import LONGEST_M, SECTION, TOTALS
from trackproof.tender.wording import metres, shown

MOST_CIRCUITS = 20_000
_MOST_FAULTS_LISTED = 2000
_COLUMNS = {
    "section": SECTION,
    "from_m": ("from", "start", "start (m)"),
    "to_m": ("to", "end", "end (m)"),
}


class Circuit(NamedTuple):
    start: Decimal
    end: Decimal
    section: str


def read_allocation(returned: Returned, sections: Sequence[Section]) -> list[Circuit]:
    table = returned.table("Allocation", _COLUMNS, tuple(_COLUMNS))
    if len(table) > MOST_CIRCUITS:
        problem = f"allocates over {MOST_CIRCUITS:,} circuits"
        raise InputError(problem, file=returned.path, cure="Check that it is the right file.")
    planned, circuits = {fold(each.name) for each in sections}, []
    for row in table:
        if fold(name := row.text("section")) in TOTALS:
            figures = (e for e in ("from_m", "to_m") if row.text(e).replace(".", "").isdigit())
            returned.use(table, row, "section", *figures)
            continue
        start, end = row.decimal("from_m", "m"), row.decimal("to_m", "m")
        if fold(name) in planned:
            returned.use(table, row, *_COLUMNS)
        if start is None and end is None:
            continue
        if start is None or end is None or not 0 <= start < end <= LONGEST_M:
            cure = "Give both ends in metres from the start of the section, the nearer first."
            problem = f"{quoted(row.text('from_m'))} to {quoted(row.text('to_m'))} is not a circuit"
            raise row.mistake("from_m" if start is None else "to_m", problem, cure)
        if not name:
            raise row.mistake("section", "the circuit has no section", "Name it on every row.")
        circuits.append(Circuit(start, end, name))
    return circuits


def allocation_faults(
    circuits: Sequence[Circuit],
    sections: Sequence[Section],
    lengths: Mapping[Rails, tuple[Decimal, Decimal]],
) -> list[str]:
    """`lengths` are the shortest and longest circuits that the offer can work."""
    if not circuits:
        return []
    placed: dict[str, list[Circuit]] = defaultdict(list)
    for circuit in sorted(circuits):
        placed[fold(circuit.section)].append(circuit)
    faults = [
        f"{section.name}: {fault}."
        for section in sections
        for fault in _faults(placed.pop(fold(section.name), []), section, *lengths[section.rails])
    ]
    strays = sorted(each[0].section for each in placed.values())
    faults += [f"{quoted(shown(name))} is not a section of the track plan." for name in strays]
    if (more := len(faults) - _MOST_FAULTS_LISTED) > 0:
        faults[_MOST_FAULTS_LISTED:] = [f"And {more:,} more."]
    return faults


def _faults(
    circuits: list[Circuit], section: Section, shortest: Decimal, reach: Decimal
) -> Iterator[str]:
    covered, length = Decimal(0), section.length_m
    for start, end, _ in circuits:
        if covered < min(start, length):
            yield f"a gap from {metres(covered)} to {metres(min(start, length))}"
        elif start < covered:
            yield f"circuits overlap from {metres(start)} to {metres(min(covered, end))}"
        if end - start > reach:
            yield f"a circuit of {metres(end - start)} is over the reach of {metres(reach)}"
        elif end - start < min(shortest, length):
            yield f"a circuit of {metres(end - start)} is under the {metres(shortest)} minimum"
        covered = max(covered, end)
    if covered < length:
        yield f"a gap from {metres(covered)} to {metres(length)}"
    elif covered > length:
        yield f"a circuit runs to {metres(covered)}, past the section's end at {metres(length)}"
