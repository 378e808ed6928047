"""A table in a CSV file or a workbook, found by its headings wherever and however they stand."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Sheet
from trackproof.inputs.tables.rows import Layout, Row, column_letters, squash
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.text import fold, likeliest
from trackproof.safe_text import quoted

__all__ = ["Row", "Table", "read_table", "sheet_names"]

Columns = Mapping[str, Sequence[str]]
_LOWEST_HEADING = 50
_UNIT = re.compile(
    r"[kmµμM]?(m|s|V|A|W|Hz|Ω|ohms?)|Ω[·. ]?km|km/h|kph|mph|m/s|ft|min|sec|h|%|‰|°C|metres|seconds"
)
_UNIT_NAMES = {
    "%": "percent",
    "Ω": "ohm",
    "ohms": "ohm",
    "metres": "m",
    "kph": "kmh",
    "sec": "s",
    "seconds": "s",
}
_FIGURE = re.compile(r"-?[0-9]+([.,][0-9]+)?")


@dataclass(frozen=True)
class Table:
    path: Path
    sheet: str | None
    columns: tuple[str, ...]
    """Those asked for by their names, and the others by their headings, like `length_m`."""
    unknown: tuple[str, ...]
    """The headings, as typed, that matched nothing asked for."""
    titles: list[list[str]]
    """The rows above the headings."""
    rows: list[Row] = field(repr=False)
    _sheet_asked: str | None = field(default=None, repr=False)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, column: str) -> bool:
        return squash(column) in map(squash, self.columns)

    def select(self, columns: Columns, required: Collection[str] = ()) -> "Table":
        """The same file, read by these names and aliases."""
        return read_table(self.path, columns, required, self._sheet_asked)


def sheet_names(path: Path) -> list[str]:
    return [sheet.name for sheet in read_sheets(Path(path)) if sheet.name]


def read_table(
    path: Path,
    columns: Columns | None = None,
    required: Collection[str] = (),
    sheet: str | None = None,
    *,
    sheets: Sequence[Sheet] | None = None,
) -> Table:
    """`columns` gives each name's aliases. A CSV file is one sheet, whichever is asked for.

    `sheets` stand in for the file's own, for a caller that has already read and prepared them.
    """
    path = Path(path)
    aliases = {**dict.fromkeys(required, ()), **(columns or {})}
    names = {squash(alias): name for name, others in aliases.items() for alias in others}
    names |= {squash(name): name for name in aliases}
    chosen, top = _choose_sheet(path, sheets or read_sheets(path), sheet, names, required)
    line, headings = chosen.rows[top]

    labels = [names.get(squash(each)) or _label(each) for each in headings]
    layout = Layout(path, chosen, line, {})
    for index, label in enumerate(labels):
        if label:
            layout.places.setdefault(squash(label), []).append(index)
    unknown = tuple(each for each in headings if each and squash(each) not in names)
    absent = [name for name in aliases if layout.index(name) is None]
    if missing := [name for name in required if name in absent]:
        raise _missing(missing, unknown, layout)

    _refuse_rows_above(chosen.rows[:top], labels, names, required, layout)
    body = [row for row in chosen.rows[top + 1 :] if row[1] != headings]
    if body and _is_units_row(body[0][1]):
        _check_units(*body.pop(0), labels, layout)
    if chosen.separator:
        _refuse_spilt_rows(body, len(headings), layout)
    return Table(
        path,
        chosen.name,
        tuple(dict.fromkeys(filter(None, labels))),
        unknown,
        [[str(cell) for cell in cells] for _, cells in chosen.rows[:top]],
        [Row(number, cells, layout) for number, cells in body],
        sheet,
    )


def _label(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", fold(heading)).strip("_")


def _choose_sheet(
    path: Path,
    sheets: Sequence[Sheet],
    wanted: str | None,
    names: dict[str, str],
    required: Collection[str],
) -> tuple[Sheet, int]:
    """The sheet, and which of its rows holds the headings."""
    if wanted and sheets and sheets[0].name:
        candidates = [each for each in sheets if squash(each.name or "") == squash(wanted)]
        if not candidates:
            cure = f"Its sheets are: {', '.join(quoted(each.name or '') for each in sheets)}."
            raise InputError(f"has no sheet {quoted(wanted)}", file=path, cure=cure)
    else:
        candidates = [each for each in sheets if not each.hidden]
    found = [(*_heading_row(each, names), each) for each in candidates if each.rows]
    if not found:
        place = f"sheet {quoted(wanted)}" if wanted and sheets[0].name else None
        raise InputError("is empty", file=path, place=place, cure="It needs a row of headings.")
    best, top, chosen = max(found, key=lambda each: each[0])
    # A sheet with fewer columns may still hold rows that were meant to be read.
    rivals = [
        each
        for score, at, each in found
        if each is not chosen and (score == best or _heads(each.rows[at][1], names, required))
    ]
    if rivals and best:
        raise InputError(
            f"sheets {quoted(chosen.name or '')} and {quoted(rivals[0].name or '')}"
            " both look like this table",
            file=path,
            cure="Put the rows on one sheet, and hide or delete the other.",
        )
    return chosen, top


def _heading_row(sheet: Sheet, names: dict[str, str]) -> tuple[int, int]:
    """How many wanted columns the likeliest row of headings has, and its position."""
    start = [cells for _, cells in sheet.rows[:_LOWEST_HEADING]]
    scores = [len(_named(cells, names)) for cells in start]
    if max(scores):
        return max(scores), scores.index(max(scores))
    filled = [sum(map(bool, cells)) for cells in start]
    return 0, next(n for n, count in enumerate(filled) if count > 0.6 * max(filled))


def _named(cells: list[str], names: dict[str, str]) -> set[str]:
    return {names[key] for cell in cells if (key := squash(cell[:200])) in names}


def _heads(cells: list[str], names: dict[str, str], required: Collection[str]) -> bool:
    """Whether these could be the table's headings: all that it must have, and another."""
    return bool(required) and _named(cells, names) > set(required)


