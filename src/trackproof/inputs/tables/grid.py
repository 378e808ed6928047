"""A CSV file or one sheet of a workbook, as rows of text."""

from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError

MOST_ROWS = 200_000
MOST_CELLS = 5_000_000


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


def hold_limits(rows: int, cells: int, path: Path) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(
            f"has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells",
            file=path,
            cure="Split it, or copy the filled cells to a new file.",
        )
