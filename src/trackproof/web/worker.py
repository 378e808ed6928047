"""Does slow work, such as typesetting and signing, in other processes.

So the server always answers Stop at once, and gives the memory back when it falls idle.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import ParamSpec, TypeVar

from trackproof.errors import TrackproofError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
IDLE_S = 90.0
_MOST_AT_ONCE = 3


def _settle_in(root: Path) -> None:
    os.chdir(root)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


class Worker:
    def __init__(self, root: Path) -> None:
        self._root, self._lock, self._busy = root, threading.Lock(), 0
        self._pool: ProcessPoolExecutor | None = None
        self._timer: threading.Timer | None = None

    def call(
        self,
        job: Callable[Arguments, Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """The job's result, or its error. It runs with the workspace as its current folder."""
        with self._lock:
            self._busy += 1
            pool = self._pool = self._pool or ProcessPoolExecutor(
                _MOST_AT_ONCE, multiprocessing.get_context("spawn"), _settle_in, (self._root,)
            )
        try:
            return pool.submit(job, *args, **kwargs).result()
        except BrokenProcessPool:
            self._pool = None
            raise TrackproofError("the work ended before it was done. Try again.") from None
        finally:
            with self._lock:
                self._busy -= 1
                if self._timer:
                    self._timer.cancel()
                self._timer = threading.Timer(IDLE_S, self.close)
                self._timer.daemon = True
                self._timer.start()

    def close(self) -> None:
        with self._lock:
            pool = None if self._busy else self._pool
            if pool:
                self._pool = None
        if pool:
            pool.shutdown()
