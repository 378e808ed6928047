"""Opens a supplier's workbook or CSV file, and keeps count of the cells that have been used."""

import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Exact, Sheet, Unreadable
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.tables.table import Columns, Row, Table, read_table
from trackproof.safe_text import one_line, quoted
from trackproof.tender.wording import shown, try_fonts

MOST_CELLS = 200_000
MOST_CHARACTERS = 5_000_000
_LOWEST_HEADING = 50
# Without a space to break it at, a long text takes minutes to lay out.
_ENDLESS_WORD = re.compile(r"(\S{200})(?=\S)")
# By the name under which each sheet is issued.
_OTHER_NAMES = {
    "Compliance": (),
    "Offer": ("prices", "pricing"),
    "Departures": ("deviations", "exceptions", "qualifications"),
    "Allocation": (),
    "Conditions": (),
    "Track plan": (),
    "Fingerprint": (),
}


def written(cell: str) -> str:
    """A cell as its reader sees it, on one line, and fit to print."""
    if isinstance(cell, Exact):
        return shown(cell.shown or f"{cell.currency} {cell}".strip())
    text = shown(f"[{cell}]" if isinstance(cell, Unreadable) else one_line(cell))
    return _ENDLESS_WORD.sub(r"\1 ", text) if len(text) > 200 else text


def heading_row(sheet: Sheet, headings: Collection[str]) -> tuple[int, list[str]] | None:
    """The row that has most of these headings, if any has one."""
    wanted = set(map(squash, headings))
    scored = [
        (len(wanted & {squash(cell[:200]) for cell in cells if cell}), -line, cells)
        for line, cells in sheet.rows[:_LOWEST_HEADING]
    ]
    score, line, cells = max(scored, default=(0, 0, []))
    return (-line, cells) if score else None


class Returned:
    """Whoever reads a cell, and puts it in the paper, marks it as used. The rest are changes."""

    def __init__(self, path: Path) -> None:
        self.path, self.sheets = path, read_sheets(path)
        self.used: set[tuple[str | None, int, int]] = set()
        """The sheet, row and column of each cell."""
        self.used_notes: set[tuple[str | None, int]] = set()
        """The sheet and row of pop-up notes."""
        self.parts: dict[str, Sheet] = {}
        """The sheet that answers to each issued one, by the issued name."""
        self._cells = self._characters = 0
        for sheet in self.sheets:
            for _, cells in sheet.rows:
                self._count(len(cells) - cells.count(""), sum(map(len, cells)))
            self._count(0, sum(len(each.text) for each in (*sheet.notes, *sheet.text_boxes)))
            for part, others in _OTHER_NAMES.items():
                if squash(sheet.name or "") in (squash(part), *others):
                    self.parts.setdefault(part, sheet)
        texts = [cell for sheet in self.sheets for _, cells in sheet.rows for cell in cells if cell]
        texts += [e.text for sheet in self.sheets for e in (*sheet.notes, *sheet.text_boxes)]
        try_fonts("".join(texts))  # at once, and not cell by cell
        self._spread = [self._with_merges_spread(each) for each in self.sheets]

    def table(self, part: str, columns: Columns, required: Collection[str]) -> Table:
        """One of the issued sheets or, if no sheet has its name, the one with these columns."""
        named = self.parts.get(part)
        try:
            table = read_table(
                self.path, columns, required, named.name if named else None, sheets=self._spread
            )
        except InputError as error:
            known = [name for each in columns.items() for name in (each[0], *each[1])]
            if not (found := named and heading_row(named, known)):
                raise
            problem = f"{error.problem}; its headings are {quoted(', '.join(found[1]), 500)}"
            raise InputError(problem, file=self.path, place=error.place, cure=error.cure) from None
        self.parts[part] = sheet = next(each for each in self.sheets if each.name == table.sheet)
        line, headings = self.headings(table)
        names = {squash(name) for each in columns.items() for name in (each[0], *each[1])}
        self.used |= {(sheet.name, line, at) for at, e in enumerate(headings) if squash(e) in names}
        return table

    def cells(self, table: Table) -> dict[int, list[str]]:
        """By row number, with each merged cell's text in all its rows."""
        return dict(next(each for each in self._spread if each.name == table.sheet).rows)

    def headings(self, table: Table) -> tuple[int, list[str]]:
        sheet = next(each for each in self._spread if each.name == table.sheet)
        return sheet.rows[len(table.titles)]

    def use(self, table: Table, row: Row, *columns: str) -> None:
        places = (row.index(column) for column in columns)
        self.used |= {(table.sheet, row.line, at) for at in places if at is not None}

    def where(self, row: Row, column: str) -> str:
        return shown(f"{self.path.name}, {row.address(column)}")

    def _with_merges_spread(self, sheet: Sheet) -> Sheet:
        """A merged cell speaks for all its rows. Only rows that hold something are filled."""
        if not sheet.merges:
            return sheet
        first, rows = dict(sheet.rows), dict(sheet.rows)
        lines = sorted(rows)
        for merge in sheet.merges:
            top, at = first.get(merge.rows.start, []), merge.columns.start
            if at >= len(top) or not (text := top[at]):
                continue
            below = bisect_left(lines, merge.rows.start + 1), bisect_left(lines, merge.rows.stop)
            for line in lines[slice(*below)]:
                cells = rows[line] + [""] * (at + 1 - len(rows[line]))
                # Some programs keep the text that a merge covers. Neither may hide the other.
                cells[at] = f"{text} / {cells[at]}" if cells[at] not in ("", text) else text
                self._count(1 + len(cells) // 20, len(cells[at]))
                rows[line] = cells
        return replace(sheet, rows=list(rows.items()))

    def _count(self, cells: int, characters: int) -> None:
        self._cells += cells
        self._characters += characters
        if self._cells > MOST_CELLS or self._characters > MOST_CHARACTERS:
            raise InputError(
                f"has over {MOST_CELLS:,} filled cells or {MOST_CHARACTERS:,} characters",
                file=self.path,
                cure="Ask for the returnable by itself, and list the rest under `documents`.",
            )
