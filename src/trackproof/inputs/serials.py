"""A delivery's serial numbers: a list with commas, a file with one on each line, or a table."""

import re
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.table import read_table
from trackproof.inputs.text import read_text
from trackproof.safe_text import printable, quoted

MOST_SERIALS = 1000
_LONGEST, _LONGEST_PATH = 100, 250
_HEADINGS = ("serial", "serials", "serial number", "serial numbers", "serial no", "S/N")


def read_serials(given: str) -> list[str]:
    path, source = Path(given), "--serials"
    if len(given) < _LONGEST_PATH and path.is_file():
        serials, source = _from_file(path), given
    elif path.suffix.lower() in (".txt", ".csv", ".xlsx"):
        raise InputError("does not exist", file=path, cure="Check the name of the list.")
    else:
        serials = [each.strip() for each in given.split(",") if each.strip()]
    if not 0 < len(serials) <= MOST_SERIALS:
        problem = f"needs from 1 to {MOST_SERIALS} serial numbers, and has {len(serials)}"
        raise InputError(problem, file=source, cure="List each unit once.")
    for serial in serials:
        if len(serial) > _LONGEST or printable(serial) != serial:
            problem = f"{quoted(serial)} is no serial number"
            raise InputError(problem, file=source, cure="Give one on each line, as on the plate.")
    return serials


def _is_heading(text: str) -> bool:
    return squash(text) in map(squash, _HEADINGS)


def _from_file(path: Path) -> list[str]:
    if path.suffix.lower() != ".xlsx":
        # A spreadsheet may leave quotation marks, and separators for its empty columns.
        lines = (each.strip(',;\t "\u00a0') for each in read_text(path).splitlines())
        cells = [each for each in lines if each and not each.startswith(("#", "sep=", "```"))]
        if not any(re.search(r"[,;\t]", each) for each in cells):
            # Whatever stands above a heading is a title.
            top = next((n for n, each in enumerate(cells) if _is_heading(each)), 0)
            return [each for each in cells[top:] if not _is_heading(each)]
    rows = read_table(path, {"serial": _HEADINGS}, required=["serial"])
    return [serial for row in rows if (serial := row.text("serial").strip())]
