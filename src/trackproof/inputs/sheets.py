"""CSV files and workbooks as plain grids of text."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from trackproof.errors import InputError
from trackproof.inputs.text import MEGABYTE, decode, read_bytes

LARGEST_FILE = 20 * MEGABYTE
LARGEST_UNPACKED = 100 * MEGABYTE
MOST_ROWS = 200_000
MOST_CELLS = 5_000_000
SEPARATORS = "\t;|,"
_LAST_ROW = 1_048_576
_SAVE_AGAIN = "Save it again as an Excel workbook (.xlsx) or as CSV, without a password."


class Exact(str):
    """A workbook's own number, so its point is a decimal point. It may be shown as a currency."""

    currency = ""


class Unreadable(str):
    """Why a cell has no value."""


@dataclass(frozen=True)
class Sheet:
    rows: list[tuple[int, list[str]]]
    """Each row that is not blank, with its number."""
    name: str | None = None
    hidden: bool = False
    separator: str | None = None


def read_sheets(path: Path) -> list[Sheet]:
    """A workbook's sheets, or a text file as one sheet. The content decides, not the name."""
    return _sheets(read_bytes(path, LARGEST_FILE), path)


@lru_cache(maxsize=2)
def _sheets(data: bytes, path: Path) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected workbook", file=path, cure=_SAVE_AGAIN)
    if not data.startswith(b"PK\x03\x04"):
        return [_text_sheet(decode(data, path), path)]
    try:
        _refuse_bomb(data, path)
        with warnings.catch_warnings(action="ignore"):
            return _workbook(data, path)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever a damaged file makes its parsers raise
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
            cells_read += len(cells)
            _hold_limits(number, len(rows), cells_read, path)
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


def _hold_limits(number: int, rows: int, cells: int, path: Path) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS or number > _LAST_ROW:
        raise InputError(
            f"has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells",
            file=path,
            cure="Split it, or copy the filled cells to a new file.",
        )


def _refuse_bomb(data: bytes, path: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(LARGEST_UNPACKED, 5 * MEGABYTE + 100 * len(data)):
        raise InputError(
            f"would unpack to {unpacked // MEGABYTE} MB, far more than a table needs",
            file=path,
            cure="Copy the filled cells to a new workbook.",
        )


def _workbook(data: bytes, path: Path) -> list[Sheet]:
    formulas: set[tuple[str, int, int]] = set()
    sheets = list(_worksheets(data, path, formulas, saved_values=False))
    # openpyxl gives either the formulas or their saved values, so formulas cost a second pass.
    return list(_worksheets(data, path, formulas, saved_values=True)) if formulas else sheets


def _worksheets(
    data: bytes, path: Path, formulas: set[tuple[str, int, int]], *, saved_values: bool
) -> Iterator[Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), True, False, saved_values, keep_links=False)
    cells_read = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some writers state them wrongly
        rows: list[tuple[int, list[str]]] = []
        for number, cells in enumerate(sheet.iter_rows(), 1):
            cells_read += len(cells)
            _hold_limits(number, len(rows), cells_read, path)
            texts = []
            for column, cell in enumerate(cells):
                if cell.data_type == "f":
                    formulas.add((sheet.title, number, column))
                if cell.value is not None:
                    texts.append(_cell_text(cell))
                elif cell.data_type == "n" and (sheet.title, number, column) in formulas:
                    texts.append(Unreadable("holds a formula whose result was never saved"))
                else:
                    texts.append("")
            if any(texts):
                rows.append((number, texts))
        yield Sheet(rows, sheet.title, sheet.sheet_state != "visible")


def _cell_text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"shows the error {value}")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if not isinstance(value, int | float):
        return str(value).strip()
    shown = cell.number_format or ""
    if shown.endswith("%"):
        return Exact(f"{value * 100:.15g}%")
    # A spreadsheet keeps 15 figures; any beyond them are binary residue.
    number = Exact(f"{value:.15g}".zfill(len(shown) if set(shown) == {"0"} else 0))
    if currency := re.search(r'\[\$([^\]-]+)|([€£¥]|[A-Z]{2}\$)|"([A-Z]{3}) ?"', shown):
        number.currency = currency[1] or currency[2] or currency[3]
    return number
