"""Finding the frequency at which the least interference upsets a relay, between a sweep's steps.

A level here is a multiple of the one that the enquiry states.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

RUNG = 1.2
"""Levels are first tried this far apart."""
LOWEST = 0.3
"""Nothing is sought below this level: such a set has plainly failed."""
_CLOSE = 1.012
_HALVINGS = 4


class Threshold(NamedTuple):
    """The level that upsets the relay lies between these two. `borne` is 0 if none was borne."""

    borne: float
    upsets: float

    @property
    def level(self) -> float:
        return (self.borne + self.upsets) / 2 if self.borne else self.upsets


def lowered(upsets: Callable[[float], bool], known: float) -> Threshold:
    """Step down from a level that is known to upset the relay, until one does not."""
    while known > LOWEST:
        if not upsets(known / RUNG):
            return Threshold(known / RUNG, known)
        known /= RUNG
    return Threshold(0, known)


def rough(upsets: Callable[[float], bool], guess: float, known: float) -> Threshold:
    """To the nearest rung, from a guess. `known` upsets the relay, and is never exceeded."""
    if guess >= known / _CLOSE or upsets(guess):
        return lowered(upsets, min(guess, known))
    while guess * RUNG < known / _CLOSE and not upsets(guess * RUNG):
        guess *= RUNG
    return Threshold(guess, min(guess * RUNG, known))


def narrowed(upsets: Callable[[float], bool], found: Threshold) -> Threshold:
    borne, upset = found
    while borne and upset / borne > _CLOSE:
        middle = math.sqrt(borne * upset)
        borne, upset = (borne, middle) if upsets(middle) else (middle, upset)
    return Threshold(borne, upset)


def dips(steps: Sequence[float], found: Mapping[float, Threshold]) -> list[float]:
    """The steps that bore less than those on either side. Of a level stretch, the middle one."""

    def level(hertz: float) -> float:
        return round(found[hertz].upsets, 6) if hertz in found else math.inf

    stretches = [(each, list(group)) for each, group in groupby(steps, level)]
    levels = [math.inf, *(each for each, _ in stretches), math.inf]
    return [
        group[len(group) // 2]
        for at, (each, group) in enumerate(stretches)
        if each < min(levels[at], levels[at + 2])
    ]


def deepest(
    upsets: Callable[[float, float], bool], steps: Sequence[float], hertz: float, found: Threshold
) -> dict[float, Threshold]:
    """Close in on the bottom of a dip from one of the steps. Gives each point, the deepest last.

    `upsets` takes a frequency and a level.
    """

    def at(frequency: float) -> Callable[[float], bool]:
        return lambda level: upsets(frequency, level)

    best = narrowed(at(hertz), found)
    points = {hertz: best}
    apart = steps[1] / steps[0] if len(steps) > 1 else 1.0
    for _ in range(_HALVINGS + 1):
        for side in (apart, 1 / apart):
            # A broad dip may lie several steps away, so each way is followed while it goes down.
            while best.borne:
                near = round(min(max(hertz * side, steps[0]), steps[-1]), 2)
                if near in points or not upsets(near, best.borne):
                    break
                hertz, best = near, narrowed(at(near), lowered(at(near), best.borne))
                points[hertz] = best
        apart = math.sqrt(apart)
    return points
