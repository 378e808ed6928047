"""Compares a returned workbook with the issued one: what was added, altered or removed."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from trackproof.inputs.tables.grid import Sheet
from trackproof.inputs.tables.rows import column_letters, squash
from trackproof.inputs.text import fold
from trackproof.reporting.exports.spreadsheet import Cell
from trackproof.reporting.exports.spreadsheet import Sheet as Issued
from trackproof.reporting.text import count
from trackproof.safe_text import one_line, visible
from trackproof.tender.offers.reservations import hedges
from trackproof.tender.offers.returnable import ASKED, EXAMPLE, Edition
from trackproof.tender.offers.returned import Returned, heading_row, written
from trackproof.tender.offers.statement import meaning_of
from trackproof.tender.wording import shown

_MOST_ROWS_APART = 10
_LIKE_SIGNS = str.maketrans("‘’“”–—−", "''\"\"---")
# A row that is gone from any other sheet is merely not answered.
_NOT_TO_FILL_IN = ("Conditions", "Track plan")


@dataclass(frozen=True)
class Change:
    """What differs in one row or, where many do, in one sheet."""

    name: str
    """Such as `Offer row 15`. A reply settles it by this name, or by its sheet's."""
    sheet: str
    text: str
    holds: bool
    """It may bear on a price or a requirement, so the offer waits for the reply."""
    requirements: frozenset[str] = frozenset()
    """The folded IDs of those whose wording was altered."""


class _Difference(NamedTuple):
    line: int
    """0 for what has no row."""
    text: str
    holds: bool
    key: str = ""


def find_changes(returned: Returned, editions: Sequence[Edition]) -> list[Change]:
    """Against the edition that it is most like. In a supplier's own layout: all that is unused."""
    is_ours = _is_returnable(returned, editions[0])
    closest: dict[str, list[_Difference]] | None = None
    for edition in editions:
        found = _differences(returned, edition, is_ours)
        if closest is None or _size(found) < _size(closest):
            closest = found
        if not _size(closest):
            break
    return [each for name, found in (closest or {}).items() for each in _grouped(name, found)]


def _size(differences: dict[str, list[_Difference]]) -> int:
    return sum(map(len, differences.values()))


def _is_returnable(returned: Returned, edition: Edition) -> bool:
    telling = {ASKED, "Your entry", *(note for each in edition for note in each.notes)} - {EXAMPLE}
    return any(cell in telling for e in returned.sheets for _, row in e.rows[:9] for cell in row)


def _differences(
    returned: Returned, edition: Edition, is_ours: bool
) -> dict[str, list[_Difference]]:
    """By the name of the sheet."""
    issued = {
        returned.parts[each.name].name: each for each in edition if each.name in returned.parts
    }
    found = {}
    for sheet in returned.sheets:
        comparison = _Comparison(returned, sheet, issued.get(sheet.name), is_ours)
        found[shown(sheet.name or returned.path.name)] = [*comparison.differences()]
    if is_ours and "Offer" in returned.parts and "Conditions" not in returned.parts:
        found.setdefault("Conditions", []).append(_Difference(0, "the sheet was removed", True))
    return found


def _grouped(sheet: str, differences: list[_Difference]) -> Iterator[Change]:
    rows: dict[int, list[_Difference]] = defaultdict(list)
    for each in differences:
        rows[each.line].append(each)
    if len(rows) > _MOST_ROWS_APART:
        rows = {0: differences}
    for line, found in sorted(rows.items()):
        yield Change(
            name=f"{sheet} row {line}" if line else sheet,
            sheet=sheet,
            text="; ".join(each.text for each in found),
            holds=any(each.holds for each in found),
            requirements=frozenset(each.key for each in found if each.key),
        )


def _as_issued(cell: Cell) -> str:
    if isinstance(cell, Decimal | float):
        return f"{float(cell):.15g}"
    return "" if cell is None else visible(str(cell))


def _same(first: str, second: str) -> bool:
    """Whatever the spacing, and whichever of two like signs a program saved."""
    if first == second:
        return True
    first, second = (one_line(unicodedata.normalize("NFKC", each)) for each in (first, second))
    return first.translate(_LIKE_SIGNS) == second.translate(_LIKE_SIGNS)


