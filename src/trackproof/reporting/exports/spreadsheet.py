"""CSV and XLSX in which text stays text: nothing that anyone typed can become a formula."""

import csv
import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from trackproof.errors import InputError
from trackproof.safe_text import visible

Cell = str | bool | int | float | Decimal | datetime.date | None

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_MOST_CHARACTERS = 32_767
_MOST_ROWS = 1_048_576


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    """Lines above the table, such as a title or SIMULATED."""
    formats: Mapping[str, str] = field(default_factory=dict)
    """Excel's number format for a column, such as `#,##0.00`."""
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """A drop-down list for a column."""


def to_csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles Ω."""
    saved = io.StringIO()
    # With text in quotes, a semicolon in it starts no new cell, whatever the list separator.
    writer = csv.writer(saved, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return saved.getvalue().encode("utf-8-sig")


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(_FORMULA_STARTS) + visible(cell)


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "trackproof"
    for sheet in sheets:
        name = "".join(" " if each in "[]:*?/\\'" else each for each in visible(sheet.name))
        _fill(book.create_sheet(name[:31].strip() or "Sheet"), sheet)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _fill(page: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    def cell(value: Any, **style: Any) -> Any:
        if isinstance(value, datetime.datetime) and value.tzinfo:
            value = value.isoformat(timespec="seconds")
        if isinstance(value, str) and len(value := visible(value)) > _MOST_CHARACTERS:
            problem = f"the text '{value[:40]}…' is longer than a spreadsheet's cell can hold"
            raise InputError(problem, cure=f"Keep it to {_MOST_CHARACTERS:,} characters.")
        made = WriteOnlyCell(page, value)
        if isinstance(value, str):
            made.data_type = "s"
            if value.startswith(_FORMULA_STARTS):
                made.quotePrefix = True  # it then stays text even when the cell is edited
        for name, setting in style.items():
            setattr(made, name, setting)
        return made

    header = len(sheet.notes) + 1
    last = header + len(sheet.rows)
    if last > _MOST_ROWS:
        raise InputError(f"{last:,} rows are more than a worksheet can hold", cure="Use the CSV.")
    styles: list[dict[str, Any]] = []
    for index, column in enumerate(sheet.columns):
        letter = get_column_letter(index + 1)
        seen = (row[index] for row in sheet.rows[:200] if index < len(row))
        width = max([len(column) + 2, *(len(each) for each in seen if isinstance(each, str))])
        page.column_dimensions[letter].width = min(max(width + 2, 12), 62)
        styles.append({"alignment": Alignment(wrap_text=True)} if width > 60 else {})
        if column in sheet.formats:
            styles[-1]["number_format"] = sheet.formats[column]
        if column in sheet.choices and sheet.rows:
            listed = DataValidation("list", formula1=f'"{",".join(sheet.choices[column])}"')
            listed.add(f"{letter}{header + 1}:{letter}{last}")
            page.data_validations.append(listed)
    page.freeze_panes = f"A{header + 1}"
    page.auto_filter.ref = f"A{header}:{get_column_letter(len(sheet.columns))}{last}"
    for note in sheet.notes:
        page.append([cell(note, font=Font(bold=True))])
    heading = {"font": Font(bold=True, color="FFFFFF"), "fill": PatternFill("solid", "17365D")}
    page.append([cell(column, **heading) for column in sheet.columns])
    for row in sheet.rows:
        styled = zip(row, styles, strict=False)
        page.append([None if value is None else cell(value, **style) for value, style in styled])
