"""Reservations, wherever in a statement a supplier has put them."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from trackproof.inputs.tables.rows import column_letters, squash
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.safe_text import quoted
from trackproof.tender.wording import shown

_HEDGE = re.compile(
    r"\b(except\w*|exclu[ds]\w+|subject to|provid(ed|ing) that|unless|however|but|only|apart from"
    r"|other than|partial\w*|partly|not|non-?compl\w+|cannot|unable|pending|option\w*|extra|tb[acd]"
    r"|to be \w+ed|depart\w+|deviat\w+|if|once|until|assum\w+|depend\w*|limited to|on request"
    r"|will (comply|meet)|intend\w*|expect\w*|future|(in|under) development|redesign\w*)\b"
    r"|n['’]t\b",
    re.IGNORECASE,
)
_NOTHING = re.compile(
    "nil|none|na|notapplicable"
    "|(no|nil|without)(departure|deviation|exception|qualification)s?(taken)?"
)
_MOST_QUOTED = 3


class Remark(NamedTuple):
    sheet: str | None
    line: int
    cell: str
    text: str


def says_nothing(text: str) -> bool:
    """Such as `Nil` or `No exceptions`."""
    return bool(_NOTHING.fullmatch(squash(text)))


def hedges(text: str) -> bool:
    return bool(_HEDGE.search(text))


def pop_up_notes(path: Path) -> list[Remark]:
    """What a workbook shows only when the pointer rests on a cell."""
    return [
        Remark(sheet.name, note.row, f"{column_letters(note.column)}{note.row}", note.text)
        for sheet in read_sheets(path)
        for note in sheet.notes
    ]


def loose_reservations(
    path: Path, read_rows: Collection[tuple[str | None, int]], expected: Collection[str]
) -> Iterator[str]:
    """A question for each sheet that has any outside the rows and texts already accounted for."""
    known, notes = set(map(squash, expected)), pop_up_notes(path)
    for sheet in read_sheets(path):
        cells = [
            Remark(sheet.name, line, f"{column_letters(index)}{line}", text)
            for line, row in sheet.rows
            for index, text in enumerate(row)
            if hedges(text)
        ]
        cells += [each for each in notes if each.sheet == sheet.name and hedges(each.text)]
        found = [
            f"{quoted(shown(each.text), 200)} (cell {each.cell})"
            for each in cells
            if (each.sheet, each.line) not in read_rows
            and squash(each.text) not in known
            and not says_nothing(each.text)
        ]
        if found:
            where = f", sheet {quoted(shown(sheet.name))}," if sheet.name else ""
            more = f", and {len(found) - _MOST_QUOTED} more" * (len(found) > _MOST_QUOTED)
            yield (
                f"{path.name}{where} says {', '.join(found[:_MOST_QUOTED])}{more}. "
                "Does that change any answer or price?"
            )
