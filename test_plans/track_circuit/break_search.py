"""The broken rail margin, sought over place and ballast, with the relay tried at each step."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from trackproof import BrokenRail, Component, Measure, Measurement, NotTested, Reading

from .circuits import DOWN, HIGHEST, Circuit, Corner
from .leak_margin import is_surely_over, leak_margin
from .leak_shape import BY_SHAPE, LeakPlayer, can_play_leaks
from .shunt import drop_level
from .track import Track

Ballast = str | float

MARGIN = "broken rail margin"

_PLACE = "worst place not measured"
_SEARCHES, _EDGE_SEARCHES = 2, 4
_FAINT, _TALL = 0.45, 0.7
"""Leaks, as shares of the level that drops the relay."""
_STEP_BY_SHAPE = 1.18
_ONE_BALLAST = 0.03
"""How much more may pass at the worst ballast, where only the likeliest step is tried."""
_FOUR_BREAKS, _FEWER_BREAKS = 0.06, 0.2
"""On single rail: how much more may pass between the breaks than at any of them."""


def is_by_shape(margin: Measurement) -> bool:
    return BY_SHAPE.keys() <= margin.conditions.keys()


class BreakSearch:
    def __init__(
        self,
        track: Track,
        measure: Measure,
        circuit: Circuit,
        breaks: Sequence[BrokenRail],
        rail: Sequence[BrokenRail],
        like: Measurement | None,
    ) -> None:
        """`breaks` are to be tried. `rail` is every break in one rail, which stands for both."""
        self._track, self._measure, self._breaks, self._like = track, measure, breaks, like
        playable = circuit.rails == "double" and can_play_leaks(track, rail)
        self._player = LeakPlayer(track) if playable else None
        self._rail = rail
        # Past a break at the very end only the bond feeds the receiver, and what arrives is not
        # shaped like a pulse. So its peak only bounds what may pass in the last stretch.
        self._measured = [each for each in breaks if each.percent < 100]
        self._one_rail = [each for each in self._measured if each in rail]
        self._worst = self._one_rail[-1]
        self._end, self._doubts = None, list[Component]()
        if circuit.rails == "single":
            between = (
                _FOUR_BREAKS if sum(each.percent < 100 for each in rail) > 3 else _FEWER_BREAKS
            )
            self._doubts.append(Component.rectangular(_PLACE, between))
        elif rail[-1].percent == 100:
            self._end = rail[-1]
        self._held = False
        self.levels: dict[float, float] = {}
        self.margins: dict[float, Measurement] = {}
        """Both by ballast."""

    def at_each(self, ballasts: Sequence[Ballast]) -> None:
        """The likeliest comes first, and shows which place is the worst."""
        track, middle = self._track, ballasts[len(ballasts) // 2]
        if len(ballasts) == 1 and not self._like:
            self._end = None  # One unit's check by hand leaves the last stretch to the type test.
            self._doubts.append(Component.rectangular("worst ballast not sought", _ONE_BALLAST))
        self._worst = self._try(middle, self._measured if track.probes.by_hand else self._one_rail)
        for ballast in ballasts:
            if ballast != middle:
                self._try(ballast, self._one_rail if track.probes.by_hand else [self._worst])
        leakiest = self._leakiest
        moved = leakiest != next(iter(self.levels)) and not is_by_shape(self.margins[leakiest])
        if moved and track.rails.steps_ballast and len(self._one_rail) > 1:
            self._try(leakiest, self._one_rail)  # The worst place moves with the ballast.

    @property
    def _leakiest(self) -> float:
        return max(self.levels, key=self.levels.__getitem__)

    def between_ballasts(self) -> None:
        for _ in range(_SEARCHES):
            if (between := _crest(self.levels)) is None:
                break
            self._try(between, self._one_rail)
        # On drier ballast the leak that is taken falls away steeply, which misleads a parabola.
        worst = self._leakiest
        drier = [at for at in self.levels if at > worst]
        if is_by_shape(self.margins[worst]) and drier and min(drier) > _STEP_BY_SHAPE**2 * worst:
            self._try(float(f"{_STEP_BY_SHAPE * worst:.3g}"), [self._worst])
        # Where the relay dropped with no margin, it may yet hold on a wetter and truer leak.
        for _ in range(_EDGE_SEARCHES):
            edge = _edge({at: each.value or 0 for at, each in self.margins.items()})
            if self._held or edge is None:
                break
            self._try(edge, [self._worst])

    def _try(self, ballast: Ballast, places: Sequence[BrokenRail]) -> BrokenRail:
        """Gives the place at which the leak is tallest."""
        track, measure = self._track, self._measure
        track.apply(Corner(ballast, HIGHEST, to_earth=True))
        try:
            drop = drop_level(track)
            levels = {place: track.probes.level(place) for place in places}
            at_end = self._end and track.probes.level(self._end)
        except NotTested:
            if track.probes.by_hand:  # With no margin, the relay may still prove a failure.
                with suppress(NotTested):
                    _check_relay(track, measure, self._breaks)
            raise
        tallest = max(levels, key=lambda place: levels[place].value)
        dropped = _check_relay(track, measure, self._to_open(tallest, levels[tallest], drop))
        self._held |= not dropped
        level, place, how, doubts = levels[tallest], tallest, {}, list(self._doubts)
        most_v = max(level.value, at_end.value if at_end else 0)
        if most_v > level.value > 0:
            doubts.append(Component.normal(_PLACE, most_v / level.value - 1))
        margin = leak_margin(track, level, drop, place, doubts, dropped)
        if dropped and self._player and self._needs_shape(margin, most_v, drop):
            level, leak = self._player.tallest_taken([(each,) for each in self._rail])
            place, how = next(each for each in self._rail if each in leak), BY_SHAPE
            margin = leak_margin(track, level, drop, place, self._doubts, unexplained=False)
        made = track.bench.conditions["ballast_ohm_km"]
        at = made if isinstance(made, float | int) else track.figure(ballast)
        self.levels[at] = level.value
        self.margins[at] = measure(
            MARGIN, margin, limit=None, claimed=None, break_at_percent=round(place.percent), **how
        )
        return tallest

    def _to_open(self, tallest: BrokenRail, level: Reading, drop: Reading) -> Sequence[BrokenRail]:
        """Every break at first. After that, a rig tries only those that leak most."""
        if not (self.margins and self._track.rails.steps_ballast):
            return self._breaks
        if level.value < _FAINT * drop.value:
            return [tallest]
        last = sorted({each.percent for each in self._breaks})[-3:]
        return [each for each in self._breaks if each.percent in last]

    def _needs_shape(self, margin: Reading, most_v: float, drop: Reading) -> bool:
        """False where the leak's height alone is to be judged."""
        if self._like:
            return is_by_shape(self._like)
        if self._track.thorough:  # A tall leak may have no margin left in the chamber.
            return most_v > max([_TALL * drop.value, *self.levels.values()])
        return not is_surely_over(margin, self._track.least(MARGIN))


