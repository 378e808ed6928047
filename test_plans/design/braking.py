"""The user's braking table. Between two entries the safer one holds; beyond them, none does."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import pairwise

from trackproof import InputError, Table

from .design_table import DesignRow, Missing, number, read_rows, show

LONGEST, SERVICE, TRIP = "longest_braking_m", "service_braking_m", "trip_braking_m"
GRADIENT = number("%", "grade_percent", "gradient (%)", negative=True, has_default=True)
COLUMNS = {
    "speed_kmh": number("km/h", "from_speed_kmh"),
    "to_speed_kmh": number("km/h", "target_speed_kmh", has_default=True),
    "gradient_percent": GRADIENT,
    **{column: number("m") for column in (LONGEST, SERVICE, TRIP)},
}
LEVEL = STAND = Fraction(0)
Curve = tuple[list[Fraction], list[Fraction]]
"""Speeds in order, and their distances."""
Found = tuple[Fraction, str]
"""A figure, and where it came from."""


class Braking:
    def __init__(self, table: Table | None) -> None:
        """`table` is None when the run was given none."""
        self._curves: dict[str, dict[Fraction, dict[Fraction, Curve]]] = {}
        """By column, gradient and final speed."""
        self._found: dict[object, Found] = {}
        self.given = table is not None
        rows = read_rows(table, COLUMNS, ["speed_kmh"]) if table is not None else []
        self._graded = any(row.get("gradient_percent") is not None for row in rows)
        for column in (LONGEST, SERVICE, TRIP):
            groups: dict[tuple[Fraction, Fraction], list[DesignRow]] = {}
            for row in rows:
                if row.get(column) is not None:
                    key = row.get("gradient_percent", LEVEL), row.get("to_speed_kmh", STAND)
                    groups.setdefault(key, []).append(row)
            for (gradient, final), group in sorted(groups.items()):
                curves = self._curves.setdefault(column, {}).setdefault(gradient, {})
                curves[final] = _curve(group, column)
            _check_gradients(groups, column)
        if table is not None and not self._curves:
            cure = f"It needs at least one of the columns {LONGEST}, {SERVICE} and {TRIP}."
            raise InputError("has no braking distances", file=table.path, cure=cure)

    def distance(self, row: DesignRow, column: str, final: Fraction = STAND) -> Found:
        """From the row's line speed, with its source in words.

        The longest braking distance is a least spacing, so it errs long. Service braking sets where
        extra sighting is needed, so it errs short.
        """
        case = column, final, row.get("line_speed_kmh"), row.get("gradient_percent")
        if (found := self._found.get(case)) is None:
            found = self._found[case] = self._look_up(row, column, final)
        return found

    def _look_up(self, row: DesignRow, column: str, final: Fraction) -> Found:
        gradient, final, (speeds, distances) = self._curve_for(row, column, final)
        speed = row.need("line_speed_kmh")
        at = _neighbour(speeds, speed, f"{column} at {show(speed)} km/h", above=column == LONGEST)
        to = f"{show(final)} km/h" if final else "a stand"
        return distances[at], f"braking table, {show(speeds[at])} km/h to {to}{self._on(gradient)}"

    def check_stated(self, row: DesignRow, column: str, final: Fraction) -> None:
        """Beyond the table a row's own figure stands, unless an entry shows it to be unsafe."""
        speed, stated = row.get("line_speed_kmh"), row.get(column)
        gradient = row.get("gradient_percent", None if self._graded else LEVEL)
        if speed is None or gradient is None:
            return
        # Longest braking cannot be less than in an easier case, nor service more than in a harder.
        way = 1 if column == LONGEST else -1
        for slope, curves in self._curves.get(column, {}).items():
            for to, curve in curves.items():
                for start, distance in zip(*curve, strict=True):
                    steps = speed - start, slope - gradient, to - final
                    if all(way * step >= 0 for step in steps) and way * (distance - stated) > 0:
                        raise Missing(
                            f"is outside the braking table, and its {column} of {show(stated)} m "
                            f"disagrees with the table's {show(distance)} m from "
                            f"{show(start)} km/h{self._on(slope)}"
                        )

    def trip_speed(self, row: DesignRow, overlap: Fraction) -> Found:
        """The highest listed speed from which a tripped train stops within the overlap."""
        gradient, _, (speeds, distances) = self._curve_for(row, TRIP, STAND)
        at = _neighbour(distances, overlap, f"a {TRIP} of {show(overlap)} m", above=False)
        if not speeds[at]:
            raise Missing(f"needs a speed above 0 that trips within {show(overlap)} m")
        source = f"{show(speeds[at])} km/h trips in {show(distances[at])} m{self._on(gradient)}"
        return speeds[at], source

    def _curve_for(
        self, row: DesignRow, column: str, final: Fraction
    ) -> tuple[Fraction, Fraction, Curve]:
        if column not in self._curves:
            where = "the braking table has none" if self.given else "there is no --braking table"
            raise Missing(f"needs {column}, and {where}")
        wanted = (
            row.need("gradient_percent") if self._graded else row.get("gradient_percent", LEVEL)
        )
        gradients = list(self._curves[column])
        what = f"{column} on a gradient of {show(wanted)} %"
        gradient = gradients[_neighbour(gradients, wanted, what, above=column == SERVICE)]
        curves = self._curves[column][gradient]
        if not (slow_enough := [speed for speed in curves if speed <= final]):
            raise Missing(f"needs {column} down to {show(final)} km/h, beyond the braking table")
        return gradient, slow_enough[-1], curves[slow_enough[-1]]

    def _on(self, gradient: Fraction) -> str:
        return f" on {show(gradient)} %" if self._graded else ""


def _curve(rows: list[DesignRow], column: str) -> Curve:
    rows.sort(key=lambda row: row.get("speed_kmh"))
    if not rows[0].get(column) and rows[0].get("speed_kmh") > rows[0].get("to_speed_kmh", STAND):
        raise rows[0].mistake(
            column, "no train brakes in 0 m", "Leave it blank if it is not known."
        )
    for slower, faster in pairwise(rows):
        if slower.get("speed_kmh") == faster.get("speed_kmh"):
            raise faster.mistake(column, f"row {slower.line} gives this case too", "Keep one.")
        if faster.get(column) <= slower.get(column):
            problem = f"it is no longer than that from a lower speed, in row {slower.line}"
            raise faster.mistake(column, problem, "Correct one of the two.")
    return [row.get("speed_kmh") for row in rows], [row.get(column) for row in rows]


def _check_gradients(groups: dict[tuple[Fraction, Fraction], list[DesignRow]], column: str) -> None:
    """With the signs the wrong way round, the safer of two entries would be the less safe."""
    more_falling: dict[tuple[Fraction, Fraction], DesignRow] = {}
    for (_, final), group in sorted(groups.items()):
        for row in group:
            case = row.get("speed_kmh"), final
            if (other := more_falling.get(case)) and row.get(column) > other.get(column):
                problem = f"it is longer than that on a more falling gradient, in row {other.line}"
                raise row.mistake(column, problem, "Write a falling gradient as negative.")
            more_falling[case] = row


def _neighbour(entries: list[Fraction], wanted: Fraction, what: str, *, above: bool) -> int:
    """The position of the entry that equals `wanted`, or else of the next above or below it."""
    if not entries[0] <= wanted <= entries[-1]:
        span = f"{show(entries[0])} to {show(entries[-1])}"
        raise Missing(f"needs {what}, outside the braking table ({span})")
    return bisect_left(entries, wanted) if above else bisect_right(entries, wanted) - 1
