"""The spark gap margin: what two earthed masts on one rail carry past a train between them.

That leak is tallest with the train part-way along, where it is also least like a pulse. A receiver
may refuse it at one of the track's points, and yet hold on it between that point and the next.
"""

from dataclasses import replace

from trackproof import Component, EarthedMasts, Measure, Reading, Shunt

from .leak_margin import is_surely_over, leak_margin
from .leak_shape import BY_SHAPE, Leak, LeakPlayer, can_play_leaks
from .probes import RECEIVER
from .shunt import drop_level
from .track import Track

MARGIN = "spark gap margin"

_PLACE = "worst place not measured"
_CREST = Component.rectangular(_PLACE, 0.04)
"""How much taller the leak may be between two of five points."""
_MOST_TAKEN = 0.3
"""How much taller than at the feed end a leak may be, and still be taken for a pulse."""


def check_mast_leak(
    track: Track, measure: Measure, earthed: EarthedMasts, **conditions: float | str
) -> None:
    ohms = track.rails.shunt_from(track.least("drop shunt"))
    points = track.points[:1] if track.probes.by_hand else track.points
    leaks: list[Leak] = [(Shunt(ohms, point), earthed) for point in points]
    drop, own = drop_level(track), track.rails.shunt_tolerance().at(ohms)
    levels = [track.probes.level(*leak) for leak in leaks]

    def margin_of(level: Reading, at: int, doubt: Component) -> Reading:
        doubts = doubt, Component(own.name, own.u / ohms)
        return leak_margin(track, level, drop, Shunt(ohms, points[at]), doubts, unexplained=True)

    at = max(range(len(levels)), key=lambda each: levels[each].value)
    margin = margin_of(levels[at], at, _CREST)
    measured = not track.probes.by_hand and is_surely_over(margin, track.least(MARGIN))
    if not measured and can_play_leaks(track, leaks):
        level, at = _tallest_taken(track, leaks, at)
        margin, conditions, measured = margin_of(level, at, _CREST), conditions | BY_SHAPE, True
    if not measured:
        at, margin = 0, margin_of(levels[0], 0, Component(_PLACE, _MOST_TAKEN / 2))
    elif margin.value > track.least(MARGIN):
        # The tallest leak may be refused, and a mixture is taller than a true leak of its shape.
        margin = replace(margin, bound="at-least")
    if not track.probes.by_hand:
        track.probes.pulses(RECEIVER)  # A probe that fell off would have flattered the margin.
    position = track.rails.place_name(points[at])
    measure(
        MARGIN, margin, limit=None, claimed=None, position=position, shunt_ohm=ohms, **conditions
    )


def _tallest_taken(track: Track, leaks: list[Leak], crest: int) -> tuple[Reading, int]:
    """On either side of the tallest."""
    player = LeakPlayer(track)
    sides = leaks[: crest + 1], leaks[crest:][::-1]
    level, leak = max(map(player.tallest_taken, sides), key=lambda found: found[0].value)
    return level, leaks.index(leak)
