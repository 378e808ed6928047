"""Finding a drop shunt on the rig, for a train that arrives gradually as well as at once.

A sudden change can upset a receiver for a moment. Its relay then drops, and stays down under a
shunt that would have held it up had it been eased in. The eased shunt is the lower, so it counts.
"""

from collections.abc import Sequence

from trackproof.bench.clock import Clock
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.changes import Change, Shunt
from trackproof.subjects.track_circuit.ladder import Laid
from trackproof.subjects.track_circuit.relay import DOWN, UP
from trackproof.subjects.track_circuit.rig.shunts import SHUNTS, search
from trackproof.subjects.track_circuit.track import TestTrack

Bracket = tuple[float | None, float | None]
"""None is off the rig's scale."""

_LONGEST_GAP_S = 0.5
_NEAR_LIMIT = 1.5
"""Below this multiple of the limit, the search ends on the rig's finest step."""


class DropShunts:
    def __init__(self, track: TestTrack, clock: Clock, spec: Specification) -> None:
        self._track, self._clock, self._spec = track, clock, spec
        self._last: dict[Laid | None, float | None] = {}
        """On each track, the answer from which the next search sets out."""
        self._ease_from: float | None = None
        """Once easing has been seen to matter: a shunt is reached from this multiple of itself."""

    def find(self, percent: float, *also: Change) -> Bracket:
        """The largest shunt that keeps the relay down, and the next above it.

        Each step lands at once and takes one look, and only the answer is eased in and watched.
        If the relay holds or bobs under that, the search is repeated with every step watched, and
        the shunt is then lowered step by step.
        """
        track, relay = self._track, self._track.relay

        def down(ohms: float, watch_s: float = 0.0) -> bool:
            relay.require_up()
            with track.applied(Shunt(ohms, percent), *also):
                relay.settle()
                seen = relay.watch(DOWN, watch_s) == DOWN if watch_s else not relay.is_up()
            if not seen:
                self._clock.sleep(_LONGEST_GAP_S)  # so that the next lands after a whole pulse
            return seen

        below, above = search(down, self._last.get(track.laid))
        self._last[track.laid] = below
        if below is None:
            return below, above
        start, missed = Shunt(above or below, percent), below
        if self._lowered(start, [below], *also)[0] is None:
            _, held = search(lambda ohms: ohms < missed and down(ohms, relay.dwell_s))
            if held and held < missed:
                start = Shunt(held, percent)
            steps = [ohms for ohms in reversed(SHUNTS) if ohms < min(start.ohms, missed)]
            below, above = self._lowered(start, steps, *also)
            self._ease_from = max(self._ease_from or 1, start.ohms / (below or start.ohms))
        if below and above and below < _NEAR_LIMIT * (self._spec.limit("drop shunt").lower or 0):
            middle = track.shunt_from((below + above) / 2)
            if middle < above:
                dropped = self._lowered(start, [middle], *also)[0]
                return (middle, above) if dropped else (below, middle)
        return below, above

    def eased_in(self, *changes: Change) -> str | None:
        """What the relay does under a shunt. None if there is none, or it may land at once."""
        shunt = next((each for each in changes if isinstance(each, Shunt)), None)
        if not (shunt and self._ease_from):
            return None
        ohms = min(self._track.shunt_from(shunt.ohms * self._ease_from), SHUNTS[-1])
        others = (each for each in changes if each != shunt)
        return DOWN if self._lowered(Shunt(ohms, shunt.percent), [shunt.ohms], *others)[0] else UP

    def _lowered(self, start: Shunt, steps: Sequence[float], *also: Change) -> Bracket:
        """Without lifting the shunt: the first step that drops the relay, and the one before."""
        track, relay = self._track, self._track.relay
        relay.require_up()
        with track.applied(start, *also):
            relay.settle()
            if not relay.is_up():
                self._clock.sleep(relay.dwell_s)  # It may pick again, once the upset has passed.
            held = start.ohms
            for ohms in steps:
                track.put_on(Shunt(ohms, start.percent))
                if relay.drops() == DOWN:
                    return ohms, held
                held = ohms
        return None, held
