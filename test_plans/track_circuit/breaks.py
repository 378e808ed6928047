"""Broken rails: how near each comes to holding the relay up, and whether the relay drops."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from trackproof import (
    BrokenRail,
    Component,
    Measure,
    Measurement,
    NotTested,
    Reading,
    Specification,
)

from .circuits import DOWN, HIGHEST, Circuit, Corner, wet_to_dry
from .probes import RECEIVER
from .readings import relative_budget
from .shunt import drop_level
from .track import Track

Ballast = str | float

_TRACTION_RAIL = "b"
_SEARCHES, _EDGE_SEARCHES = 2, 4
_FAINT = 0.45
_ONE_BALLAST = 0.03
"""How much more may pass at the worst ballast, where only the likeliest step is tried."""


def breaks_on(track: Track, circuit: Circuit) -> list[BrokenRail]:
    """From the feed end onwards. The traction rail of a single rail circuit is exempt."""
    exempt = _TRACTION_RAIL if circuit.rails == "single" else None
    if not (breaks := [each for each in track.rails.breaks if each.rail != exempt]):
        raise NotTested(f"{track.rails.name} cannot break a rail")
    return breaks


def check_broken_rails(
    track: Track,
    measure: Measure,
    circuit: Circuit,
    ballasts: Sequence[Ballast] | None = None,
    breaks: Sequence[BrokenRail] | None = None,
    *,
    worst_known: bool = False,
) -> dict[float, Measurement]:
    """Try the relay at every break and ballast. Judge the margin where most reaches the receiver.

    Returns the margins by ballast, the worst first. `worst_known` is for one ballast that an
    earlier search has found to be the worst.
    """
    breaks = breaks or breaks_on(track, circuit)
    ballasts = ballasts or wet_to_dry(track.spec, circuit)
    # Past a break at the very end, only the bond feeds the receiver. What arrives is no longer
    # shaped like a pulse, so its peak is no guide, and the relay alone decides.
    measured = [each for each in breaks if each.percent < 100]
    margins: dict[float, tuple[Reading, Measurement]] = {}
    held: list[Ballast] = []

    def try_at(
        ballast: Ballast, places: Sequence[BrokenRail], allowance: float = 0.0
    ) -> BrokenRail:
        track.apply(Corner(ballast, HIGHEST, to_earth=True))
        try:
            drop = drop_level(track)
            levels = {place: track.probes.level(place) for place in places}
        except NotTested:
            if track.probes.by_hand:  # With no margin, the relay may still prove a failure.
                with suppress(NotTested):
                    _check_relay(track, measure, breaks)
            raise
        worst = max(levels, key=lambda place: levels[place].value)
        # Once every break has been tried, one that leaks so little can stand for the rest.
        faint = margins and levels[worst].value < _FAINT * drop.value and track.rails.steps_ballast
        dropped = _check_relay(track, measure, [worst] if faint else breaks)
        if not dropped:
            held.append(ballast)
        margin = _margin(track, levels[worst], drop, worst, allowance, dropped)
        judged = measure("broken rail margin", margin, break_at_percent=round(worst.percent))
        made = track.bench.conditions["ballast_ohm_km"]
        margins[made if isinstance(made, float | int) else track.figure(ballast)] = (
            levels[worst],
            judged,
        )
        return worst

    # The two rails are alike, so the likeliest ballast shows which place is the worst.
    one_rail = [each for each in measured if each.rail == measured[0].rail]
    middle = ballasts[len(ballasts) // 2]
    worst = try_at(
        middle, measured, _ONE_BALLAST if len(ballasts) == 1 and not worst_known else 0.0
    )
    for ballast in ballasts:
        if ballast != middle:
            try_at(ballast, one_rail if track.probes.by_hand else [worst])
    leakiest = max(margins, key=lambda at: margins[at][0].value)
    if leakiest != next(iter(margins)) and track.rails.steps_ballast and len(one_rail) > 1:
        try_at(leakiest, one_rail)  # The worst place moves with the ballast.
    for _ in range(_SEARCHES if track.rails.steps_ballast and len(ballasts) > 2 else 0):
        if (between := _crest({at: level.value for at, (level, _) in margins.items()})) is None:
            break
        try_at(between, one_rail)
    # A receiver may refuse the tallest leak for its shape, and yet hold on a lower and truer one.
    for _ in range(_EDGE_SEARCHES if track.rails.steps_ballast and len(ballasts) > 2 else 0):
        if (
            held
            or (edge := _edge({at: each.value or 0 for at, (_, each) in margins.items()})) is None
        ):
            break
        try_at(edge, [worst])
    if not track.probes.by_hand:
        track.probes.pulses(RECEIVER)  # A probe that fell off would have flattered every margin.
    by_level = sorted(margins, key=lambda at: -margins[at][0].value)
    return {at: margins[at][1] for at in by_level}


def likeliest_ballast(spec: Specification, circuit: Circuit) -> Ballast:
    """The catalogue's step at which most leaks round a break, for a usual receiver."""
    wanted = spec.figure("leakage for a broken rail") * circuit.length_m / 1000

    def distance(ballast: Ballast) -> float:
        return abs(
            math.log((spec.figure(ballast) if isinstance(ballast, str) else ballast) / wanted)
        )

    return min(wet_to_dry(spec, circuit), key=distance)


def broken_rail_seconds(spec: Specification, circuit: Circuit) -> float:
    places = 3 if circuit.rails == "single" else 6
    return 40 + (len(wet_to_dry(spec, circuit)) + _SEARCHES) * (4 + 5.3 * places)


def _check_relay(track: Track, measure: Measure, breaks: Sequence[BrokenRail]) -> bool:
    """True if it drops at every break."""
    places: dict[str, list[str]] = {}
    gap: NotTested | None = None
    for place in breaks:
        corner = track.corner
        try:
            places.setdefault(track.relay_with(place), []).append(str(place))
        except NotTested as error:
            gap = gap or error  # Another break may still fail.
            if track.corner != corner or not track.bench.file.track:
                track.apply(corner)
                break
    for seen, where in places.items():
        track.record(measure, "relay with a broken rail", seen, DOWN, broken=", ".join(where))
    if gap:
        raise gap
    return places.keys() == {DOWN}


def _margin(
    track: Track, level: Reading, drop: Reading, place: BrokenRail, allowance: float, dropped: bool
) -> Reading:
    """How far what reaches the receiver is below the level at which the relay drops, in percent."""
    share = 100 * level.value / drop.value
    doubts = [*track.level_doubts(place), *relative_budget(drop)]
    if allowance:
        doubts.append(Component.rectangular("worst ballast not sought", allowance))
    budget = [replace(part, u=part.u * share) for part in doubts]
    budget += [replace(part, u=100 * part.u / drop.value) for part in level.budget]
    if dropped and share > 100:
        # The receiver refused the pulse's shape, so neither the peak nor the relay settles it.
        budget.append(Component("the relay dropped all the same", (share - 100) / 1.9))
    # Derived from two readings, so it is not a typed value that could be corrected.
    return Reading((100 - share,), "%", tuple(budget), level.instrument)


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
