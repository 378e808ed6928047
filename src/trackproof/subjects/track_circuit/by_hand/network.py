"""The simple bench's plug-in networks: their parts, names and values.

A network has three places: the feed end (0), the middle (1) and the relay end (2), with a choke in
each rail between them. The ballast is shared between the places as 1:4:1, by Simpson's rule, which
lets so few parts follow real rails closely.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from trackproof.bench.track_section import MeasuredPart
from trackproof.subjects.track_circuit.changes import BrokenRail
from trackproof.subjects.track_circuit.ladder import Ladder, Laid, Leak, Series, lumped
from trackproof.subjects.track_circuit.rig.parts import RAILS

POINTS = (0.0, 50.0, 100.0)
SHARES = (1 / 6, 4 / 6, 1 / 6)
BREAKS = {
    BrokenRail(rail, percent): f"S{rail}{number}"
    for rail in RAILS
    for number, percent in enumerate((100 / 6, 500 / 6, 100.0), 1)
}
"""Each by its switch. A break stands for the place that has the same ballast on either side."""

CHOKE_TOLERANCE, RESISTOR_TOLERANCE, MEASURED_TOLERANCE = 0.05, 0.02, 0.01
_ONE_RESISTOR_OHMS = 50.0
"""Leakage as slight as this needs only one resistor, in the middle."""
_NAME = re.compile(r"L([\d.]+)-[ab][12]|R([\d.]+)/([\d.]+)(E?)-(?:ab|a|b)[012]")


class Part(NamedTuple):
    name: str
    where: str
    ohms: float
    millihenries: float | None = None


def chokes(length_m: float) -> list[Part]:
    rail = lumped(length_m, 1, POINTS, SHARES).rails[0][0]
    return [
        Part(
            f"L{length_m:g}-{side}{number}",
            f"rail {side}, from place {number - 1} to {number}",
            rail.ohms,
            1000 * rail.henries,
        )
        for number in (1, 2)
        for side in RAILS
    ]


def plug_name(length_m: float, ohm_km: float, to_earth: bool) -> str:
    return f"R{length_m:g}/{ohm_km:g}{'E' if to_earth else ''}"


def ballast_plug(length_m: float, ohm_km: float, to_earth: bool) -> list[Part]:
    """With both rails whole and no mast, earth carries nothing, and one resistor does for three."""
    plug, whole_ohms = plug_name(length_m, ohm_km, to_earth), ohm_km / (length_m / 1000)
    if not to_earth and whole_ohms >= _ONE_RESISTOR_OHMS:
        return [Part(f"{plug}-ab1", "rail a to rail b at place 1", whole_ohms)]
    found = []
    for place, share in enumerate(SHARES):
        ohms = whole_ohms / share
        across = 2 * ohms if to_earth else ohms
        found.append(Part(f"{plug}-ab{place}", f"rail a to rail b at place {place}", across))
        if to_earth:
            found += [
                Part(f"{plug}-{rail}{place}", f"rail {rail} to earth at place {place}", ohms)
                for rail in RAILS
            ]
    return found


def nominal(name: str) -> Part | None:
    """The part of this name, on any network."""
    try:
        if not (found := _NAME.fullmatch(name)):
            return None
        if found[1]:
            among = chokes(float(found[1]))
        else:
            among = ballast_plug(float(found[2]), float(found[3]), bool(found[4]))
    except (ValueError, ZeroDivisionError):
        return None
    return next((part for part in among if part.name == name), None)


def network(
    length_m: float,
    ohm_km: float,
    double: bool,
    to_earth: bool,
    measured: Mapping[str, MeasuredPart],
) -> Laid:
    """As built: with the measured value of each part that has one."""

    def series(part: Part) -> Series:
        own = measured.get(part.name, part)
        return Series(own.ohms, (own.millihenries or 0.0) / 1000)

    def tolerance(parts: list[Part], unmeasured: float) -> float:
        return MEASURED_TOLERANCE if all(part.name in measured for part in parts) else unmeasured

    rails, plug = chokes(length_m), ballast_plug(length_m, ohm_km, to_earth)
    a1, b1, a2, b2 = map(series, rails)
    siemens = {part.name.rpartition("-")[2]: 1 / series(part).ohms for part in plug}
    leaks = (Leak(*(siemens.get(f"{way}{at}", 0.0) for way in ("ab", "a", "b"))) for at in range(3))
    return Laid(
        Ladder(POINTS, ((a1, b1), (a2, b2)), tuple(leaks)),
        length_m,
        ohm_km,
        double,
        tolerance(rails, CHOKE_TOLERANCE),
        tolerance(plug, RESISTOR_TOLERANCE),
    )
