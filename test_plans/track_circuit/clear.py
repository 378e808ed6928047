"""Showing clear, with a margin: the pulse on wet track, against the least that picks the relay."""

import math
from dataclasses import replace
from typing import cast

from trackproof import Component, Measure, NotTested, Reading

from .circuits import DOWN, HARDEST_TO_CLEAR, LOWEST, UP, WET, Circuit
from .readings import relative_budget
from .track import Track

MARGIN = "clear margin"
_REACH_M = 130
"""To weaken or strengthen the pulse, the leakage is moved by up to that of so many metres."""
_HALVINGS = 4


def check_shows_clear(
    track: Track, measure: Measure, *, stressed: bool = False, **conditions: float | str
) -> bool:
    """The relay must pick from down, which takes more than holding it up, and stay up.

    `stressed` says that it worked before this test's own stress, so silence is the equipment's.
    """
    if (seen := track.rails.shows_clear()) is None:
        track.prove_shunt_bites()
        raise NotTested("the relay does not drop under a dead short, so it cannot be seen to pick")
    if seen == DOWN and not stressed:
        corner = track.corner
        track.prove_it_can_pick()
        track.apply(corner)
    undecided = seen != UP and not stressed and too_near_to_tell(track, measure)
    track.record(measure, "relay on clear track", seen, None if undecided else UP, **conditions)
    return seen == UP


def too_near_to_tell(track: Track, measure: Measure) -> bool:
    """For a set that falls short at the hardest corner: may the bench's own errors be to blame?

    The margin that shows it is recorded, so that a set which is excused still cannot pass.
    """
    corner = track.corner
    if (corner.ballast, corner.supply) != (WET, LOWEST):
        return False
    margin = _margin(track)
    track.apply(corner)
    return margin is not None and measure(MARGIN, margin).verdict not in ("pass", "fail")


def check_clear_margin(track: Track, measure: Measure, *, stressed: bool = False) -> bool:
    """On the wettest ballast at the lowest supply. True if the relay picks there.

    A set that only just picks, or only just fails to, may do so by the errors of its set-up.
    """
    margin = _margin(track)
    track.apply(HARDEST_TO_CLEAR)
    if margin is None:
        return check_shows_clear(track, measure, stressed=stressed)
    if measure(MARGIN, margin).verdict in ("pass", "fail"):
        return check_shows_clear(track, measure, stressed=True)
    seen = track.rails.shows_clear()
    track.record(measure, "relay on clear track", str(seen), None)
    return seen == UP


def _margin(track: Track) -> Reading | None:
    """None where it cannot be measured, or even a much stronger pulse does not pick the relay."""
    if track.probes.by_hand or not track.rails.steps_ballast:
        return None
    track.apply(HARDEST_TO_CLEAR)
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
