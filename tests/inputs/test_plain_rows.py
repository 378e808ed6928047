import random

import numpy as np
import pytest

from trackproof.inputs.captures import plain_rows
from trackproof.inputs.captures.layout import Layout


def read(text, separator=",", decimal=".", width=2):
    layout = Layout(separator, decimal, [0, 1], width, 0, 1, [], [])
    columns, reached = plain_rows.read_plain_rows(text.encode(), len(text), layout)
    return np.column_stack([columns[0], columns[1]]), reached


@pytest.mark.parametrize("form", ["{:.0f}", "{:+.3f}", "{:.9f}", "{:.5e}", "{:+.11E}", "{:09.2f}"])
@pytest.mark.parametrize(
    ("separator", "decimal", "ending"),
    [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\t\r\n")],
)
def test_each_number_is_exactly_what_float_gives(monkeypatch, form, separator, decimal, ending):
    monkeypatch.setattr(plain_rows, "_BLOCK_BYTES", 3000)
    chance = random.Random(1)
    # The rows shorten, so that the first guess at their number is too small.
    sizes = sorted((10 ** chance.uniform(-8, 5) for _ in range(2000)), reverse=True)
    cells = [[form.format(size * chance.choice([-1, 1])), f"{size:.1f}"] for size in sizes]
    text = "".join(separator.join(row).replace(".", decimal) + ending for row in cells)
    found, reached = read(text, separator, decimal, 2 + ending.count(separator))
    assert reached == len(text)
    assert found.tobytes() == np.array([list(map(float, row)) for row in cells]).tobytes()


def test_whatever_it_reads_of_damaged_rows_is_right():
    chance, taken = random.Random(2), 0
    for _ in range(3000):
        text = list(chance.choice(["1.5,-20\n-.25,+3.\n", "1e1,2.5E-3\r\n-1.0e+2,7E0\r\n"]))
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(text))
            text[at : at + chance.randint(0, 1)] = chance.choice([*'09.,-+eE\r\n" x:/\0', ""])
        found, reached = read(text := "".join(text))
        lines = [line.removesuffix("\r") for line in text[:reached].split("\n")[:-1]]
        assert found.tolist() == [list(map(float, line.split(","))) for line in lines]
        taken += reached > 0
    assert 300 < taken < 2700


@pytest.mark.parametrize("cell", ["9.9E+37", "1e-30", "0.12345678901234567", "1e256", "nan", ""])
def test_what_it_could_not_read_exactly_is_left(cell):
    assert read(f"1,{cell}\n")[1] == 0
