"""Finds the numbers in a text export: their separator, decimal mark, columns and first line."""

import csv
import re
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.text import decode
from trackproof.inputs.values import DecimalMark
from trackproof.safe_text import quoted

SPACES = " "
_HEAD_BYTES = 200_000
_HEAD_LINES = 600
_MOST_COLUMNS = 200
_WORDED = re.compile(r'[\s",;]*([^\W\d]|[*#])')
_NUMBER = re.compile(
    r"[-+−]?(?:(?:\d+(?:[.,]\d*)?|[.,]\d+|\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?:\.\d{3})+,\d+)"
    r"(?:e[-+−]?\d+)?|∞|inf(?:inity)?|nan)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal: DecimalMark
    columns: list[int]
    """Those that hold samples."""
    width: int
    offset: int
    """Of the first row of samples, in bytes."""
    first_line: int
    above: list[list[str]]
    """The rows before the samples that are not blank."""
    beside: list[list[str]]
    """Older Tektronix models keep their settings in the first columns, beside the samples."""


def is_number(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMBER.fullmatch(cell))


def find_layout(data: bytes, path: Path) -> Layout:
    raw = data[:_HEAD_BYTES].split(b"\n")
    raw = raw[: min(len(raw) - (len(data) > _HEAD_BYTES), _HEAD_LINES)]
    lines = decode(b"\n".join(line.rstrip(b"\r") for line in raw), path).split("\n")
    filled = [line for line in lines if line.strip(' \t,;|"')]
    later = _unworded(filled[len(filled) // 2 :][-60:])
    separator, columns = max(
        ((each, _sample_columns(later, each)) for each in ("\t", ";", "|", ",", SPACES)),
        key=lambda found: _fit(later, *found),
    )
    rows = [_split(line, separator) for line in lines]
    first = _first_samples(rows, columns) if 0 < len(columns) <= _MOST_COLUMNS else None
    if first is None:
        raise InputError(
            "holds no columns of samples" if filled else "is empty",
            file=path,
            cure="Save the waveform from the oscilloscope as CSV, with its time column.",
        )
    above = [cells for cells in rows[:first] if any(cells)]
    if above and len(columns) > 1 and is_number(cell_at(above[-1], columns[0])):
        _refuse_damaged_first_row(above[-1], columns, rows.index(above[-1]) + 1, path)
    numbers = [cell_at(cells, n) for cells in rows[first:] for n in columns]
    commas, points = (
        sum(cell.rfind(a) > cell.rfind(b) for cell in numbers) for a, b in (",.", ".,")
    )
    others = [[c for n, c in enumerate(cells) if n not in columns] for cells in rows[first:]]
    return Layout(
        separator,
        "," if commas > points else ".",
        columns,
        max(map(len, rows[first:])),
        sum(len(line) + 1 for line in raw[:first]),
        first + 1,
        above,
        [cells for cells in others if any(cells)],
    )


def _unworded(lines: list[str]) -> list[str]:
    """The longest stretch with no word to start a line, since settings may outnumber samples."""
    stretches = groupby(lines, key=lambda line: bool(_WORDED.match(line)))
    longest = max((list(each) for worded, each in stretches if not worded), key=len, default=[])
    return longest if len(longest) > 1 else lines


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        # A heading keeps its unit: `Time (ms)  CH1 (V)` is two cells.
        return re.findall(r"\S+(?: [(\[][^\s)\]]*[)\]])?", line[:20_000])
    cells = next(csv.reader([line[:20_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _sample_columns(lines: list[str], separator: str) -> list[int]:
    rows = [_split(line, separator) for line in lines]
    return [
        column
        for column in range(max(map(len, rows), default=0))
        if sum(is_number(cell_at(cells, column)) for cells in rows) > 0.6 * len(rows)
    ]


def _fit(lines: list[str], separator: str, columns: list[int]) -> tuple[float, bool]:
    """The share of the text that these columns account for; then whether there are several."""
    rows = [_split(line, separator) for line in lines]
    inside = sum(len(cell_at(cells, n)) for cells in rows for n in columns)
    share = inside / max(sum(len(cell) for cells in rows for cell in cells), 1)
    cuts = sum(len(cells) > 1 for cells in rows) > len(rows) / 2
    # `0.1, 5` also splits at its spaces, but only into `0.1,` and `5`.
    return round(share, 1) - 0.05 * (separator == SPACES), cuts


def _first_samples(rows: list[list[str]], columns: list[int]) -> int | None:
    def holds_samples(cells: list[str]) -> bool:
        numbers = [cell_at(cells, n) for n in columns]
        named = columns[0] == 1 and re.match(r"[^\W\d]", cell_at(cells, 0))  # a row of settings
        return not named and is_number(numbers[0]) and all(is_number(n) for n in numbers if n)

    filled = [n for n, cells in enumerate(rows) if any(cells)]
    for this, following in zip(filled, [*filled[1:], None], strict=False):
        if holds_samples(rows[this]):
            complete = len(columns) > 1 and all(cell_at(rows[this], n) for n in columns)
            if complete or (following is not None and holds_samples(rows[following])):
                return this
    return None


def _refuse_damaged_first_row(cells: list[str], columns: list[int], line: int, path: Path) -> None:
    """Taken for the headings, it would hide the true ones and their units."""
    for cell in (cell_at(cells, n) for n in columns):
        if cell and not is_number(cell):
            problem, cure = f"{quoted(cell)} is not a number", "Save the capture again."
            raise InputError(problem, file=path, place=f"line {line}", cure=cure)
