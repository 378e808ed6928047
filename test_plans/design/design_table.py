"""A designer's table, read whole and exactly before anything in it is judged."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from trackproof import InputError, Measure, NotApplicable, Row, Table

from .approval_words import says_only_yes
from .departures import APPROVAL_REF, APPROVED_BY, Departure

Reader = Callable[[Table], list["DesignRow"]]

MOST_ROWS = 200_000
LARGEST_NUMBER = 10**6
KMH = Fraction(5, 18)
"""One km/h in m/s."""
TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum:?", flags=re.IGNORECASE)
ABOUT_APPROVAL = re.compile(r"approv|authori[sz]|endors|accept|agree|sign(ed|.?off)|granted|ratif")
REMARK = re.compile(
    r"note|comment|remark|status|state|decision|outcome|review|response"
    r"|exception|exempt|waiver|derogat|concession|justif"
)
"""A designer's own columns with such headings may speak against a departure, so they are read."""


class Missing(Exception):
    """An input that one check of one row needs is absent."""


@dataclass(frozen=True)
class Column:
    read: Callable[[Row, str], object]
    aliases: tuple[str, ...] = ()
    has_default: bool = False
    """Leaving it out changes an answer without a word, so a near miss of its name is queried."""


def number(
    unit: str | None = None,
    *aliases: str,
    zero: bool = True,
    negative: bool = False,
    has_default: bool = False,
) -> Column:
    def read(row: Row, name: str) -> object:
        typed = row.text(name)
        # Most cells are small whole numbers, which need none of the checks below.
        if len(typed) < 7 and typed.isascii() and typed.isdigit() and (whole := int(typed)):
            return Fraction(whole)
        value = row.number(name, unit)
        if value is None:
            return None
        if abs(value) > LARGEST_NUMBER:
            raise row.mistake(
                name, "this is too large to be meant", "Check the figure and its unit."
            )
        if (value < 0 and not negative) or (value == 0 and not zero):
            cure = "Correct it, or leave the cell blank if it is not known."
            raise row.mistake(name, f"it cannot be {show(value)}", cure)
        return value

    return Column(read, aliases, has_default)


def choice(spellings: Mapping[str, object], *aliases: str, has_default: bool = False) -> Column:
    """`spellings` gives what each accepted wording means."""
    return Column(
        lambda row, name: spellings.get(row.choice(name, spellings) or ""), aliases, has_default
    )


def flag(*aliases: str, has_default: bool = False) -> Column:
    return Column(lambda row, name: row.flag(name), aliases, has_default)


def text(*aliases: str, has_default: bool = False) -> Column:
    return Column(lambda row, name: row.text(name) or None, aliases, has_default)


def reason(*aliases: str) -> Column:
    """Words that justify a departure. A bare yes justifies nothing."""

    def read(row: Row, name: str) -> object:
        if says_only_yes(typed := row.text(name)):
            cure = "Write the reason, or leave it blank."
            raise row.mistake(name, f"'{typed}' is not a reason", cure)
        return typed

    return Column(read, aliases)


APPROVAL_COLUMNS = {
    APPROVED_BY: text("approver", "authorised_by", "authorized_by"),
    APPROVAL_REF: text("approval_reference", "approved_in"),
}


class DesignRow:
    def __init__(self, row: Row, columns: Mapping[str, Column], others: Sequence[str]) -> None:
        """`others` are the headings of the designer's own columns."""
        self.mistake, self.line = row.mistake, row.line
        self._row, self._others = row, others
        self._cells: dict[str, Any] = {
            name: column.read(row, name) for name, column in columns.items()
        }
        self.id: str = self.get("id", "")

    def get(self, column: str, default: Any = None) -> Any:
        value = self._cells.get(column)
        return default if value is None else value

    def need(self, *columns: str) -> Any:
        """The value of one column, or those of several."""
        values = [self._cells.get(column) for column in columns]
        if absent := [name for name, value in zip(columns, values, strict=True) if value is None]:
            raise Missing(f"has no {', '.join(absent)}")
        return values if len(values) > 1 else values[0]

    def departure(self, column: str) -> Departure:
        """The reason in this column, with all else that the row says of its approval."""
        approval = {name: self.get(name, "") for name in APPROVAL_COLUMNS if name in self._cells}
        remarks: dict[str, str] = {}
        for heading in self._others:
            about_approval = ABOUT_APPROVAL.search(heading.casefold())
            if REMARK.search(heading.casefold()):
                if typed := self._row.text(heading):
                    (approval if about_approval else remarks)[heading] = typed
            elif about_approval:
                approval[heading] = self._row.text(heading)
        departure = Departure(self.get(column, ""), approval, remarks)
        if departure.unrecorded and not departure.objection:
            raise Missing(f"rests on its {column}, but has no {', '.join(departure.unrecorded)}")
        return departure


