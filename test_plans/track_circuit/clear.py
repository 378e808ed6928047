"""Showing clear, with a margin: the pulse on wet track, against the least that picks the relay."""

import math
from dataclasses import replace
from typing import cast

from trackproof import Component, Measure, NotTested, Reading

from .circuits import HARDEST_TO_CLEAR, UP, WET, Circuit
from .readings import relative_budget
from .shunt import check_shows_clear
from .track import Track

MARGIN = "clear margin"
_REACH_M = 130
"""To weaken or strengthen the pulse, the leakage is moved by up to that of so many metres."""
_HALVINGS = 4


def check_clear_margin(track: Track, measure: Measure, *, stressed: bool = False) -> bool:
    """On the wettest ballast at the lowest supply. True if the relay picks there.

    A set that only just picks, or only just fails to, may do so by the errors of its set-up.
    """
    track.apply(HARDEST_TO_CLEAR)
    margin = _margin(track) if track.rails.steps_ballast and not track.probes.by_hand else None
    track.apply(HARDEST_TO_CLEAR)
    if margin is None:
        return check_shows_clear(track, measure, stressed=stressed)
    if measure(MARGIN, margin).verdict in ("pass", "fail"):
        return check_shows_clear(track, measure, stressed=True)
    seen = track.rails.shows_clear()
    track.record(measure, "relay on clear track", str(seen), None)
    return seen == UP


def _margin(track: Track) -> Reading | None:
    """None where even a much stronger pulse does not pick the relay."""
    circuit = cast(Circuit, track.circuit)
    wet, reach = circuit.wet_ohm_km or track.figure(WET), 1 + max(_REACH_M / circuit.length_m, 0.1)
    doubts = track.level_doubts(None)

    def picks(ballast: float) -> bool:
        track.apply(replace(HARDEST_TO_CLEAR, ballast=ballast))
        return track.rails.shows_clear() == UP

    def level(ballast: float) -> Reading:
        track.apply(replace(HARDEST_TO_CLEAR, ballast=ballast))
        return track.probes.level()

    clear, low, high = track.probes.level(), wet / reach, wet * reach
    try:
        track.apply(replace(HARDEST_TO_CLEAR, ballast=low))
    except NotTested:  # The track cannot be made so wet.
        return None
    if picks(low):
        return replace(_over(clear, level(low), doubts), bound="at-least")
    if not picks(high):
        return None
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if picks(middle) else (middle, high)
    # On a short circuit the ballast hardly moves the level, so the step is taken in volts.
    too_weak, enough = level(low), level(high)
    least = replace(enough, samples=((too_weak.value + enough.value) / 2,))
    step = Component.rectangular("step between ballasts", (enough.value / too_weak.value - 1) / 2)
    return _over(clear, least, (*doubts, step))


def _over(clear: Reading, least: Reading, doubts: tuple[Component, ...]) -> Reading:
    share = 100 * clear.value / least.value
    shares = (*doubts, *relative_budget(clear), *relative_budget(least))
    budget = tuple(replace(part, u=part.u * share) for part in shares)
    return Reading((share - 100,), "%", budget, clear.instrument)