class _Comparison:
    """Rows are matched by their first cell and columns by their headings, so either may move."""

    def __init__(
        self, returned: Returned, sheet: Sheet, issued: Issued | None, is_ours: bool
    ) -> None:
        self.returned, self.sheet, self.issued, self.is_ours = returned, sheet, issued, is_ours
        self.part = issued.name if issued else ""
        self.keys: dict[int, str] = {}
        """The requirement that each row asks about."""

    def differences(self) -> Iterator[_Difference]:
        issued, name = self.issued, self.sheet.name or ""
        if self.is_ours and issued and (headings := heading_row(self.sheet, issued.columns)):
            found = [*self._against(issued, *headings)]
        else:
            ours = chain(issued.notes, issued.columns, *issued.rows) if issued else ()
            known = set(map(_as_issued, ours))
            found = [
                each for line, cells in self.sheet.rows for each in self._added(line, cells, known)
            ]
            if self.is_ours and self.part in _NOT_TO_FILL_IN:
                found.append(_Difference(0, "its table was removed", True))
        found += self._outside_the_cells()
        if not issued and (found or not re.fullmatch(r"Sheet ?\d*|Fingerprint", name)):
            # One question for the whole of it.
            hidden = ", and is hidden" if self.sheet.hidden else ""
            added = _Difference(0, f"the sheet was added{hidden}", False)
            found = [added, *(each._replace(line=0) for each in found)]
        elif self.is_ours and self.part == "Compliance" and squash(name) not in ("", "compliance"):
            found.append(_Difference(0, "the sheet was issued as 'Compliance'", False))
        yield from found

    def _against(self, issued: Issued, top: int, headings: list[str]) -> Iterator[_Difference]:
        notes = [*map(_as_issued, issued.notes)]
        for line, cells in self.sheet.rows:
            if line < top:
                kept = {e for e in cells if e and any(_same(e, note) for note in notes)}
                notes = [note for note in notes if not any(_same(e, note) for e in kept)]
                yield from self._added(line, cells, kept)
        yield from (self._removed(note) for note in notes if note != EXAMPLE)

        places = _places(issued.columns, headings)
        named = {at: issued.columns[column] for column, at in places.items()}
        for at, heading in enumerate(headings):
            if squash(heading[:200]) == squash(named.get(at, "")) != "":
                named[at] = heading
        yield from self._row(top, headings, named)
        waiting = {fold(_as_issued(row[0])): row for row in issued.rows if row[0] is not None}
        for line, cells in (each for each in self.sheet.rows if each[0] > top):
            at = places.get(0, len(cells))
            key = fold(cells[at][:300]) if at < len(cells) else ""
            if (row := waiting.pop(key, None)) is None:
                yield from self._added(line, cells, set())
                continue
            if self.part == "Compliance":
                self.keys[line] = key
            expected = {at: _as_issued(row[column]) for column, at in places.items()}
            yield from self._row(line, cells, expected | {at: cells[at]})
        for column in set(range(len(issued.columns))) - places.keys():
            if any(row[column] is not None for row in issued.rows):
                yield self._removed(f"the column {issued.columns[column]}")
        if self.part in _NOT_TO_FILL_IN:
            yield from (self._removed(", ".join(map(_as_issued, e))) for e in waiting.values())

    def _row(self, line: int, cells: list[str], expected: dict[int, str]) -> Iterator[_Difference]:
        ours = {at: text for at, text in expected.items() if text}
        for at, text in sorted(ours.items()):
            if not _same(cell := cells[at] if at < len(cells) else "", text):
                now = f"reads '{written(cell)}'" if cell else "is empty"
                said = f"{column_letters(at)}{line} {now}, where the enquiry has '{shown(text)}'"
                yield _Difference(line, said, True, self.keys.get(line, ""))
        yield from self._added(line, ["" if at in ours else e for at, e in enumerate(cells)], set())

    def _added(self, line: int, cells: list[str], known: set[str]) -> Iterator[_Difference]:
        for at, cell in enumerate(cells):
            if cell and cell not in known and (self.sheet.name, line, at) not in self.returned.used:
                text = written(cell)
                yield _Difference(
                    line, f"{column_letters(at)}{line} adds '{text}'", self._holds(text)
                )

    def _removed(self, text: str) -> _Difference:
        return _Difference(0, f"'{shown(text)}' was removed", True)

    def _outside_the_cells(self) -> Iterator[_Difference]:
        sheet, used = self.sheet, self.returned.used_notes
        notes = [each for each in sheet.notes if (sheet.name, each.row) not in used]
        for kind, found in (("a pop-up note on", notes), ("a text box at", sheet.text_boxes)):
            for row, at, text in found:
                said = f"{kind} {column_letters(at)}{row} says '{written(text)}'"
                yield _Difference(row, said, self._holds(text))
        for row, at, text in sheet.struck:
            said = f"{column_letters(at)}{row}, '{written(text)}', is wholly or partly struck out"
            yield _Difference(row, said, True, self.keys.get(row, ""))
        if text := sheet.header_and_footer:
            yield _Difference(0, f"its header or footer says '{written(text)}'", hedges(text))
        if sheet.pictures:
            said = f"it has {count(sheet.pictures, 'picture')}, which this paper cannot show"
            yield _Difference(0, said, False)

    def _holds(self, text: str) -> bool:
        if self.part == "Offer":
            return self.is_ours or bool(re.search(r"\d", text))
        doubtful = re.search(r"\d", text) or hedges(text) or meaning_of(text) == "no"
        return self.is_ours and bool(doubtful)


def _places(columns: Sequence[str], headings: list[str]) -> dict[int, int]:
    """Where each issued column now stands. One with an altered heading is beside its neighbour."""
    now = [squash(each[:200]) for each in headings]
    places = {at: now.index(squash(e)) for at, e in enumerate(columns) if squash(e) in now}
    for column in range(len(columns)):
        guess = places[column - 1] + 1 if column - 1 in places else places.get(column + 1, 1) - 1
        if column not in places and guess >= 0 and guess not in places.values():
            places[column] = guess
    return places
