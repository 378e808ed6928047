"""One row of a table: its cells as exact values, and their addresses for messages."""

import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from trackproof.errors import InputError
from trackproof.inputs import values
from trackproof.inputs.tables.grid import Exact, Sheet, Unreadable
from trackproof.inputs.text import fold, likeliest
from trackproof.safe_text import quoted

Value = TypeVar("Value")
_BLANKS = ("", "-", "–", "—")
_ONE_GROUP = re.compile(r"[^0-9.,]*[1-9][0-9]{0,2}([.,])[0-9]{3}[^0-9.,]*")


@lru_cache(maxsize=4096)
def squash(heading: str) -> str:
    """The same for `Length (m)`, `length_m` and `LENGTH, m`."""
    return re.sub(r"[\W_]+", "", fold(heading).replace("‰", "permille"))


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@dataclass
class Layout:
    """What the rows of one table share."""

    path: Path
    sheet: Sheet
    heading_line: int
    places: dict[str, list[int]]
    """By squashed name: the columns that bear it. More than one is a mistake."""
    _marks: dict[int, tuple[set[str | None], bool]] = field(default_factory=dict)

    def index(self, column: str) -> int | None:
        found = self.places.get(squash(column), ())
        if len(found) > 1:
            raise InputError(
                f"columns {' and '.join(map(column_letters, found))} are both {quoted(column)}",
                file=self.path,
                place=self.place(f"row {self.heading_line}"),
                cure="Delete or rename one of them.",
            )
        return found[0] if found else None

    def place(self, within: str) -> str:
        return f"sheet {quoted(self.sheet.name)}, {within}" if self.sheet.name else within

    def decimal_mark(self, index: int, text: str) -> values.DecimalMark | None:
        """Settles 1,234 or 1.234, but only where the rest of the column proves which it is."""
        if isinstance(text, Exact):
            return "."
        if not (found := _ONE_GROUP.fullmatch(text)):
            return None
        marks, groups = self._proofs(index)
        if len(marks) == 1 and (groups or found[1] in marks):
            return "." if "." in marks else ","
        if found[1] == "." and ("," in marks or self.sheet.separator in (";", None)):
            values.refuse_lone_group(text)
        return None

    def _proofs(self, index: int) -> tuple[set[str | None], bool]:
        """The decimal marks that a column uses, and whether it also marks thousands."""
        if index not in self._marks:
            cells = (row[index] for _, row in self.sheet.rows if index < len(row))
            proofs = {cell: values.decimal_mark_of(cell) for cell in cells if type(cell) is str}
            groups = any(mark and "." in cell and "," in cell for cell, mark in proofs.items())
            self._marks[index] = {mark for mark in proofs.values() if mark}, groups
        return self._marks[index]


@dataclass(frozen=True, slots=True)
class Row:
    """A blank cell, a lone dash or an absent column gives None, and "" as text."""

    line: int
    """The row's number, as a spreadsheet shows it."""
    _cells: list[str]
    _layout: Layout = field(repr=False)

    def text(self, column: str) -> str:
        cell = self._cell(column)
        return str(cell.shown or cell if isinstance(cell, Exact) else cell)

    def decimal(self, column: str, unit: str | None = None) -> Decimal | None:
        """With `unit`, the cell may name one: `1.2 km` is 1200 in a column of metres."""
        if unit is None:
            return self._numeric(column, values.parse_number)

        def read(text: str, mark: values.DecimalMark | None) -> Decimal:
            shown = text.shown if unit and isinstance(text, Exact) and text.worded else text
            return values.exact_quantity(shown, unit, mark)

        return self._numeric(column, read)

    def number(self, column: str, unit: str | None = None) -> Fraction | None:
        exact = self.decimal(column, unit)
        return None if exact is None else Fraction(exact)

    def money(self, column: str, currency: str = "AUD") -> Decimal | None:
        def read(text: str, mark: values.DecimalMark | None) -> Decimal:
            shown = text.currency if isinstance(text, Exact) else ""
            return values.parse_money(shown + text, currency, mark)

        return self._numeric(column, read)

    def flag(self, column: str) -> bool | None:
        return self._read(column, values.parse_flag)

    def date(self, column: str) -> datetime.date | None:
        return self._read(column, values.parse_date)

    def choice(self, column: str, choices: Iterable[str]) -> str | None:
        """The choice as `choices` spells it."""
        if not (text := self._cell(column)):
            return None
        spelt = {fold(choice): choice for choice in choices}
        if fold(text) in spelt:
            return spelt[fold(text)]
        likely = likeliest(text, spelt.values())
        cure = f"The choices are: {', '.join(spelt.values())}."
        cure = f"Did you mean '{likely}'? {cure}" if likely else cure
        raise self.mistake(column, f"{quoted(text)} is not a choice here", cure)

    def index(self, column: str) -> int | None:
        """Where the column stands. Column A is 0."""
        return self._layout.index(column)

    def address(self, column: str) -> str:
        index = self._layout.index(column)
        cell = f"row {self.line}" if index is None else f"cell {column_letters(index)}{self.line}"
        return self._layout.place(cell)

    def mistake(self, column: str, problem: str, cure: str | None = None) -> InputError:
        place = f"{self.address(column)} ({column})"
        return InputError(problem, file=self._layout.path, place=place, cure=cure)

    def _cell(self, column: str) -> str:
        index = self._layout.index(column)
        cell = self._cells[index] if index is not None and index < len(self._cells) else ""
        if isinstance(cell, Unreadable):
            cure = "Open the workbook in a spreadsheet, put the cell right, and save it."
            raise self.mistake(column, cell, cure)
        return "" if cell in _BLANKS else cell

    def _read(self, column: str, parse: Callable[[str], Value]) -> Value | None:
        text = self._cell(column)
        try:
            return parse(text) if text else None
        except values.BadValue as error:
            raise self.mistake(column, error.problem, error.cure) from None

    def _numeric(
        self, column: str, parse: Callable[[str, values.DecimalMark | None], Decimal]
    ) -> Decimal | None:
        index = self._layout.index(column) or 0
        return self._read(column, lambda text: parse(text, self._layout.decimal_mark(index, text)))
