"""Reads the columns of a text export. Plain rows are quickest, and untidy ones go cell by cell."""

import io
import math
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from trackproof.errors import InputError
from trackproof.inputs.captures.layout import SPACES, Layout, is_number
from trackproof.inputs.captures.plain_rows import read_plain_rows
from trackproof.inputs.values import BadValue, DecimalMark, parse_number
from trackproof.measure.bursts import Samples
from trackproof.safe_text import quoted

_BLOCK_BYTES = 5_000_000
_LONGEST_FOOTER = 40
SAVE_AGAIN = "Save the capture again from the oscilloscope, and do not edit it."


class Numbers:
    """The samples, column by column. An empty cell is NaN; an overrange one is infinite."""

    def __init__(self, data: bytes, layout: Layout, path: Path) -> None:
        self._data, self._layout, self._path = data, layout, path
        end = self._end_of_samples()
        self.footer = data[end:].strip(b" \t\r\n\0\x1a,;|").decode("latin-1")
        self.columns, reached = read_plain_rows(data, end, layout)
        if reached == layout.offset:
            self.columns = self._straight_from_disk() or self._in_blocks(reached, end)
        elif reached < end:
            rest = self._in_blocks(reached, end)
            self.columns = {n: np.concatenate((self.columns[n], rest[n])) for n in rest}

    def _straight_from_disk(self) -> dict[int, Samples] | None:
        """pandas is quickest when it has the file to itself, which suits a large and tidy one."""
        layout = self._layout
        as_saved = len(self._data) == self._path.stat().st_size
        if len(self._data) < _BLOCK_BYTES or self.footer or not as_saved:
            return None
        opening = self._block((layout.offset, self._data.find(b"\n", layout.offset) + 1))
        try:
            columns = self._floats(self._path.resolve(), skiprows=layout.first_line - 1)
        except ValueError:
            return None
        # A stray quotation mark in a heading would make pandas skip too far.
        return columns if all(columns[n][0] == opening[n][0] for n in columns) else None

    def _in_blocks(self, start: int, end: int) -> dict[int, Samples]:
        import pandas  # noqa: F401 (once, before the threads all want it)

        cuts = [start]
        while cuts[-1] < end:
            cuts.append(self._data.find(b"\n", cuts[-1] + _BLOCK_BYTES, end) + 1 or end)
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
            blocks = list(pool.map(self._block, pairwise(cuts)))
        return {n: np.concatenate([each.pop(n) for each in blocks]) for n in self._layout.columns}

    def mistake(self, row: int, problem: str, cure: str = SAVE_AGAIN) -> InputError:
        return self._mistake(self._layout.offset, row, problem, cure)

    def _mistake(self, offset: int, row: int, problem: str, cure: str) -> InputError:
        """`row` counts from `offset`, and leaves out blank lines as pandas does."""
        stream = io.BytesIO(self._data)
        stream.seek(offset)
        blank = b" \t\r\n".replace(self._layout.separator.strip(" ").encode(), b"")
        first = self._data.count(b"\n", 0, offset) + 1
        lines = (number for number, line in enumerate(stream, first) if line.strip(blank))
        line = next(islice(lines, row, None), first)
        return InputError(problem, file=self._path, place=f"line {line}", cure=cure)

    def _end_of_samples(self) -> int:
        """Where any closing remarks begin."""
        data, end = self._data, len(self._data)
        for _ in range(_LONGEST_FOOTER):
            start = max(data.rfind(b"\n", 0, end - 1) + 1, self._layout.offset)
            opening = data[start:end][:200].strip(b' \t\r\n\0\x1a,;|"')[:1]
            if start == self._layout.offset or (opening and opening in b"0123456789+-.\xe2"):
                return end
            if opening and self._layout.beside:
                return end
            end = start
        return end

    def _block(self, span: tuple[int, int]) -> dict[int, Samples]:
        try:
            return self._floats(io.BytesIO(self._data[slice(*span)]))
        except ValueError:
            return self._untidy_block(span)

    def _floats(self, source: Path | io.BytesIO, **options: Any) -> dict[int, Samples]:
        frame = self._parse(source, dtype=np.float64, **options)
        return {n: frame[n].to_numpy() for n in self._layout.columns}

    def _parse(self, source: Path | io.BytesIO, **options: Any) -> Any:
        import pandas as pd

        layout = self._layout
        return pd.read_csv(
            source,
            sep=r"\s+" if layout.separator == SPACES else layout.separator,
            decimal=layout.decimal,
            header=None,
            usecols=layout.columns if layout.width > len(layout.columns) else None,
            names=range(layout.width) if layout.width == len(layout.columns) else None,
            skipinitialspace=layout.separator != "\t",
            encoding_errors="replace",
            na_filter=False,
            compression=None,
            **options,
        )

    def _untidy_block(self, span: tuple[int, int]) -> dict[int, Samples]:
        """Cell by cell, for a block with empty, overrange or unreadable cells."""
        try:
            frame = self._parse(io.BytesIO(self._data[slice(*span)]), dtype=object)
        except ValueError:
            raise self._ragged(span) from None
        columns = {}
        for column in self._layout.columns:
            codes, cells = frame[column].factorize(use_na_sentinel=False)
            values = [_value(cell, self._layout.decimal) for cell in cells]
            if None in values:
                bad = values.index(None)
                problem = f"{quoted(cells[bad])} is not a number"
                raise self._mistake(span[0], int((codes == bad).argmax()), problem, SAVE_AGAIN)
            columns[column] = np.array(values, dtype=np.float64)[codes]
        return columns

    def _ragged(self, span: tuple[int, int]) -> InputError:
        separator = self._layout.separator.strip(" ").encode() or None
        lines = (line for line in self._data[span[0] : span[1]].split(b"\n") if line.strip())
        odd = (
            row
            for row, line in enumerate(lines)
            if len(line.split(separator)) > self._layout.width or line.count(b'"') % 2
        )
        problem = "this row does not have the same cells as the others"
        return self._mistake(span[0], next(odd, 0), problem, SAVE_AGAIN)


def _value(cell: object, decimal: DecimalMark) -> float | None:
    text = cell.strip().replace("−", "-").replace("∞", "inf") if isinstance(cell, str) else ""
    if not text:
        return math.nan
    if not is_number(text):
        return None
    try:
        if ("," if decimal == "." else ".") not in text:
            return float(text.replace(",", "."))
        # Alone among the other mark, 1.234 could be either a thousand or one.
        return float(parse_number(text.translate({44: 46, 46: 44}) if decimal == "," else text))
    except BadValue:
        return None
