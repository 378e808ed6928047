"""The workbook that suppliers fill in, and the reading of its commercial sheets."""

from collections.abc import Sequence
from pathlib import Path

from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.tables.table import Row, read_table, sheet_names
from trackproof.reporting.exports.spreadsheet import Cell, Sheet, to_xlsx
from trackproof.safe_text import quoted
from trackproof.subjects.specification import Specification, describe_limit
from trackproof.tender.offers.small_print import says_nothing
from trackproof.tender.offers.statement import CHOICES, REQUIREMENT
from trackproof.tender.record import Section

PARTICULARS = {
    "supplier": ("Supplier", "Your firm's name."),
    "model": ("Model", "As it stands on the plate and in any test report."),
    "currency": ("Currency", "Three letters, such as AUD."),
    "prices.single": ("Price of a single rail set", "One complete set."),
    "prices.double": ("Price of a double rail set", "One complete set."),
    "prices.other": ("Other costs", "The total of everything that is paid once."),
    "reach_m.single": ("Longest single rail circuit (m)", "If it differs, fill in Allocation."),
    "reach_m.double": ("Longest double rail circuit (m)", "If it differs, fill in Allocation."),
    "sets.single": ("Single rail sets offered", "Without spares."),
    "sets.double": ("Double rail sets offered", "Without spares."),
    "power_w": ("Transmitter power (W)", "The most that it draws, at any supply and load."),
    "mounted_at_track_level": ("Mounted at track level", "Yes if any item is, else no."),
}
_SHEETS = {
    "offer": ("offer", "prices", "pricing"),
    "departures": ("departures", "deviations", "exceptions", "qualifications"),
    "allocation": ("allocation",),
    "conditions": ("conditions",),
    "track plan": ("trackplan",),
}
_SPARE_ROWS = 20


def blank_returnable(
    spec: Specification, sections: Sequence[Section] = (), notes: Sequence[str] = ()
) -> bytes:
    return to_xlsx(_sheets(spec, sections, notes))


def own_words(spec: Specification, sections: Sequence[Section]) -> set[str]:
    """Every text that the workbook had when it was sent out."""
    rows = (row for e in _sheets(spec, sections, ()) for row in (e.notes, e.columns, *e.rows))
    return {cell for row in rows for cell in row if isinstance(cell, str)}


def _sheets(spec: Specification, sections: Sequence[Section], notes: Sequence[str]) -> list[Sheet]:
    enquiry = spec.enquiry
    named = " ".join(filter(None, (enquiry.reference, enquiry.title)))
    heading = [
        *notes,
        f"{named}: {spec.catalogue.standard}, {spec.catalogue.revision}".lstrip(": "),
    ]
    unwanted = tuple(f".{rails}" for rails in ("single", "double") if rails not in enquiry.rails)
    asked = [
        (text[0], None, text[1]) for key, text in PARTICULARS.items() if not key.endswith(unwanted)
    ]
    sheets = [
        Sheet(
            "Compliance",
            ["Requirement", "Clause", "Title", "Force", "What is asked", "Response", "Comment"],
            _questions(spec),
            [*heading, "Answer every row. A blank is never taken for a yes."],
            choices={"Response": CHOICES},
        ),
        Sheet("Offer", ["Item", "Your entry", "Guidance"], asked, heading),
        Sheet(
            "Departures",
            ["Requirement", "Departure"],
            [(None, None)] * _SPARE_ROWS,
            [*heading, "One row for each departure, with its ID from the Compliance sheet."],
        ),
        Sheet(
            "Allocation",
            ["Section", "From (m)", "To (m)"],
            [(None, None, None)] * _SPARE_ROWS,
            [*heading, "One row for each circuit, measured from the start of its section."],
        ),
        Sheet("Conditions", ["Condition", "Value"], _conditions(spec), heading),
    ]
    if sections:
        rows = [(each.name, each.length_m, each.rails, each.traction) for each in sections]
        sheets.append(Sheet("Track plan", ["Section", "Length (m)", "Rails", "Traction"], rows))
    return sheets


def _questions(spec: Specification) -> list[Sequence[Cell]]:
    rows: list[Sequence[Cell]] = []
    for entry in spec.entries.values():
        if spec.not_applicable(entry.id):
            continue
        limits = [f"Limit of {name}: {describe_limit(spec.limit(name))}." for name in entry.limits]
        asked = {f"{entry.id}/{key}": f"Enclose: {text}." for key, text in entry.items.items()}
        for key, text in (asked or {entry.id: " ".join([entry.checks, *limits])}).items():
            rows.append((key, entry.clause, entry.title, entry.force, text, None, None))
    return rows


def _conditions(spec: Specification) -> list[Sequence[Cell]]:
    """What the answers are given under."""
    enquiry = spec.enquiry
    stated = {
        "Rails": ", ".join(enquiry.rails),
        "Traction": ", ".join(enquiry.traction).upper() or "none",
        "Housing": ", ".join(enquiry.housing),
        "Relay (V)": enquiry.relay_v,
        "Short circuit over points (m)": enquiry.short_track_m,
        "Long single line circuit (km)": enquiry.long_track_km,
    }
    for name, figure in spec.catalogue.figures.items():
        text = isinstance(figure.value, str)
        value = spec.choice(name) if text else ", ".join(f"{n:g}" for n in spec.figures(name))
        stated[name.capitalize()] = f"{value} {figure.unit}".strip()
    return [(name, value) for name, value in stated.items() if value is not None]


def find_sheet(path: Path, kind: str) -> str | None:
    return next((each for each in sheet_names(path) if squash(each) in _SHEETS[kind]), None)


def unread_sheets(path: Path, statement_sheet: str | None) -> list[str]:
    """Those that the supplier added and wrote in."""
    known = {statement_sheet, *(find_sheet(path, kind) for kind in _SHEETS)}
    added = (each for each in read_sheets(path) if each.rows and each.name not in known)
    return [each.name for each in added if each.name]


def read_particulars(path: Path) -> dict[str, Row]:
    """The rows of the Offer sheet that have an `entry`, by their keys in the tender file."""
    if not (sheet := find_sheet(path, "offer")):
        return {}
    keys = {squash(label): key for key, (label, _) in PARTICULARS.items()}
    columns = {"item": ("description",), "entry": ("your entry", "value", "price", "amount")}
    found: dict[str, Row] = {}
    for row in read_table(path, columns, required=tuple(columns), sheet=sheet):
        if not row.text("entry"):
            continue
        # A row that the supplier added may be a cost, so it cannot be passed over.
        if (key := keys.get(squash(row.text("item")))) is None or key in found:
            problem = "is given twice" if key else "is not an item of the returnable"
            cure = "In a copy, add any cost to 'Other costs' and delete the row."
            raise row.mistake("item", f"{quoted(row.text('item'))} {problem}", cure)
        found[key] = row
    return found


def read_departures(path: Path) -> list[Row]:
    if not (sheet := find_sheet(path, "departures")):
        return []
    columns = {"requirement": (*REQUIREMENT, "clause"), "departure": ("details", "description")}
    rows = read_table(path, columns, required=tuple(columns), sheet=sheet)
    said = ((row, row.text("departure") or row.text("requirement")) for row in rows)
    return [row for row, text in said if text and not says_nothing(text)]
