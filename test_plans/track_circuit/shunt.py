"""Drop shunts, the train shunt, and showing clear."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from trackproof import (
    BenchFault,
    Change,
    Component,
    Measure,
    Measurement,
    NotTested,
    Reading,
    Shunt,
)

from .circuits import DOWN, FEED_END
from .probes import RECEIVER, without_gain
from .track import Track

_REPEATS_WITHIN = 1.15
_MOST_SENSITIVE = 6.0
_SENSITIVITY_AT_THE_LIMIT = 1.5
"""Enough for a source of 0.4 Ω or more."""
_TRAIN_SHUNT_BY_HAND = 1.2
"""Times the limit. Fixed beforehand, so that it can be printed on a sheet."""


def drop_shunt(track: Track, percent: float, *also: Change) -> Reading:
    """The largest resistance that releases the relay. `also` are made along with the shunt."""
    with track.from_up():
        found = track.rails.drop_shunt(percent, *also)
    if found.bound == "at-most":
        track.prove_shunt_bites(percent)
    try:
        if percent == FEED_END and not also and not found.bound:
            drop_level(track, found)
        return _with_set_up(track, found, percent)
    except NotTested:
        # The receiver's levels only narrow the uncertainty, so their lack must not hide a failure.
        if not track.probes.by_hand or found.value >= track.least("drop shunt"):
            raise
        return _with_set_up(track, found, percent, _MOST_SENSITIVE)


def check_drop_shunts(track: Track, measure: Measure) -> dict[float, Measurement]:
    """At each point. One that cannot be found does not hide a failure at the next."""
    corner, claimed, drops = track.corner, track.equipment.claims.drop_shunt_ohm, {}
    for point in track.points:
        position = track.rails.place_name(point)
        try:
            found = drop_shunt(track, point)
        except NotTested as error:
            if not track.bench.file.track:
                raise
            track.apply(corner)
            measure.missing("drop shunt", str(error), position=position)
        else:
            drops[point] = measure("drop shunt", found, claimed=claimed, position=position)
    return drops


def prevent_shunt(track: Track, percent: float) -> Reading:
    """The largest resistance that stops the relay from picking."""
    with track.from_up():
        return _with_set_up(track, track.rails.prevent_shunt(percent), percent)


def drop_level(track: Track, at_feed: Reading | None = None) -> Reading:
    """The receiver's peak at which this set drops its relay: that under the drop shunt.

    It is found once for each set-up and temperature.
    """
    key = "drop", track.bench.conditions.get("chamber_c")
    if key in track.levels:
        return track.levels[key]
    if track.probes.by_hand:
        level = without_gain(track.rails.read_drop_level(track.probes.near_set_up()))
        step = track.rails.shunt_from(1e-6) / (
            at_feed.value if at_feed else track.least("drop shunt")
        )
        bracket = (Component.rectangular("step between shunts", step * level.value),)
    else:
        with track.from_up():
            at_feed = at_feed or track.rails.drop_shunt(FEED_END)
        if at_feed.bound == "at-most":
            raise NotTested("no shunt within the track's range shows where the relay drops")
        # One that drops under the largest shunt drops at that level or more, which errs safe.
        ohms, step = (at_feed.value, 0.0) if at_feed.bound else _narrowed(track, at_feed)
        level = track.probes.level(Shunt(ohms))
        bracket = (Component.rectangular("step between shunts", step / ohms * level.value),)
    # It was up at the set-up voltage, so a typed level above that can only be a slip.
    if not 0 < level.value < (1.1 if track.probes.by_hand else 3) * track.wanted_v:
        raise BenchFault(
            f"the relay cannot drop at {level.value:.3g} V on the receiver: check the probe"
        )
    track.levels[key] = replace(level, budget=(*level.budget, *bracket))
    return track.levels[key]


def learn_how_it_drops(track: Track) -> None:
    """A search shows the rig whether this relay holds under a shunt that is eased in."""
    if track.thorough:
        with suppress(NotTested):
            drop_level(track)


def _narrowed(track: Track, found: Reading) -> tuple[float, float]:
    """Halve a drop shunt's bracket twice more. Gives the shunt that drops, and the gap above it."""
    half = math.sqrt(3) * found.budget[-1].u
    low, high = track.rails.shunt_from(found.value - half), found.value + half
    for _ in range(2):
        middle = track.rails.shunt_from((low + high) / 2)
        if middle < high - 1e-6:
            low, high = (middle, high) if track.relay_with(Shunt(middle)) == DOWN else (low, middle)
    return low, max(high - low, 0.0)


