"""Lays out the workbook that suppliers fill in."""

from collections.abc import Sequence
from contextlib import suppress

from trackproof.errors import InputError
from trackproof.reporting.exports.spreadsheet import Cell, Sheet, to_xlsx
from trackproof.subjects.plan import read_catalogue
from trackproof.subjects.specification import Specification, describe_limit
from trackproof.tender import first_release
from trackproof.tender.inputs import Tender
from trackproof.tender.offers import fingerprint
from trackproof.tender.offers.statement import CHOICES
from trackproof.tender.tender_file import DELIVERY, TAX
from trackproof.tender.wording import price_basis
from trackproof.workspace import Workspace

# Each label and its guidance, by its key in the tender file. Returnables that are already issued
# are compared with these words, so a change to any needs a new edition in `editions`.
_FIRST_ITEMS = {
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
COMMERCIAL_ITEMS = {
    "prices.maintenance": ("Yearly maintenance", "The cost for one set, for one year. 0 if none."),
    "validity": ("Validity", "How long the offer stands, such as 90 days from closing."),
    "lead_time": ("Lead time", "From order to delivery, such as 16 weeks."),
    "warranty": ("Warranty", "Its length and its start, such as 24 months from delivery."),
}
ITEMS = _FIRST_ITEMS | COMMERCIAL_ITEMS
ASKED = "What is asked"
EXAMPLE = "EXAMPLE"
_SPARE_ROWS = 20

Edition = list[Sheet]


def blank_returnable(spec: Specification, tender: Tender | None = None) -> bytes:
    return to_xlsx(_sheets(spec, tender, fingerprint.fingerprints(spec, tender)))


def editions(tender: Tender) -> list[Edition]:
    """This tender's returnable as each release would have issued it, the newest first."""
    spec = tender.spec
    found = [_sheets(spec, tender, {}), _sheets(spec, tender, None)]
    # A laboratory's own catalogue does not change when it upgrades. The built-in one does.
    with suppress(InputError):  # the enquiry or the standard names something that is newer
        if spec.catalogue == read_catalogue(tender.file.standard, Workspace())[0]:
            found.append(
                _sheets(Specification(first_release.catalogue(), spec.enquiry), tender, None)
            )
    return found


def _sheets(spec: Specification, tender: Tender | None, marks: dict[str, str] | None) -> Edition:
    """`marks` are the fingerprints. Without them, it is laid out as release 0.1.0 did it."""
    enquiry = spec.enquiry
    named = " ".join(filter(None, (enquiry.reference, enquiry.title)))
    heading = [f"{named}: {spec.catalogue.standard}, {spec.catalogue.revision}".lstrip(": ")]
    if tender and tender.file.example:
        heading.insert(0, EXAMPLE)
    items, basis = _FIRST_ITEMS, []
    if marks is not None:
        stated = (tender.file.tax, tender.file.delivery) if tender else (TAX, DELIVERY)
        items, basis = ITEMS, [price_basis(*stated)]
    unwanted = tuple(f".{rails}" for rails in ("single", "double") if rails not in enquiry.rails)
    asked = [(text[0], None, text[1]) for key, text in items.items() if not key.endswith(unwanted)]
    sheets = [
        Sheet(
            "Compliance",
            ["Requirement", "Clause", "Title", "Force", ASKED, "Response", "Comment"],
            _questions(spec),
            [*heading, "Answer every row. A blank is never taken for a yes."],
            choices={"Response": CHOICES},
        ),
        Sheet("Offer", ["Item", "Your entry", "Guidance"], asked, [*heading, *basis]),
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
    if tender:
        rows = [(each.name, each.length_m, each.rails, each.traction) for each in tender.sections]
        sheets.append(Sheet("Track plan", ["Section", "Length (m)", "Rails", "Traction"], rows))
    if marks is not None:
        parts = [(part.capitalize(), marks.get(part)) for part in fingerprint.PARTS]
        note = "Leave this sheet as it is. It shows what was fixed before the offers were opened."
        sheets.append(Sheet("Fingerprint", fingerprint.COLUMNS, parts, [note]))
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
