"""How far a run has come, and how long it has to go."""

import time
from typing import Any

from trackproof.plugin.steps import Step


class Pace:
    def __init__(self, steps: list[Step], clock_jumps: bool) -> None:
        self._clock_jumps, self._started = clock_jumps, time.monotonic()
        self._total, self._count = sum(map(self._weight, steps)), len(steps)
        self._done, self._number = 0.0, 0

    def begin(self, step: Step) -> dict[str, Any]:
        """The data of this step's event. `left_s` is None until there is something to go by."""
        self._number += 1
        done, own = self._done, self._weight(step)
        self._done += own
        rate = 1.0
        if self._clock_jumps:
            rate = (time.monotonic() - self._started) / done if done else 0.0
        return {
            "place": self._number,
            "count": self._count,
            "share": done / self._total,
            "left_s": (self._total - done) * rate if rate else None,
            "own_s": own * rate,
            "requirement": step.requirement_id,
            "label": step.label,
            "procedure": step.procedure,
        }

    def add(self, repeated: list[Step]) -> None:
        self._total += sum(map(self._weight, repeated))
        self._count += len(repeated)

    def _weight(self, step: Step) -> float:
        # A clock that jumps passes a two hour soak as fast as a minute's measuring.
        return max(min(step.seconds, 120.0) if self._clock_jumps else step.seconds, 1.0)
