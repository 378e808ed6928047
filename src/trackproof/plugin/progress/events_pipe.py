"""Joins a run to the program that started it: events go out, and answers and stop come in.

Each is one line of JSON, on standard output and standard input. An event is
`{"number": 7, "kind": "request", "data": {...}}`. An answer is `{"answer": "0.31", "to": 7}`, and
`{"stop": true}` is Ctrl-C. The end of the input also stops the run, since nobody is watching it.
`{"photograph": "plate.jpg", "caption": "The plate"}` adds a file that the sender has checked.
"""

import json
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from pydantic_core import to_json

from trackproof.bench import interrupts
from trackproof.bench.operator.replies import checked, declined, doubt
from trackproof.bench.operator.request import Request
from trackproof.errors import NotTested, TrackproofError
from trackproof.evidence.run_folder import RunFolder
from trackproof.inputs.values import BadValue
from trackproof.plugin.progress.events import Event, Events
from trackproof.safe_text import one_line

# On Windows, a wait without a timeout cannot be interrupted.
_WAKE_S = 0.1


def _take_over(descriptor: int, flags: int) -> int:
    """A private copy of a standard stream, with the null device left in its place.

    A plan's own print() then cannot spoil an event. And on Windows, loading a library can hang
    for as long as another thread is reading standard input.
    """
    own, null = os.dup(descriptor), os.open(os.devnull, flags)
    os.dup2(null, descriptor)
    os.close(null)
    return own


def _interrupt() -> None:
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        # Only a signal to the main thread itself ends its sleep.
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)


class Pipe:
    """Follows the events, and is the operator."""

    def __init__(self, events: Events, diagram: Callable[[Collection[str]], str | None]) -> None:
        """`diagram` draws the set-up with a request's parts marked."""
        self._diagram = diagram
        sys.stdout.flush()
        self._in, self._out = _take_over(0, os.O_RDONLY), _take_over(1, os.O_WRONLY)
        self._events = events
        self._answers: queue.SimpleQueue[tuple[int, str]] = queue.SimpleQueue()
        self._photographs: queue.SimpleQueue[tuple[Path, str]] = queue.SimpleQueue()
        self._closed = threading.Event()
        self._folder: RunFolder | None = None
        events.followers.append(self._write)

    def listen(self) -> None:
        """Call this once interruptions are caught. An earlier stop waits in the pipe."""
        threading.Thread(target=self._read, name="answers", daemon=True).start()

    def keep_photographs(self, folder: RunFolder | None) -> None:
        """Journal those that have come. Only the main thread may, and only between entries."""
        self._folder = folder
        while folder and not self._photographs.empty():
            # A lost record ends the run at its next entry, and must not hinder making safe.
            with interrupts.held(), suppress(TrackproofError, OSError):
                folder.keep_photograph(*self._photographs.get())

    def tell(self, text: str) -> None:
        self._events.send("notice", {"text": text})

    def ask(self, request: Request) -> str:
        typed, problem, queried = "", "", None
        try:
            while True:
                shown = {**asdict(request), "typed": typed, "problem": problem}
                shown["diagram"] = self._diagram(request.marks)
                typed = self._answer_to(self._events.send("request", shown), request)
                if refusal := declined(request, typed):
                    raise refusal
                try:
                    answer = checked(request, typed, Path())
                except BadValue as error:
                    problem = f"{error.problem}. {error.cure}"
                    continue
                if (why := doubt(request, answer)) is None or float(answer) == queried:
                    return answer
                typed, queried = "", float(answer)
                problem = f"{why}. Look again; if it is right, type it again."
        finally:
            self._events.send("answered", {})

    def _answer_to(self, number: int, request: Request) -> str:
        while not self._closed.is_set():
            self.keep_photographs(self._folder)
            with suppress(queue.Empty):
                asked, typed = self._answers.get(timeout=_WAKE_S)
                if asked == number:
                    return typed
        raise NotTested(f"the web page had gone, and nobody saw this: {one_line(request.text)}")

    def _write(self, event: Event) -> None:
        line = memoryview(to_json(event, fallback=str) + b"\n")
        with interrupts.held(), suppress(OSError):
            while line:
                line = line[os.write(self._out, line) :]

    def _read(self) -> None:
        try:
            with suppress(OSError, ValueError), os.fdopen(self._in, "rb") as lines:
                for command in map(json.loads, lines):
                    if command.get("stop"):
                        _interrupt()
                    elif "photograph" in command:
                        self._photographs.put((Path(command["photograph"]), command["caption"]))
                    else:
                        self._answers.put((command["to"], command["answer"]))
        finally:
            _interrupt()
            self._closed.set()
