"""A CSV file or one sheet of a workbook, as rows of text."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from trackproof.errors import InputError

MOST_ROWS = 200_000
MOST_CELLS = 5_000_000


class Exact(str):
    """A workbook's own number, in full, so its point is a decimal point."""

    currency = ""
    shown = ""
    """With the noughts and words that its format adds, such as `10.10` or `1.4 km`, if any."""
    worded = False
    """Whether its format adds words, which may be a unit."""


class Unreadable(str):
    """Why a cell has no value."""


class Merge(NamedTuple):
    """Cells shown as one. It may cover the whole sheet, so ask it, and never list its cells."""

    rows: range
    columns: range


class Note(NamedTuple):
    """Text that is not in a cell, and the cell that it belongs to or starts over."""

    row: int
    column: int
    text: str


@dataclass(frozen=True)
class Sheet:
    """Rows are numbered from 1, as a spreadsheet shows them. Column A is 0."""

    rows: list[tuple[int, list[str]]]
    """Each row that is not blank, with its number."""
    name: str | None = None
    hidden: bool = False
    separator: str | None = None
    merges: tuple[Merge, ...] = ()
    """The text of each is in its first cell."""
    notes: tuple[Note, ...] = ()
    """Pop-up notes, and threaded comments with their replies."""
    text_boxes: tuple[Note, ...] = ()
    struck: tuple[Note, ...] = ()
    """Cells whose text is struck through, wholly or in part."""
    header_and_footer: str = ""
    """What they print, without page numbers and other codes."""
    pictures: int = 0
    hidden_rows: frozenset[int] = frozenset()
    """Only those that hold something, as with the columns. They are in `rows` too."""
    hidden_columns: frozenset[int] = frozenset()


def hold_limits(rows: int, cells: int, path: Path) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(
            f"has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells",
            file=path,
            cure="Split it, or copy the filled cells to a new file.",
        )
