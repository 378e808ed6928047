"""A track as a ladder, and how far a coarse one departs from a fine one.

The equipment's impedances and pulse are unknown, so each figure is the worst over a range of them.
"""

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackproof.subjects.track_circuit.changes import BrokenRail, Shunt
from trackproof.subjects.track_circuit.rig import parts

NEIGHBOUR_LEAK_OHMS = parts.NEIGHBOUR_BALLAST_OHM_KM / (parts.NEIGHBOUR_LENGTH_M / 1000) / 2
"""The adjoining circuit's two rails to earth, as the traction return sees them."""

_FINE_CELLS = 24
_BOND_HENRIES = 0.06
# Source ohms, receiver ohms, and the frequency of a high segment from 1 to 3 ms wide.
_SOURCE, _RECEIVER, _HERTZ = np.array(list(product((1, 4), (20, 200), (167, 500))), float).T


class Series(NamedTuple):
    ohms: float
    henries: float


class Leak(NamedTuple):
    """Siemens at one place: between the rails, and from each to earth."""

    across: float
    a: float
    b: float


@dataclass(frozen=True)
class Ladder:
    places: tuple[float, ...]
    """Percent from the feed."""
    rails: tuple[tuple[Series, Series], ...]
    """Rail a and rail b, between each place and the next."""
    leaks: tuple[Leak, ...]

    def node(self, percent: float) -> int:
        return min(range(len(self.places)), key=lambda at: abs(self.places[at] - percent))

    def gap(self, percent: float) -> int:
        """The stretch in which a break at this place falls."""
        return min(bisect(self.places, percent), len(self.rails)) - 1


class Laid(NamedTuple):
    """A ladder as it was built, and the track that it stands for."""

    ladder: Ladder
    length_m: float
    ohm_km: float
    double: bool
    choke_tolerance: float
    resistor_tolerance: float


def lumped(
    length_m: float, ohm_km: float, places: Sequence[float], shares: Sequence[float]
) -> Ladder:
    """With these shares of the ballast at these places."""
    km = length_m / 1000
    one_rail = (
        Series(parts.LOOP_OHMS_PER_KM * part, parts.LOOP_HENRIES_PER_KM * part)
        for part in (km * (end - start) / 200 for start, end in pairwise(places))
    )
    leaks = (Leak(g / 2, g, g) for g in (km / ohm_km * share for share in shares))
    return Ladder(tuple(places), tuple((each, each) for each in one_rail), tuple(leaks))


def fine(length_m: float, ohm_km: float, also_at: Iterable[float] = ()) -> Ladder:
    """As good as real rails, with a node at each end and at these other places."""
    middles = {100 * (cell + 0.5) / _FINE_CELLS for cell in range(_FINE_CELLS)}
    places = sorted({0, 100, *middles, *also_at})
    return lumped(length_m, ohm_km, places, [(at in middles) / _FINE_CELLS for at in places])


@lru_cache(maxsize=512)
def doubts(
    now: Laid, set_up: Laid | None, change: Shunt | BrokenRail | None
) -> tuple[float, float]:
    """How far the receiver's level may be out, as fractions: for coarseness, and for tolerance.

    The level is beside that at set-up. With no `set_up` it is the voltage at the feed instead.
    """

    def level(ladder: Ladder, ladder_at_set_up: Ladder | None) -> NDArray[np.float64]:
        feed, receiver = _solve(ladder, now.double, change)
        return (
            receiver / _solve(ladder_at_set_up, now.double, None)[1] if ladder_at_set_up else feed
        )

    def off(other: NDArray[np.float64]) -> float:
        return float(np.abs(other / built - 1).max())

    before = set_up.ladder if set_up else None
    built = level(now.ladder, before)
    shunted = [change.percent] if isinstance(change, Shunt) else []
    true = level(
        fine(now.length_m, now.ohm_km, shunted), set_up and fine(now.length_m, set_up.ohm_km)
    )
    chokes = now.choke_tolerance
    effects = [
        off(level(_scaled(now.ladder, chokes, 0), before and _scaled(before, chokes, 0))),
    ]
    if not set_up or set_up.ladder != now.ladder:
        effects.append(off(level(_scaled(now.ladder, 0, now.resistor_tolerance), before)))
        if set_up:
            wetter = _scaled(set_up.ladder, 0, set_up.resistor_tolerance)
            effects.append(off(level(now.ladder, wetter)))
    return off(true), math.hypot(*effects)


def _scaled(ladder: Ladder, chokes: float, resistors: float) -> Ladder:
    def longer(rail: Series) -> Series:
        return Series(*(each * (1 + chokes) for each in rail))

    return replace(
        ladder,
        rails=tuple((longer(a), longer(b)) for a, b in ladder.rails),
        leaks=tuple(Leak(*(each * (1 + resistors) for each in leak)) for leak in ladder.leaks),
    )


def _with_leads(ladder: Ladder) -> Ladder:
    """With a last stretch that has no ballast, for a break at the very end to fall in."""
    lead = Series(1e-4, 0)
    return Ladder(
        (*ladder.places, 100), (*ladder.rails, (lead, lead)), (*ladder.leaks, Leak(0, 0, 0))
    )


@lru_cache(maxsize=256)
def _solve(
    ladder: Ladder, double: bool, change: Shunt | BrokenRail | None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Volts at the feed and at the receiver for a source of one volt, for each kind of set."""
    if isinstance(change, BrokenRail) and change.percent >= 100:
        ladder = _with_leads(ladder)
    size, omega = 2 * len(ladder.places), 2j * np.pi * _HERTZ
    matrix = np.zeros((len(omega), size, size), complex) + 1e-7 * np.eye(size)
    end_a, end_b = size - 2, size - 1

    def join(first: int, second: int | None, siemens: Any) -> None:
        matrix[:, first, first] += siemens
        if second is not None:
            matrix[:, second, second] += siemens
            matrix[:, first, second] -= siemens
            matrix[:, second, first] -= siemens

    broken = (change.rail, ladder.gap(change.percent)) if isinstance(change, BrokenRail) else None
    for at, leak in enumerate(ladder.leaks):
        join(2 * at, 2 * at + 1, leak.across)
        join(2 * at, None, leak.a)
        join(2 * at + 1, None, leak.b)
    for gap, pair in enumerate(ladder.rails):
        for side, rail in enumerate(pair):
            if (parts.RAILS[side], gap) != broken:
                join(2 * gap + side, 2 * gap + 2 + side, 1 / (rail.ohms + omega * rail.henries))
    if isinstance(change, Shunt):
        at = ladder.node(change.percent)
        join(2 * at, 2 * at + 1, 1 / change.ohms)
    join(0, 1, 1 / _SOURCE)
    join(end_a, end_b, 1 / _RECEIVER)
    if double:
        join(0, 1, 1 / (omega * _BOND_HENRIES))
        join(end_a, end_b, 1 / (omega * _BOND_HENRIES))
        matrix[:, end_a:, end_a:] += 1 / (4 * NEIGHBOUR_LEAK_OHMS)  # from the bond's centre tap
    else:
        join(end_b, None, 1 / NEIGHBOUR_LEAK_OHMS)
    amps = np.zeros((len(omega), size, 1), complex)
    amps[:, 0, 0], amps[:, 1, 0] = 1 / _SOURCE, -1 / _SOURCE
    volts = np.linalg.solve(matrix, amps)[..., 0]
    return np.abs(volts[:, 0] - volts[:, 1]), np.abs(volts[:, end_a] - volts[:, end_b])