def least_drop_shunt(track: Track, points: Iterable[float], *also: Change) -> tuple[Reading, float]:
    """Searches again only at a point where the least so far fails to drop the relay."""
    worst, *others = points
    least = drop_shunt(track, worst, *also)
    for point in others:
        # By hand a search is one question too, and does not hang on an earlier answer.
        so_far = track.rails.shunt_from(0.97 * least.value)
        if track.bench.file.track or track.relay_with(Shunt(so_far, point), *also) != DOWN:
            found = drop_shunt(track, point, *also)
            if found.value < least.value:
                least, worst = found, point
    return least, worst


def train_shunt(track: Track) -> float:
    """The limit, raised by the uncertainty: a relay that drops under this has surely met it."""
    limit = track.least("drop shunt")
    set_up = math.hypot(*(part.u for part in track.level_doubts(Shunt(limit, track.points[-1]))))
    own = track.rails.shunt_tolerance().at(limit).u
    ohms = limit + 2 * math.hypot(own, _SENSITIVITY_AT_THE_LIMIT * set_up * limit)
    if track.bench.file.track:
        ohms = max(ohms, _TRAIN_SHUNT_BY_HAND * limit)
    return track.rails.shunt_from(ohms)


def check_detects_train(
    track: Track,
    measure: Measure,
    points: Sequence[float] | None = None,
    *also: Change,
    **conditions: float | str,
) -> None:
    """Try the train shunt at each point. Where it is missed, find and judge the drop shunt."""
    points, ohms = points or track.points, train_shunt(track)
    with track.from_up():
        missed = track.rails.misses(ohms, points, *also)
    if missed:
        least, point = least_drop_shunt(track, missed, *also)
        position = track.rails.place_name(point)
        measure("drop shunt", least, limit=None, claimed=None, position=position, **conditions)
        if least.value > _REPEATS_WITHIN * ohms:
            why = (
                f"the relay missed the train shunt at the {position}, yet dropped under more "
                "when tried again: the equipment or the shunt's contacts are erratic"
            )
            measure.missing("relay under the train shunt", why, position=position, **conditions)
    if seen := [track.rails.place_name(point) for point in points if point not in missed]:
        where = "every point" if len(seen) == len(track.points) else ", ".join(seen)
        conditions |= {"shunt_ohm": ohms, "position": where}
        track.record(measure, "relay under the train shunt", DOWN, DOWN, **conditions)


def occupy(track: Track) -> Shunt:
    """Leave the train shunt on at the feed end, with the relay seen to drop."""
    shunt = Shunt(train_shunt(track))
    track.prove_up()
    track.rails.put_on(shunt)
    if track.relay.drops() != DOWN:
        raise NotTested("the train shunt is not detected to begin with; see SPS20-3.1-shunt")
    return shunt


def _with_set_up(track: Track, shunt: Reading, percent: float, sensitivity: float = 0) -> Reading:
    """Add the errors of the set-up, each times the shunt's sensitivity to the receiver's level."""
    ohms = shunt.value * (1.0 if shunt.bound else sensitivity or _sensitivity(track))
    doubts = track.level_doubts(Shunt(shunt.value, percent))
    return replace(
        shunt, budget=(*shunt.budget, *(replace(part, u=part.u * ohms) for part in doubts))
    )


def _sensitivity(track: Track) -> float:
    """How many percent a drop shunt moves for one percent of level, by the divider rule."""
    key = "clear", *track.bench.conditions.items()
    if key not in track.levels:
        probes = track.probes
        track.levels[key] = (
            track.rails.read_peak(RECEIVER, probes.screen(RECEIVER))
            if probes.by_hand
            else probes.high_peak(RECEIVER)
        )
    known = track.levels.get(("drop", None))
    left = 1 - (known or drop_level(track)).value / max(track.levels[key].value, 1e-9)
    return 1 / max(left, 1 / _MOST_SENSITIVE)
