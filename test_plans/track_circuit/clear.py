"""Showing clear, with a margin: the pulse on wet track, against the least that picks the relay."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

from trackproof import Component, Measure, NotTested, Reading

from .circuits import DOWN, HARDEST_TO_CLEAR, LOWEST, UP, WET, Circuit
from .drift import LEAST_PULSE, RoomReadings, share_of
from .probes import RECEIVER
from .readings import relative_budget, untraced
from .track import Track

MARGIN = "clear margin"
_REACH_M = 130
"""To weaken or strengthen the pulse, the leakage is moved by up to that of so many metres."""
_FAR_REACHES = (1, 3, 9)
"""Multiples of that reach, for a search that must find the level and not just bound it."""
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


def check_clear_margin(
    track: Track, measure: Measure, *, stressed: bool = False, room: RoomReadings | None = None
) -> bool:
    """On the wettest ballast at the lowest supply. True if the relay picks there.

    A set that only just picks, or only just fails to, may do so by the errors of its set-up.
    With `room`, the margin is carried to the circuits that are not in the chamber.
    """
    margin = _margin(track)
    track.apply(HARDEST_TO_CLEAR)
    if margin is None:
        return check_shows_clear(track, measure, stressed=stressed)
    verdict = measure(MARGIN, margin).verdict
    if room and verdict == "pass":
        _carry(track, measure, room, margin)
    if verdict in ("pass", "fail"):
        return check_shows_clear(track, measure, stressed=True)
    seen = track.rails.shows_clear()
    track.record(measure, "relay on clear track", str(seen), None)
    return seen == UP


def measure_least_pulse(track: Track, measure: Measure) -> None:
    """It can differ between circuits, since a short track leaves less of the low segment."""

    def peak() -> Reading:
        return untraced(track.probes.high_peak(RECEIVER, track.probes.near_set_up()))

    if can_weaken_pulse(track) and (least := _least_pulse(track, peak, _FAR_REACHES)):
        track.apply(HARDEST_TO_CLEAR)
        measure.note(LEAST_PULSE.name, least)


def _carry(track: Track, measure: Measure, room: RoomReadings, margin: Reading) -> None:
    """To the circuit that needs the tallest pulse. This can withhold a pass, but never fails."""
    circuit = cast(Circuit, track.circuit)
    here, there = room.worst(LEAST_PULSE, circuit), room.worst(LEAST_PULSE, circuit, on_it=False)
    if not (here and there) or here.bound:
        return
    share, doubt = share_of(here, there)
    carried = _scaled(margin, share, doubt)
    guard = 2 * math.hypot(*(part.u for part in carried.budget))
    if margin.bound and carried.value - guard <= track.least(MARGIN):
        carried = _scaled(_margin(track, _FAR_REACHES) or margin, share, doubt)
        track.apply(HARDEST_TO_CLEAR)
    where = {key: there.conditions[key] for key in ("circuit", "length_m")}
    measure(MARGIN, carried, limit=None, claimed=None, **where, drift_from=str(circuit))


def _scaled(margin: Reading, share: float, doubt: float) -> Reading:
    percent = (100 + margin.value) * share
    budget = (*margin.budget, Component("level on another circuit", percent * doubt))
    return replace(margin, samples=(percent - 100,), budget=budget, bound="at-least")


def can_weaken_pulse(track: Track) -> bool:
    return track.rails.steps_ballast and not track.probes.by_hand


def _margin(track: Track, reaches: Sequence[int] = (1,)) -> Reading | None:
    """None where it cannot be measured, or even a much stronger pulse does not pick the relay."""
    if not can_weaken_pulse(track):
        return None
    track.apply(HARDEST_TO_CLEAR)
    doubts, clear = track.level_doubts(None), track.probes.level()
    if (least := _least_pulse(track, track.probes.level, reaches)) is None:
        return None
    return replace(_over(clear, least, doubts), bound="at-least" if least.bound else None)


def _least_pulse(
    track: Track, read: Callable[[], Reading], reaches: Sequence[int]
) -> Reading | None:
    """The receiver's peak that just picks the relay, found by wetting and drying the ballast."""
    circuit = cast(Circuit, track.circuit)
    wet, reach = circuit.wet_ohm_km or track.figure(WET), max(_REACH_M / circuit.length_m, 0.1)

    def picks(ballast: float) -> bool:
        track.apply(replace(HARDEST_TO_CLEAR, ballast=ballast))
        return track.rails.shows_clear() == UP

    def level(ballast: float) -> Reading:
        track.apply(replace(HARDEST_TO_CLEAR, ballast=ballast))
        return read()

    high, low = None, None
    for ballast in (wet / (1 + times * reach) for times in reaches):
        try:
            track.apply(replace(HARDEST_TO_CLEAR, ballast=ballast))
        except NotTested:  # The track cannot be made so wet.
            break
        if not picks(ballast):
            low = ballast
            break
        high = ballast
    if low is None:
        return replace(level(high), bound="at-most") if high else None
    if high is None:
        high = wet * (1 + reach)
        if not picks(high):
            return None
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if picks(middle) else (middle, high)
    # On a short circuit the ballast hardly moves the level, so the step is taken in volts.
    too_weak, enough = level(low).value, level(high)
    step = Component.rectangular("step between ballasts", abs(enough.value - too_weak) / 2)
    return replace(enough, samples=((too_weak + enough.value) / 2,), budget=(*enough.budget, step))


def _over(clear: Reading, least: Reading, doubts: tuple[Component, ...]) -> Reading:
    share = 100 * clear.value / least.value
    shares = (*doubts, *relative_budget(clear), *relative_budget(least))
    budget = tuple(replace(part, u=part.u * share) for part in shares)
    return Reading((share - 100,), "%", budget, clear.instrument)
