"""Uncertainty budgets, combined by the GUM (JCGM 100)."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

Bound = Literal["at-least", "at-most"]

# SCPI instruments answer 9.9E+37 and its neighbours for overrange or no data.
OVERRANGE = 9e37
_NORMAL_95 = statistics.NormalDist().inv_cdf(0.975)


def is_readable(value: float) -> bool:
    """False for NaN, infinity and an instrument's overrange value."""
    return abs(value) < OVERRANGE


@dataclass(frozen=True)
class Component:
    """One line of an uncertainty budget, as a standard uncertainty."""

    name: str
    u: float
    dof: float = math.inf
    tolerance: Tolerance | None = field(default=None, compare=False, repr=False)
    """The one that it came from, so that a corrected reading can be given its own share."""

    @classmethod
    def rectangular(cls, name: str, half_width: float) -> Component:
        return cls(name, abs(half_width) / math.sqrt(3))

    @classmethod
    def normal(cls, name: str, expanded: float, k: float = 2) -> Component:
        return cls(name, abs(expanded) / k)


@dataclass(frozen=True)
class Tolerance:
    """A data sheet's limit of error: a fraction of the reading plus a fixed amount."""

    name: str
    fraction: float = 0.0
    absolute: float = 0.0
    of_gain: bool = False
    """The fixed amount is a gain error too, which the data sheet states at full scale."""
    of_zero: bool = False
    """It shifts the whole trace, so it drops out of a height above the trace's own baseline."""

    def at(self, value: float) -> Component:
        part = Component.rectangular(self.name, abs(value) * self.fraction + self.absolute)
        return replace(part, tolerance=self)


@dataclass(frozen=True)
class Uncertainty:
    u: float
    dof: float

    @property
    def k(self) -> float:
        return coverage_factor(self.dof)

    @property
    def expanded(self) -> float:
        """At 95 % coverage."""
        return self.k * self.u


def combine(components: Iterable[Component]) -> Uncertainty:
    """Root sum of squares of independent components, with Welch-Satterthwaite's freedom."""
    parts = list(components)
    u = math.hypot(*(part.u for part in parts))
    spread = sum((part.u / u) ** 4 / part.dof for part in parts) if u else 0.0
    return Uncertainty(u, 1 / spread if spread else math.inf)


@lru_cache(maxsize=1024)
def coverage_factor(dof: float) -> float:
    if math.isinf(dof):
        return _NORMAL_95
    from scipy.special import stdtrit  # slow to import, and many runs never need it

    return float(stdtrit(dof, 0.975))
