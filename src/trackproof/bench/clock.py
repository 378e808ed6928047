"""All waiting goes through a clock, so that a virtual bench can jump."""

import time
from typing import Protocol

# On Windows only Ctrl-C ends a sleep. Ctrl-Break waits for it to end.
_LONGEST_SLEEP_S = 0.1


class Clock(Protocol):
    def now(self) -> float:
        """Seconds from any fixed moment."""

    def sleep(self, seconds: float) -> None: ...


class WallClock:
    def now(self) -> float:
        # time.monotonic() ticks only every 16 ms on Windows.
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        end = self.now() + seconds
        while (left := end - self.now()) > 0:
            time.sleep(min(left, _LONGEST_SLEEP_S))