def _is_units_row(cells: list[str]) -> bool:
    """A lone `A` or `m` could be a name, so one unit is enough only under a blank first cell."""
    units = [cell.strip("()[] ") for cell in cells if cell.strip("()[]-– ")]
    return len(units) > bool(cells[0]) and all(map(_UNIT.fullmatch, units))


def _check_units(number: int, cells: list[str], labels: list[str], layout: Layout) -> None:
    """A row of units is passed over only if each is the one that its column is named for."""
    for index, (label, cell) in enumerate(zip(labels, cells, strict=False)):
        unit = cell.strip("()[]-– ")
        if unit and squash(_UNIT_NAMES.get(unit, unit)) != label.rpartition("_")[2]:
            raise InputError(
                f"this is a row of units, and {quoted(unit)} is not the unit in the name '{label}'",
                file=layout.path,
                place=layout.place(f"cell {column_letters(index)}{number}"),
                cure="Delete the row, and write any other unit after each figure, like 1.2 km.",
            )


def _refuse_rows_above(
    above: list[tuple[int, list[str]]],
    labels: list[str],
    names: dict[str, str],
    required: Collection[str],
    layout: Layout,
) -> None:
    """Sorting, or a second table below the first, leaves rows where they would pass for titles."""
    for number, cells in above:
        filled = {a: b for a, b in zip(labels, cells, strict=False) if b and a in names.values()}
        is_data = (
            len(filled) > 2
            and filled.keys() >= set(required)
            and any(map(_FIGURE.fullmatch, filled.values()))
        )
        if is_data or _heads(cells, names, required):
            raise InputError(
                f"looks like part of the table, but is above the headings in row "
                f"{layout.heading_line}",
                file=layout.path,
                place=layout.place(f"row {number}"),
                cure="Keep one row of headings, above all the rows. If this is a title, delete it.",
            )


def _missing(missing: list[str], unknown: tuple[str, ...], layout: Layout) -> InputError:
    guesses = [(likeliest(name, unknown), name) for name in missing]
    renames = [f"If {quoted(typed)} is '{name}', rename it." for typed, name in guesses if typed]
    return InputError(
        f"has no column {', '.join(f'{name!r}' for name in missing)}",
        file=layout.path,
        place=layout.place(f"row {layout.heading_line}"),
        cure=" ".join(renames) or "Add it to the row of headings.",
    )


def _refuse_spilt_rows(body: list[tuple[int, list[str]]], width: int, layout: Layout) -> None:
    """An unquoted separator, such as a decimal comma, shifts every later cell to a wrong column."""
    allowed = max(width, min((len(cells) for _, cells in body), default=0))
    for number, cells in body:
        if len(cells) > allowed or any(cells[width:]):
            raise InputError(
                f"has {len(cells)} cells under {width} headings",
                file=layout.path,
                place=f"row {number}",
                cure=f"Put quotes round any cell that holds {layout.sheet.separator!r}.",
            )
