"""Times an output by polling it. A change is known only to lie between two looks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from trackproof import Clock, Component, Reading

FINEST_POLL_S = 0.1
SIGNAL_POLL_S = 2.0
"""The longest gap while a signal is watched: it might clear and go back."""
RELEASE_POLL_S = 5.0
"""The longest gap while a release is awaited: once a route is free it stays free."""
CLOCK_ERROR = 2e-4
"""Of a computer's crystal, generously."""


class Moment(NamedTuple):
    """Something happened no sooner than `earliest` and no later than `latest`."""

    earliest: float
    latest: float

    @property
    def middle(self) -> float:
        return (self.earliest + self.latest) / 2

    @property
    def doubt(self) -> float:
        return (self.latest - self.earliest) / 2


def wait_for(
    clock: Clock,
    happened: Callable[[], bool],
    since: Moment,
    within_s: float,
    coarsest_s: float,
    critical_s: float | None = None,
) -> Moment | None:
    """The Moment at which `happened()` comes true, or None if it has not within the time.

    Looks come closest together around `critical_s`, where a verdict may turn on a fraction of a
    second, and are never more than `coarsest_s` apart.
    """
    earliest = since.earliest
    while True:
        asked = clock.now()
        if happened():
            return Moment(earliest, clock.now())
        earliest, elapsed = asked, asked - since.latest
        if elapsed >= within_s:
            return None
        gap = within_s - elapsed if critical_s is None else abs(elapsed - critical_s) / 3
        clock.sleep(min(max(gap, FINEST_POLL_S), coarsest_s))


def interval(
    start: Moment,
    end: Moment,
    wiring_delay_s: float,
    unit: str,
    bound: Literal["at-least", "at-most"] | None = None,
) -> Reading:
    """The time between two Moments, as a Reading of that switch unit."""
    seconds = end.middle - start.middle
    budget = (
        Component.rectangular("moment of the start", start.doubt),
        Component.rectangular("polling interval", end.doubt),
        Component.rectangular("interposing relays", wiring_delay_s),
        Component.rectangular("computer's clock", seconds * CLOCK_ERROR),
    )
    return Reading((seconds,), "s", budget, instrument=unit, bound=bound)
