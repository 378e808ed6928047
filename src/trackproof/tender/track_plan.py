"""The track plan: the sections to be track circuited."""

from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.table import Row, read_table
from trackproof.inputs.text import fold
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import quoted
from trackproof.subjects.track_circuit.enquiry import Rails, TrackCircuitEnquiry
from trackproof.tender.record import Section

SECTION = ("section name", "section id", "track section", "track", "name", "id")
TOTALS = ("total", "totals")
LONGEST_M = 1_000_000
_COLUMNS = {
    "section": SECTION,
    "length_m": ("length", "metres", "length (metres)", "section length (m)"),
    "rails": ("rail", "rail configuration", "configuration"),
    "traction": ("electrification",),
}
_RAILS: dict[str, Rails] = {
    **dict.fromkeys(("single", "singlerail", "sr"), "single"),
    **dict.fromkeys(("double", "doublerail", "dr"), "double"),
}
_TRACTION = {
    **dict.fromkeys(("dc", "1500vdc", "1500v"), "dc"),
    **dict.fromkeys(("ac", "25kvac", "25kv"), "ac"),
    **dict.fromkeys(("none", "nil", "no", "diesel", "notelectrified", "nonelectrified"), "none"),
}


def read_track_plan(
    path: Path, enquiry: TrackCircuitEnquiry, shortest: Mapping[Rails, Decimal]
) -> list[Section]:
    sections: dict[str, Section] = {}
    for row in read_table(path, _COLUMNS, required=tuple(_COLUMNS)):
        name = row.text("section")
        if fold(name) in TOTALS and not row.text("rails"):
            continue
        if not name or fold(name) in sections:
            problem = f"{quoted(name)} is listed twice" if name else "the section has no name"
            raise row.mistake("section", problem, "Give each section a name of its own.")
        check_printable(name, file=path, place=row.address("section"))
        sections[fold(name)] = _section(row, enquiry, shortest)
    if not sections:
        raise InputError("lists no sections", file=path, cure="Add a row for each section.")
    return list(sections.values())


def _section(row: Row, enquiry: TrackCircuitEnquiry, shortest: Mapping[Rails, Decimal]) -> Section:
    rails = _RAILS.get(squash(row.text("rails")))
    if rails is None or rails not in enquiry.rails:
        problem = f"{quoted(row.text('rails'))} is not a configuration that the enquiry asks for"
        raise row.mistake("rails", problem, f"Write {' or '.join(enquiry.rails)}.")
    traction, allowed = _TRACTION.get(squash(row.text("traction"))), [*enquiry.traction, "none"]
    if traction is None or traction not in allowed:
        problem = f"{quoted(row.text('traction'))} is not a traction that the enquiry asks for"
        raise row.mistake("traction", problem, f"Write {' or '.join(allowed)}.")
    length, least = row.decimal("length_m", "m"), shortest[rails]
    if traction == "none" and enquiry.short_track_m:
        least = min(least, Decimal(f"{enquiry.short_track_m:g}"))
    if length is None:
        raise row.mistake("length_m", "the section has no length", "Give it in metres.")
    if not least <= length <= LONGEST_M:
        raise row.mistake(
            "length_m",
            f"a section needs a length of {least:f} m to {LONGEST_M // 1000} km",
            "Join a shorter one to its neighbour or, if it is not electrified, "
            "give `short_track_m` in the enquiry.",
        )
    return Section(name=row.text("section"), length_m=length, rails=rails, traction=traction)