def read_rows(
    table: Table, columns: Mapping[str, Column], required: Sequence[str]
) -> list[DesignRow]:
    table = table.select({name: column.aliases for name, column in columns.items()}, required)
    if not 0 < len(table) <= MOST_ROWS:
        cure = f"A table has from 1 to {MOST_ROWS:,} rows under its headings."
        raise InputError(f"has {len(table):,} rows", file=table.path, cure=cure)
    present = {name: column for name, column in columns.items() if table.has(name)}
    _query_headings(table, [n for n, c in columns.items() if c.has_default and n not in present])
    rows = [DesignRow(row, present, table.unknown) for row in table]
    for row in rows:
        for name in required:
            if row.get(name) is None:
                raise row.mistake(name, "it is blank", f"Every row needs its {name}.")
    return rows


def read_design(
    table: Table, columns: Mapping[str, Column], required: Sequence[str] = ()
) -> list[DesignRow]:
    """Rows that each have an `id` of their own."""
    rows = read_rows(table, {"id": text(), **columns}, ("id", *required))
    first: dict[str, DesignRow] = {}
    for row in rows:
        if TOTAL.fullmatch(row.id):
            raise row.mistake("id", "this looks like a row of totals", "Delete it, or rename it.")
        if (other := first.setdefault(row.id.casefold(), row)) is not row:
            raise row.mistake("id", f"row {other.line} has this id too", "Give each row its own.")
    return rows


def once(read: Reader) -> Reader:
    """`check_inputs` and the tests are given the same table, and it need be read only once."""
    last: list[tuple[Table, list[DesignRow]]] = []

    def reader(table: Table) -> list[DesignRow]:
        if not last or last[0][0] is not table:
            last[:] = [(table, read(table))]
        return last[0][1]

    return reader


def _query_headings(table: Table, absent: list[str]) -> None:
    for heading in table.unknown:
        typed = "_".join(heading[:100].casefold().split())
        if "gradient_percent" in absent and re.match(r"(gradient|grade|slope)(\b|_)", typed):
            cure = "If so, give it in per cent, as 'gradient_percent'. If not, rename it."
            raise InputError(f"is the column '{heading}' the gradient?", file=table.path, cure=cure)
        near = difflib.get_close_matches(typed, absent, n=1, cutoff=0.8)
        if near := near or [name for name in absent if name.startswith(f"{typed}_")]:
            cure = f"If it is, rename it '{near[0]}'. If not, give it a less similar name."
            raise InputError(
                f"is the column '{heading}' meant as '{near[0]}'?", file=table.path, cure=cure
            )


def some(rows: list[DesignRow], otherwise: str) -> list[DesignRow]:
    if not rows:
        raise NotApplicable(otherwise)
    return rows


@contextmanager
def checking(measure: Measure, row: DesignRow) -> Iterator[None]:
    """Leave this row not tested if an input is missing, and go on to the next."""
    try:
        yield
    except Missing as missing:
        measure.missing(row.id, f"{row.id} (row {row.line}) {missing}")


def exact(figure: float | None) -> Fraction:
    """A catalogue's figure as it was typed, and not as the nearest binary fraction."""
    if figure is None:
        raise InputError("a limit lacks the end that is judged", cure="Restore the catalogue.")
    return Fraction(repr(figure))


def show(value: Fraction) -> str:
    """For the working: exact if three decimal places hold it, else cut short with an ellipsis."""
    if value.denominator == 1:
        return str(value.numerator)
    thousandths, rest = divmod(abs(value.numerator) * 1000, value.denominator)
    digits = f"{'-' * (value.numerator < 0)}{thousandths // 1000}.{thousandths % 1000:03}"
    return f"{digits}…" if rest else digits.rstrip("0")
