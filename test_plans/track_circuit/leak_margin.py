"""How far a leak, past a broken rail or a train, is below the level at which the relay drops."""

import math
from collections.abc import Sequence
from dataclasses import replace

from trackproof import BrokenRail, Component, Reading, Shunt

from .readings import relative_budget
from .track import Track


def leak_margin(
    track: Track,
    level: Reading,
    drop: Reading,
    past: BrokenRail | Shunt,
    more: Sequence[Component],
    unexplained: bool,
) -> Reading:
    """In percent. `more` are further errors of the level, as fractions.

    `unexplained` says that the relay was not seen to hold on this leak, so that its height alone
    cannot fail the set.
    """
    share = 100 * level.value / drop.value
    doubts = [*track.level_doubts(past), *relative_budget(drop), *more]
    budget = [replace(part, u=part.u * share) for part in doubts]
    budget += [replace(part, u=100 * part.u / drop.value) for part in level.budget]
    if unexplained and share > 100:
        budget.append(Component("the relay may refuse its shape", (share - 100) / 1.9))
    # Derived from two readings, so it is not a typed value that could be corrected.
    return Reading((100 - share,), "%", tuple(budget), level.instrument)


def is_surely_over(margin: Reading, least: float) -> bool:
    return margin.value - least >= 2 * math.hypot(*(part.u for part in margin.budget))
