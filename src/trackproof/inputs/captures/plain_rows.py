"""Reads rows of plain decimal numbers with NumPy alone, which is what most long records hold.

It is quicker than pandas, and saves importing it. Each number comes out exactly as `float` gives
it. At anything unusual it stops, and leaves the rest of the file to pandas.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackproof.inputs.captures.layout import SPACES, Layout
from trackproof.measure.bursts import Samples

Bytes = NDArray[np.uint8]
Places = NDArray[np.intp]

# Small enough for the processor's cache.
_BLOCK_BYTES = 1_000_000
_MOST_THREADS = 4
# A float holds any 15 figures and any power of ten up to 22 exactly, so their product or quotient
# is rounded only once.
_MOST_FIGURES = 15
_TENS = np.array([float(10**power) for power in range(23)])
_WIDEST = _MOST_FIGURES + len("-.")


class _Unusual(Exception):
    pass


def read_plain_rows(data: bytes, end: int, layout: Layout) -> tuple[dict[int, Samples], int]:
    """The columns as far as they are plain, and the byte at which they cease to be."""
    # Once it has freed a large array, glibc stops handing each block's memory back to the system.
    np.empty(30 * _BLOCK_BYTES, np.uint8)
    cuts, done = [reached := layout.offset], 0
    while cut := data.rfind(b"\n", cuts[-1], min(cuts[-1] + _BLOCK_BYTES, end)) + 1:
        cuts.append(cut)
    columns = {n: np.empty(0) for n in layout.columns}
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool, suppress(_Unusual):
        blocks = pool.map(lambda span: _block(data[slice(*span)], layout), pairwise(cuts))
        for block, stop in zip(blocks, cuts[1:], strict=True):
            count = len(block[0])
            for n, values in zip(layout.columns, block, strict=True):
                if done + count > len(columns[n]):
                    room = np.empty(done + int(1.25 * count * (end - reached) / (stop - reached)))
                    room[:done] = columns[n][:done]
                    columns[n] = room
                columns[n][done : done + count] = values
            reached, done = stop, done + count
    return {n: column[:done] for n, column in columns.items()}, reached


def _block(rows: bytes, layout: Layout) -> list[Samples]:
    """Cuts the rows into fields at each separator, line end and exponent. All must be cut alike."""
    separator = layout.separator.encode()
    marks = [mark for mark in (separator, b"\r", b"e", b"E") if mark in rows]
    first_row = rows[: rows.find(b"\n") + 1]
    pattern = bytes(each for each in first_row if each in b"".join([b"\n", *marks]))
    cells = pattern.removesuffix(b"\n").removesuffix(b"\r").split(separator)
    fits = layout.separator != SPACES and layout.columns[-1] < len(cells) <= layout.width
    if not fits or b'"' in rows or any(c not in (b"", b"e", b"E") for c in cells):
        raise _Unusual

    # Room to the left of the first field, and a line end before it as before every other row.
    text = np.frombuffer(bytes(_WIDEST) + b"\n" + rows, np.uint8)
    is_cut = text[_WIDEST:] == ord("\n")
    for mark in marks:
        is_cut |= text[_WIDEST:] == ord(mark)
    cuts, each_row = np.flatnonzero(is_cut), len(pattern)
    if text[_WIDEST:].take(cuts[1:], mode="clip").tobytes() != pattern * (len(cuts) // each_row):
        raise _Unusual
    if b"\r" in marks and (cuts[each_row::each_row] - cuts[each_row - 1 :: each_row] > 1).any():
        raise _Unusual

    def field(at: int) -> tuple[Samples, Bytes, Bytes]:
        starts, ends = cuts[at:-1:each_row] + 1, cuts[at + 1 :: each_row].copy()
        return _decimals(text, starts, ends, ord(layout.decimal))

    columns = []
    for column in layout.columns:
        at = column + sum(map(len, cells[:column]))
        figures, places, _ = field(at)
        if not cells[column]:
            columns.append(figures / _TENS.take(places if np.ptp(places) else places[0]))
            continue
        exponents, _, points = field(at + 1)
        powers = (exponents - places).astype(np.intp)
        if points.any() or np.abs(powers).max() >= len(_TENS):
            raise _Unusual
        tens = _TENS.take(np.abs(powers))
        columns.append(np.where(powers < 0, figures / tens, figures * tens))
    return columns


def _decimals(
    text: Bytes, starts: Places, ends: Places, point: int
) -> tuple[Samples, Bytes, Bytes]:
    """For fields like `-12.50`: the figures (-1250), the decimal places (2) and the points (1).

    All the fields are read at once, a character at a time, lined up at their right-hand ends.
    """
    lengths = ends - starts
    if (width := int(lengths.max())) > _WIDEST:
        raise _Unusual
    sizes = lengths.astype(np.uint8)
    narrowest = sizes.min()
    figures: NDArray[np.unsignedinteger[Any]] = np.zeros(
        len(ends), np.uint32 if width < 10 else np.uint64
    )
    digits, places, points = np.zeros((3, len(ends)), np.uint8)
    for left in range(width, 0, -1):
        character = text[_WIDEST - left :].take(ends, mode="clip")
        if left > narrowest:
            character *= _ones(sizes >= left)
        value = character - np.uint8(ord("0"))
        is_digit = _ones(value < 10)
        figures *= 9 * is_digit + 1
        figures += value * is_digit
        digits += is_digit
        places += points
        points += _ones(character == point)
    opening = text[_WIDEST:].take(starts, mode="clip")
    minuses = opening == ord("-")
    all_known = np.array_equal(digits + points + _ones(minuses | (opening == ord("+"))), sizes)
    if not all_known or points.max() > 1 or digits.min() < 1 or digits.max() > _MOST_FIGURES:
        raise _Unusual
    signed = figures.astype(np.float64)
    if minuses.any():
        signed *= 1 - 2 * minuses.view(np.int8)
    return signed, places, points


def _ones(truths: NDArray[np.bool_]) -> Bytes:
    return truths.view(np.uint8)
