"""The distortion margin: the stated factor, against the least that the receiver refuses."""

import math
from collections.abc import Callable
from dataclasses import replace

from trackproof import Component, Measure, NotTested, Reading

from .circuits import DOWN
from .playback import Change, Player, players
from .track import Track

MARGIN = "distortion margin"
Distortion = Callable[[float], Change]
DISTORTIONS: tuple[Distortion, ...] = (
    lambda by: Change(f"high segment {by:g} times lower", high=1 / by),
    lambda by: Change(f"low segment {by:g} times lower", low=1 / by),
    lambda by: Change(f"low segment {by:g} times taller", low=by),
    lambda by: Change(f"high segment {by:g} times narrower", high_width=1 / by),
    lambda by: Change(f"high segment {by:g} times wider", high_width=by),
    lambda by: Change(f"low segment {by:g} times narrower", low_width=1 / by),
    lambda by: Change(f"low segment {by:g} times wider", low_width=by),
)
_REACH = 1.2
"""The margin is sought between this much less distortion than stated, and this much more."""
_HALVINGS, _FINE_SAMPLES = 4, 50
_SHAPE = Component.rectangular("shape of the recorded and played pulse", 0.06)


def check_distortions(track: Track, measure: Measure) -> None:
    stated = track.figure("distortion factor")
    if stated <= 1:
        raise NotTested("the enquiry's `distortion factor` must be more than 1")
    for player in players(track):
        margins = {each: _margin(player, each, stated) for each in DISTORTIONS}
        plain = [each for each, margin in margins.items() if margin.bound == "at-least"]
        if plain:
            which = "every one" if len(plain) == len(margins) else "every other"
            measure(MARGIN, margins[plain[0]], pulse=which)
        for distortion, margin in margins.items():
            change = distortion(stated)
            # Within the guard band, the relay's state hangs on the bench's own errors.
            decided = distortion in plain or (
                measure(MARGIN, margin, pulse=change.name).verdict in ("pass", "fail")
            )
            player.check_refused(measure, change, DOWN if decided else None)


def _margin(player: Player, distortion: Distortion, stated: float) -> Reading:
    def margin(by: float, *doubts: Component) -> Reading:
        share = 100 * stated / by
        budget = tuple(replace(part, u=part.u * share) for part in (_SHAPE, *doubts))
        return Reading((share - 100,), "%", budget, player.instrument)

    taken, refused = max(stated / _REACH, math.sqrt(stated)), stated * _REACH
    if player.refuses(distortion(taken)):
        return replace(margin(taken), bound="at-least")
    if not player.refuses(distortion(refused), _FINE_SAMPLES):
        return replace(margin(refused), bound="at-most")
    for _ in range(_HALVINGS):
        middle = math.sqrt(taken * refused)
        if player.refuses(distortion(middle), _FINE_SAMPLES):
            refused = middle
        else:
            taken = middle
    step = Component.rectangular("step between distortions", (refused / taken - 1) / 2)
    return margin(math.sqrt(taken * refused), step)
