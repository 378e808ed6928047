"""Broken rails: where a track can be broken, and the check that each break is detected."""

import math
from collections.abc import Sequence

from trackproof import BrokenRail, Measure, Measurement, NotTested, Specification

from .break_search import Ballast, BreakSearch
from .circuits import Circuit, wet_to_dry
from .probes import RECEIVER
from .track import Track

_TRACTION_RAIL = "b"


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
    like: Measurement | None = None,
) -> dict[float, Measurement]:
    """Try the relay at the breaks on each ballast. Judge the margin where most leaks past.

    Returns the margins by ballast, the worst first. `like` is the worst margin of an earlier
    search, which is then measured again in the same way.
    """
    ballasts = ballasts or wet_to_dry(track.spec, circuit)
    every = breaks_on(track, circuit)
    breaks = breaks or every
    rail = [each for each in every if each.rail == breaks[0].rail]
    search = BreakSearch(track, measure, circuit, breaks, rail, like)
    search.at_each(ballasts)
    if track.rails.steps_ballast and len(ballasts) > 2:
        search.between_ballasts()
    if not track.probes.by_hand:
        track.probes.pulses(RECEIVER)  # A probe that fell off would have flattered every margin.
    by_level = sorted(search.levels, key=search.levels.__getitem__, reverse=True)
    return {at: search.margins[at] for at in by_level}


def likeliest_ballast(spec: Specification, circuit: Circuit) -> Ballast:
    """The catalogue's step at which most leaks round a break, for a usual receiver."""
    wanted = spec.figure("leakage for a broken rail") * circuit.length_m / 1000

    def distance(ballast: Ballast) -> float:
        return abs(
            math.log((spec.figure(ballast) if isinstance(ballast, str) else ballast) / wanted)
        )

    return min(wet_to_dry(spec, circuit), key=distance)


def broken_rail_seconds(spec: Specification, circuit: Circuit) -> float:
    return 60 + len(wet_to_dry(spec, circuit)) * (12 if circuit.rails == "single" else 32)
