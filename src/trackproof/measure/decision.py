"""Decision rules (ILAC-G8) and the probability of conformance (JCGM 106)."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

from trackproof.measure.uncertainty import Bound

Rule = Literal["non-binary", "binary", "simple"]
Decision = Literal["pass", "conditional-pass", "conditional-fail", "fail"]

RULES: dict[Rule, str] = {
    "non-binary": (
        "Non-binary statement with a guard band equal to the expanded uncertainty (ILAC-G8). "
        "A result closer to a limit than its uncertainty is conditional, and is not a pass."
    ),
    "binary": (
        "Binary statement with a guard band equal to the expanded uncertainty (ILAC-G8). "
        "A result passes only if it is inside the limit by at least its uncertainty."
    ),
    "simple": (
        "Simple acceptance (ILAC-G8). A result passes if it is inside the limit; "
        "at the limit itself the risk of a wrong pass is 50 %."
    ),
}


@dataclass(frozen=True)
class Interval:
    """What is allowed. The ends count as inside unless `exclusive`."""

    lower: float | None = None
    upper: float | None = None
    exclusive: bool = False

    def margin(self, value: float) -> float:
        """The distance to the nearer limit, negative outside."""
        above = math.inf if self.lower is None else value - self.lower
        below = math.inf if self.upper is None else self.upper - value
        return min(above, below)


def decide(
    value: float, expanded: float, allowed: Interval, rule: Rule, bound: Bound | None = None
) -> Decision | None:
    """Judge a result. None when it is only a bound, and the truth may lie on either side."""
    if not (math.isfinite(value) and math.isfinite(expanded)):
        raise ValueError("only a finite result can be judged")
    if bound is None:
        return _by_margin(allowed.margin(value), expanded, allowed.exclusive, rule)
    floor, ceiling = Interval(lower=allowed.lower), Interval(upper=allowed.upper)
    # The truth lies beyond the value: it can break the limit ahead, or clear the one behind.
    behind, ahead = (floor, ceiling) if bound == "at-least" else (ceiling, floor)
    if ahead != Interval():
        broken = _by_margin(ahead.margin(value), expanded, allowed.exclusive, "non-binary")
        return "fail" if broken == "fail" else None
    cleared = _by_margin(behind.margin(value), expanded, allowed.exclusive, rule)
    return cleared if cleared in ("pass", "conditional-pass") else None


def _by_margin(margin: float, guard: float, exclusive: bool, rule: Rule) -> Decision:
    inside = margin > 0 if exclusive else margin >= 0
    if inside and (rule == "simple" or margin >= guard):
        return "pass"
    if rule != "non-binary":
        return "fail"
    if inside:
        return "conditional-pass"
    return "conditional-fail" if guard > 0 and margin >= -guard else "fail"


def conformance(value: float, u: float, allowed: Interval, dof: float = math.inf) -> float:
    """The probability that the true value is allowed: Student's t, or normal for infinite dof."""
    if u == 0:
        return float(decide(value, 0.0, allowed, "simple") == "pass")
    below_upper = 1.0 if allowed.upper is None else _cdf((allowed.upper - value) / u, dof)
    below_lower = 0.0 if allowed.lower is None else _cdf((allowed.lower - value) / u, dof)
    return below_upper - below_lower


def _cdf(z: float, dof: float) -> float:
    if math.isinf(dof):
        return NormalDist().cdf(z)
    from scipy.special import stdtr  # slow to import, and many runs never need it

    return float(stdtr(dof, z))
