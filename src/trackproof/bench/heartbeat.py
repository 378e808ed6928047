"""Does a job at intervals while the run waits, whether its clock is real or jumps."""

import threading
from collections.abc import Callable
from typing import Protocol, runtime_checkable

from trackproof.bench.clock import Clock

Job = Callable[[], None]


@runtime_checkable
class JumpingClock(Protocol):
    def every(self, seconds: float, job: Job) -> Job:
        """Break each jump to do `job` on time. Returns the call that stops this."""


def start_heartbeat(clock: Clock, seconds: float, job: Job) -> Job:
    """Returns the call that stops it. In real time it has a thread, so no wait can hold it up."""
    if isinstance(clock, JumpingClock):
        return clock.every(seconds, job)
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(seconds):
            job()

    threading.Thread(target=beat, name="heartbeat", daemon=True).start()
    return stopped.set
