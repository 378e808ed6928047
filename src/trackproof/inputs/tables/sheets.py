"""Opens a table's file, which may be a workbook or text with any separator."""

import csv
import io
import re
from functools import lru_cache
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Sheet, hold_limits
from trackproof.inputs.text import MEGABYTE, decode, read_bytes

LARGEST_FILE = 20 * MEGABYTE
SEPARATORS = "\t;|,"
_SAVE_AGAIN = "Save it again as an Excel workbook (.xlsx) or as CSV, without a password."


def read_sheets(path: Path) -> list[Sheet]:
    """A workbook's sheets, or a text file as one sheet. The content decides, not the name."""
    return _sheets(read_bytes(path, LARGEST_FILE), path)


@lru_cache(maxsize=2)
def _sheets(data: bytes, path: Path) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected workbook", file=path, cure=_SAVE_AGAIN)
    if not data.startswith(b"PK\x03\x04"):
        return [_text_sheet(decode(data, path), path)]
    from trackproof.inputs.tables.workbook import read_workbook

    try:
        return read_workbook(data, path)
    except InputError:
        raise
    except Exception:  # zipfile and the XML parser raise all manner of things for a damaged file
        raise InputError("is not a readable workbook", file=path, cure=_SAVE_AGAIN) from None


def _text_sheet(text: str, path: Path) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, flags=re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda each: _regularity(text[:50_000], each))
    if '" ' in text:
        text = re.sub(f'(?<!")" +(?=[{re.escape(separator)}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[tuple[int, list[str]]] = []
    number, cells_read = 0, 0
    try:
        for number, cells in enumerate(reader, 1):
            cells_read += len(cells) or 1
            hold_limits(len(rows), cells_read, path)
            if any(tidy := [cell.strip() for cell in cells]):
                rows.append((number, tidy))
    except csv.Error:
        raise InputError(
            "a quotation mark opens a cell and is not closed properly, or a cell is far too long",
            file=path,
            place=f"row {number + 1}",
            cure='Close it, and write a quotation mark within a quoted cell twice: "".',
        ) from None
    return Sheet(rows, separator=separator)


def _regularity(start: str, separator: str) -> float:
    """How many rows this separator cuts up."""
    rows = csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=True)
    cut = sum(len(cells) > 1 for cells in rows)
    # Commas turn up in numbers, titles and remarks, so they lose a close contest.
    return max(0.7 * cut, 0.5) if separator == "," else cut
