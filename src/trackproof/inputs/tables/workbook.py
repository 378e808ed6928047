"""An XLSX workbook's cells as text.

openpyxl reads the workbook's structure, but not its cells: it is several times slower, and gives
either a formula or its saved result, where both are needed to tell that a result is missing.
"""

import io
import re
import zipfile
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_excel

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Exact, Sheet, Unreadable, hold_limits
from trackproof.inputs.text import MEGABYTE

LARGEST_UNPACKED = 100 * MEGABYTE
_ROW, _VALUE, _FORMULA, _TEXT = (
    f"{{http://schemas.openxmlformats.org/spreadsheetml/2006/main}}{tag}"
    for tag in ("row", "v", "f", "t")
)
_CURRENCY = re.compile(r'\[\$([^\]-]+)|([€£¥]|[A-Z]{2}\$)|"([A-Z]{3}) ?"')


def read_workbook(data: bytes, path: Path) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(LARGEST_UNPACKED, 5 * MEGABYTE + 100 * len(data)):
        raise InputError(
            f"would unpack to {unpacked // MEGABYTE} MB, far more than a table needs",
            file=path,
            cure="Copy the filled cells to a new workbook.",
        )
    return _Workbook(data, path).sheets()


class _Workbook:
    def __init__(self, data: bytes, path: Path) -> None:
        self._path, self._cells = path, 0
        reader: Any = ExcelReader(io.BytesIO(data), keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        self._reader = reader
        own = dict(enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self._formats = [
            (BUILTIN_FORMATS | own).get(s.numFmtId, "") for s in reader.wb._cell_styles
        ]
        # A program that writes formulas without working them out saves 0, and sets this.
        settings = reader.archive.read(reader.parser.workbook_part_name)
        self._unworked = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))

    def sheets(self) -> list[Sheet]:
        parts = {part.target: sheet for sheet, part in self._reader.parser.find_sheets()}
        return [
            Sheet(self._rows(self._reader.archive.read(part)), each.name, each.state != "visible")
            for part, each in parts.items()
        ]

    def _rows(self, xml: bytes) -> list[tuple[int, list[str]]]:
        if b"<!DOCTYPE" in xml.replace(b"\0", b""):
            raise ValueError("no spreadsheet declares entities, and they can swell without limit")
        rows: list[tuple[int, list[str]]] = []
        number = 0
        for _, row in iterparse(io.BytesIO(xml)):
            if row.tag != _ROW:
                continue
            number, column = int(row.get("r") or number + 1), 0
            texts: list[str] = []
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if len(cell) and (text := self._text(cell)):
                    texts += [""] * (column - len(texts))
                    texts[column - 1] = text
            row.clear()
            if texts:
                rows.append((number, texts))
                self._cells += len(texts)
                hold_limits(len(rows), self._cells, self._path)
        return rows

    def _text(self, cell: Element) -> str:
        kind, saved = cell.get("t", "n"), cell.findtext(_VALUE)
        unsaved = saved is None or (not saved and kind != "str")
        if (unsaved or (saved == "0" and self._unworked)) and cell.find(_FORMULA) is not None:
            return Unreadable("holds a formula whose result was never saved")
        if kind == "inlineStr":
            return "".join(part.text or "" for part in cell.iter(_TEXT)).strip()
        if not saved:
            return ""
        if kind == "n":
            return self._number(float(saved), self._formats[int(cell.get("s", 0))])
        if kind == "e":
            return Unreadable(f"shows the error {saved[:20]}")
        if kind == "b":
            return "no" if saved == "0" else "yes"
        return str(self._reader.shared_strings[int(saved)] if kind == "s" else saved).strip()

    def _number(self, value: float, shown: str) -> str:
        is_date, zeros, currency = _meaning(shown)
        if is_date:
            if not 0 <= value < 2_000_000:
                return Unreadable("is shown as a date, but cannot be one")
            return str(from_excel(value, self._reader.wb.epoch)).removesuffix(" 00:00:00")
        # A spreadsheet keeps 15 figures; any beyond them are binary residue.
        number = Exact(
            f"{value * 100:.15g}%" if shown[-1:] == "%" else f"{value:.15g}".zfill(zeros)
        )
        if currency:
            number.currency = currency
        return number


@cache
def _meaning(shown: str) -> tuple[bool, int, str]:
    """Whether a number format shows a date; the width that it pads to; its currency."""
    currency = _CURRENCY.search(shown)
    sign = next(filter(None, currency.groups())) if currency else ""
    return is_date_format(shown), len(shown) if set(shown) == {"0"} else 0, sign
