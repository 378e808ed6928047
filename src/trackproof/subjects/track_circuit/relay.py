"""Watching a track relay. Each kind of track has its own way to look."""

from abc import ABC, abstractmethod
from typing import Literal

from trackproof.bench.clock import Clock
from trackproof.errors import NotTested
from trackproof.subjects.specification import Specification

UP, DOWN, UNSTEADY = "up", "down", "unsteady"
Whose = Literal["this", "neighbour"]
_FIRST_LOOK = 0.8


class RelayNotUp(NotTested):
    """The relay was to be up before a test, and was not."""


class Relay(ABC):
    by_eye: bool
    instrument: str
    """What a reading of its state is put down to."""

    def __init__(self, clock: Clock, spec: Specification) -> None:
        self._clock, self._spec = clock, spec
        self._slowest_pickup_s = 0.0
        self._last_seen_down = False

    @abstractmethod
    def _look(self, whose: Whose) -> bool:
        """True if it is up now."""

    @abstractmethod
    def start_watch(self) -> None:
        """From now on, any movement of this circuit's relay is noticed."""

    @abstractmethod
    def since_watch(self, expected: str) -> str:
        """`expected` if it has been so ever since; else what it did instead."""

    @property
    def dwell_s(self) -> float:
        """Long enough for this relay to pick, if a stimulus is going to pick it."""
        slowest = self._slowest_pickup_s + self._spec.figure("steady time")
        return max(self._spec.figure("stimulus dwell"), slowest)

    def is_up(self, whose: Whose = "this") -> bool:
        up = self._look(whose)
        if whose == "this":
            self._last_seen_down = not up
        return up

    def settle(self) -> None:
        self._clock.sleep(self._spec.figure("settling time"))

    def picks(self, whose: Whose = "this") -> bool:
        """Wait for it to be up. False if it never is."""
        settling_s = max(self._spec.figure("settling time"), 0.1)
        # Most pick a little within the settling time. A person is asked to look less often.
        waited, step = 0.0, settling_s if self.by_eye else _FIRST_LOOK * settling_s
        worth_a_look = not self._last_seen_down or whose != "this"
        while not (worth_a_look and self.is_up(whose)):
            if waited >= self._spec.figure("longest wait for pick-up"):
                return False
            self._clock.sleep(step)
            waited, worth_a_look = waited + step, True
            step = settling_s - waited if waited < settling_s else settling_s
        self._slowest_pickup_s = max(self._slowest_pickup_s, waited)
        return True

    def require_up(self) -> None:
        if not self.picks():
            raise RelayNotUp("the relay is not up on clear track")

    def watch(self, expected: str, seconds: float, whose: Whose = "this") -> str:
        """`expected` if it is so at every look; else what it is instead."""
        end = self._clock.now() + seconds
        while self.is_up(whose) == (expected == UP):
            if self._clock.now() >= end:
                return expected
            self._clock.sleep(self._between_looks_s(seconds, whose))
        return DOWN if expected == UP else UP

    def drops(self, within_s: float | None = None, for_s: float | None = None) -> str:
        """DOWN if it is down in time and stays so."""
        self._clock.sleep(within_s or self._spec.figure("settling time"))
        return self.watch(DOWN, for_s or self._spec.figure("steady time"))

    def _between_looks_s(self, seconds: float, whose: Whose) -> float:
        return 0.05
