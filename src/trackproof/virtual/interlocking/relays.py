"""The parts that the circuits are built from."""

import math
from collections.abc import Callable

Energised = Callable[[str], bool]
"""Whether the relay of a track, by name, or of an input, by channel, is up."""


class Timer:
    """Runs while it is fed, and makes its contact when the time is up."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.done = False
        self.due = math.inf
        self._left = seconds

    def feed(self, fed: bool, now: float, *, reset: bool = True) -> bool:
        if fed:
            if not self.done and self.due == math.inf:
                self.due = now + self._left
            if now >= self.due:
                self.done, self.due, self._left = True, math.inf, 0.0
        else:
            if reset:
                self._left = self.seconds
            elif self.due != math.inf:
                self._left = self.due - now
            self.done, self.due = False, math.inf
        return self.done


class PassageStick:
    """Picks when a train has been on all its tracks at once and then leaves the first."""

    def __init__(self, tracks: list[str]) -> None:
        self._tracks = tracks
        self._armed = False

    def passed(self, energised: Energised, fed: bool) -> bool:
        if not (self._tracks and fed):
            self._armed = False
            return False
        first, *rest = (not energised(track) for track in self._tracks)
        if first:
            self._armed = all(rest)
            return False
        passed, self._armed = self._armed and all(rest), False
        return passed
