"""The shunts that the rig searches over, by bisection."""

import bisect
from collections.abc import Callable

from trackproof.subjects.track_circuit.rig import parts


def _shunts() -> list[float]:
    """127 values, so that a search takes 7 steps. None needs more than five of the rig's cells."""
    steps = [0]
    while len(steps) < 127:
        steps.append(steps[-1] + 2 ** max(steps[-1].bit_length() - 5, 0))
    return [round(parts.SHUNT_BASE_OHMS + step * parts.SHUNT_STEP_OHMS, 6) for step in steps]


SHUNTS = _shunts()


def search(
    holds_down: Callable[[float], bool], near: float | None = None
) -> tuple[float | None, float | None]:
    """The largest shunt that holds the relay down, and the next above it. None is off the scale.

    A guess that is `near` saves steps: the search strides out from it, doubling each stride.
    """
    low, high = 0, len(SHUNTS)
    if near is not None:
        at, stride = min(bisect.bisect_left(SHUNTS, near), high - 1), 1
        while low <= at < high:
            if holds_down(SHUNTS[at]):
                low, at = at + 1, at + stride
            else:
                high, at = at, at - stride
            stride *= 2
    first_up = bisect.bisect(SHUNTS, False, low, high, key=lambda ohms: not holds_down(ohms))
    padded = [None, *SHUNTS, None]
    return padded[first_up], padded[first_up + 1]
