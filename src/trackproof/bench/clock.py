"""All waiting goes through a clock, so that a virtual bench can jump."""

import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """Seconds from any fixed moment."""

    def sleep(self, seconds: float) -> None: ...


class WallClock:
    def now(self) -> float:
        # time.monotonic() ticks only every 16 ms on Windows.
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))