def _check_relay(track: Track, measure: Measure, breaks: Sequence[BrokenRail]) -> bool:
    """True if it drops at every break."""
    places: dict[str, list[BrokenRail]] = {}
    gap: NotTested | None = None
    for place in breaks:
        corner = track.corner
        try:
            places.setdefault(track.relay_with(place), []).append(place)
        except NotTested as error:
            gap = gap or error  # Another break may still fail.
            if track.corner != corner or not track.bench.file.track:
                track.apply(corner)
                break
    for seen, where in places.items():
        undecided = seen != DOWN and _too_near_to_tell(track, measure, where)
        expected, broken = None if undecided else DOWN, ", ".join(map(str, where))
        track.record(measure, "relay with a broken rail", seen, expected, broken=broken)
    if gap:
        raise gap
    return places.keys() == {DOWN}


def _too_near_to_tell(track: Track, measure: Measure, held: Sequence[BrokenRail]) -> bool:
    """For breaks that the relay missed: may the bench's own errors be to blame?

    The margin that shows it is recorded, so that a set which is excused still cannot pass. By hand
    the levels are only typed, and the relay's word stands.
    """
    if track.probes.by_hand:
        return False
    levels = {place: track.probes.level(place) for place in held}
    place = max(levels, key=lambda each: levels[each].value)
    margin = leak_margin(track, levels[place], drop_level(track), place, (), unexplained=False)
    judged = measure(MARGIN, margin, break_at_percent=round(place.percent))
    return judged.verdict not in ("pass", "fail")


def _edge(margins: dict[float, float]) -> float | None:
    """Midway between the wettest ballast that has no margin and the next wetter one."""
    for wetter, drier in pairwise(sorted(margins)):
        if margins[drier] < 0 <= margins[wetter]:
            return float(f"{math.sqrt(wetter * drier):.3g}") if drier > 1.03 * wetter else None
    return None


def _crest(levels: dict[float, float]) -> float | None:
    """The ballast at the top of a parabola through the highest level and its two neighbours."""
    steps = sorted(levels)
    at = steps.index(max(steps, key=levels.__getitem__))
    near = steps[max(min(at, len(steps) - 2), 1) - 1 :][:3]
    (x0, x1, x2), (y0, y1, y2) = map(math.log, near), (levels[each] for each in near)
    first, second = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
    if second >= first:
        return None
    top = (x0 + x1) / 2 + first / (first - second) * (x2 - x0) / 2
    if not x0 < top < x2 or min(abs(top - math.log(each)) for each in steps) < 0.05:
        return None
    return float(f"{math.exp(top):.3g}")
