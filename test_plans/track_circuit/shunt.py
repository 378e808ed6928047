"""Drop shunt and prevent shunt, found by bisection over the rig's resistors."""

import bisect
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from trackproof import Component, Measure, NotTested, Reading, Rig

from .circuits import FEED_END, POINTS, Point
from .relay import DOWN, UP
from .track import DEAD_SHORT_OHMS, Track

_REPEATS_WITHIN = 1.15


def _shunts() -> list[float]:
    """127 values, so that a search takes 7 steps. None needs more than five of the rig's cells."""
    steps = [0]
    while len(steps) < 127:
        steps.append(steps[-1] + 2 ** max(steps[-1].bit_length() - 5, 0))
    return [round(DEAD_SHORT_OHMS + step * Rig.parts.SHUNT_STEP_OHMS, 6) for step in steps]


SHUNTS = _shunts()


def search(holds_down: Callable[[float], bool]) -> tuple[float | None, float | None]:
    """The largest shunt that holds the relay down, and the next above it. None is off the scale."""
    first_up = bisect.bisect(SHUNTS, False, key=lambda ohms: not holds_down(ohms))
    padded = [None, *SHUNTS, None]
    return padded[first_up], padded[first_up + 1]


def drops_under(track: Track, ohms: float, point: Point, *also: str) -> bool:
    """The relay is picked afresh for each try, since once down it would stay down more easily."""
    track.rig.choose_shunt(ohms, point.node)
    return track.relay_with("shunt_on", *also) == DOWN


def drop_shunt(track: Track, point: Point, *also: str) -> Reading:
    """The largest resistance that releases the relay. `also` close along with the shunt.

    Each step takes one look, and only the answer is watched. A relay that bobs under it is
    searched again with every step watched.
    """

    def down_at_a_look(ohms: float) -> bool:
        track.rig.choose_shunt(ohms, point.node)
        track.prove_up()
        with track.rig.closed("shunt_on", *also):
            track.relay.settle()
            return not track.relay.is_up()

    below, above = search(down_at_a_look)
    if below is not None and not drops_under(track, below, point, *also):
        missed = below
        below, above = search(lambda ohms: ohms < missed and drops_under(track, ohms, point, *also))
    if below is None:
        track.prove_shunt_bites(point)
    return _reading(track, below, above)


def prevent_shunt(track: Track, point: Point) -> Reading:
    """The largest resistance that stops the relay from picking."""

    def prevents(ohms: float) -> bool:
        if track.relay.is_up():
            track.rig.choose_shunt(DEAD_SHORT_OHMS, point.node, applied=True)
            track.relay.settle()
            if track.relay.is_up():
                raise NotTested("the relay does not drop under a dead short")
        track.rig.choose_shunt(ohms, point.node, applied=True)
        track.bench.clock.sleep(track.relay.dwell_s)
        return not track.relay.is_up()

    track.prove_up()
    bracket = search(prevents)
    track.rig.change(release=["shunt_on"])
    return _reading(track, *bracket)


def least_drop_shunt(track: Track, points: Iterable[Point], *also: str) -> tuple[Reading, Point]:
    """Searches again only at a point where the least so far fails to drop the relay."""
    worst, *others = points
    least = drop_shunt(track, worst, *also)
    for point in others:
        so_far = SHUNTS[max(bisect.bisect(SHUNTS, least.value) - 1, 0)]
        if not drops_under(track, so_far, point, *also):
            found = drop_shunt(track, point, *also)
            if found.value < least.value:
                least, worst = found, point
    return least, worst


def train_shunt(track: Track) -> float:
    """The limit, raised by the uncertainty: a relay that drops under this has surely met it."""
    limit, step = track.least("drop shunt"), Rig.parts.SHUNT_STEP_OHMS
    doubt = 2 * math.hypot(*(part.u for part in _budget(track, limit)))
    return round(max(math.ceil((limit + doubt) / step) * step, DEAD_SHORT_OHMS), 6)


def check_detects_train(
    track: Track, measure: Measure, points: Sequence[Point] = POINTS, **conditions: float | str
) -> None:
    """One try at each point."""
    ohms = train_shunt(track)
    missed = [point for point in points if not drops_under(track, ohms, point)]
    record_detection(track, measure, points, missed, **conditions)


def record_detection(
    track: Track,
    measure: Measure,
    points: Sequence[Point],
    missed: Sequence[Point],
    *also: str,
    **conditions: Any,
) -> None:
    """Where the train shunt was missed, the drop shunt is found and judged instead."""
    if missed:
        least, point = least_drop_shunt(track, missed, *also)
        measure("drop shunt", least, position=point.name, **conditions)
        if least.value > _REPEATS_WITHIN * train_shunt(track):
            why = (
                f"the relay missed the train shunt at the {point.name}, yet dropped under more "
                "when tried again: the equipment or the shunt's contacts are erratic"
            )
            measure.missing("relay under the train shunt", why, position=point.name, **conditions)
    if seen := [point.name for point in points if point not in missed]:
        where = "every point" if len(seen) == len(POINTS) else ", ".join(seen)
        conditions |= {"shunt_ohm": train_shunt(track), "position": where}
        track.relay.record(measure, "relay under the train shunt", DOWN, DOWN, **conditions)


def occupy(track: Track) -> None:
    """Leave the train shunt on at the feed end, with the relay seen to drop."""
    track.rig.choose_shunt(train_shunt(track), FEED_END.node)
    track.prove_up()
    track.rig.change(["shunt_on"])
    if track.relay.drops() != DOWN:
        raise NotTested("the train shunt is not detected to begin with; see SPS20-3.1-shunt")


def check_shows_clear(
    track: Track, measure: Measure, *, stressed: bool = False, **conditions: float | str
) -> bool:
    """The relay must pick from down, which takes more than holding it up, and stay up.

    `stressed` says that it worked before this test's own stress, so silence is the equipment's.
    """
    if not track.force_down():
        track.prove_shunt_bites()
        raise NotTested("the relay does not drop under a dead short, so it cannot be seen to pick")
    seen = track.relay.watch(UP, track.relay.dwell_s) if track.relay.picks() else DOWN
    if seen == DOWN and not stressed:
        corner = track.corner
        track.prove_it_can_pick()
        track.apply(corner)
    track.relay.record(measure, "relay on clear track", seen, UP, **conditions)
    return seen == UP


def _budget(track: Track, ohms: float) -> tuple[Component, ...]:
    return track.rig.tolerance("shunt").at(ohms), *track.set_up_budget(ohms)


def _reading(track: Track, below: float | None, above: float | None) -> Reading:
    ends = [ohms for ohms in (below, above) if ohms is not None]
    middle = sum(ends) / len(ends)
    reading = Reading((middle,), "Ω", _budget(track, middle), "rig", track.relay.by_hand)
    if below is None or above is None:
        return replace(reading, bound="at-most" if below is None else "at-least")
    step = Component.rectangular("step between shunts", (above - below) / 2)
    return replace(reading, budget=(*reading.budget, step))
