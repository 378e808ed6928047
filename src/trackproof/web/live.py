"""The run in progress: a child `trackproof run`, and what its events have said so far.

All that a page shows is kept here, so closing or reloading the page loses nothing.
"""

import itertools
import json
import secrets
import subprocess
import sys
import tempfile
import threading
import time
import zlib
from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trackproof.errors import Exit, InputError
from trackproof.evidence.record import Correction, Measurement
from trackproof.inputs.photographs import Photo, refuse_too_many
from trackproof.web.order import Order
from trackproof.web.uploads import new_scratch

MOST_READINGS = 200
_DIED = "The run ended without warning, so nothing has switched the bench off."
# One series for every run, so that a page left open from the last run is simply behind.
_numbers = itertools.count(1)

# Apart from the server's console, so that it outlives the server and makes the bench safe.
if sys.platform == "win32":
    _APART: dict[str, Any] = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:
    _APART: dict[str, Any] = {"start_new_session": True}


@dataclass(frozen=True)
class Question:
    key: str
    """Names this one asking, in this one run."""
    number: int
    request: dict[str, Any]


@dataclass(frozen=True)
class Diagram:
    svg: str
    marks: list[str]

    @property
    def key(self) -> int:
        return zlib.crc32(self.svg.encode())


@dataclass(frozen=True)
class Foreseen:
    """What is known before the run says anything."""

    simulated: bool
    questions: int = 0
    technician_s: float = 0.0
    scratch: tempfile.TemporaryDirectory[str] | None = None
    """Holds files that the run needs. It is deleted when the run ends."""


class LiveRun:
    def __init__(self, order: Order, root: Path, foreseen: Foreseen) -> None:
        assert order.options.out
        self.order, self.folder, self.simulated = order, order.options.out, foreseen.simulated
        self.key, self.number = secrets.token_hex(8), next(_numbers)
        self.step: dict[str, Any] = {}
        self.question: Question | None = None
        self.diagram: Diagram | None = None
        self.readings: deque[tuple[int, Measurement]] = deque(maxlen=MOST_READINGS)
        self.tally: Counter[str] = Counter()
        self.traced: Measurement | None = None
        self.corrected_at = 0
        """The number of the last change to a reading that had already been shown."""
        self.photographs_sent = self.photographs_kept = 0
        self.notices: list[str] = []
        self.alarm = self.error = ""
        self.running, self.stopping, self.begun, self.ended = True, False, False, False
        self.lock = threading.RLock()
        self._stepped = time.monotonic()
        self._scratch = foreseen.scratch or new_scratch()
        self._foreseen, self._answered = foreseen, 0
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed when the child ends)
        self._child = subprocess.Popen(
            [sys.executable, "-X", "utf8", "-P", "-m", "trackproof", "run", *order.arguments()],
            cwd=root,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            **_APART,
        )
        self._follower = threading.Thread(target=self._follow, name="events", daemon=True)
        self._follower.start()

    @property
    def scratch(self) -> Path:
        """For a file that is dropped in. The run keeps its own copy."""
        return Path(self._scratch.name)

    @property
    def left_s(self) -> float | None:
        if (left := self.step.get("left_s")) is None:
            return None
        # A step that overruns, or waits for an answer, does not eat into those to come.
        spent = min(time.monotonic() - self._stepped, self.step["own_s"])
        # By hand, the technician sets the pace.
        return float(max(left - spent, self._foreseen.technician_s * (1 - self.share), 0))

    @property
    def share(self) -> float:
        """How much is done: of the questions where they take the longer, or else of the steps."""
        foreseen, by_steps = self._foreseen, float(self.step.get("share", 0))
        whole_s = (self.step.get("left_s") or 0) / (1 - by_steps)
        by_hand = foreseen.questions and foreseen.technician_s > whole_s
        return min(self._answered / foreseen.questions, 1) if by_hand else by_steps

    def asking(self, key: str) -> Question:
        if not (question := self.question) or question.key != key:
            raise InputError("that question has already been answered, perhaps in another tab")
        return question

    def answer(self, key: str, typed: str) -> None:
        with self.lock:
            self._send({"answer": typed, "to": self.asking(key).number})
            self.question, self.notices = None, []
            self._changed()

    def photograph(self, photo: Photo) -> None:
        with self.lock:
            if self.ended or not self.running:
                raise InputError("the run has ended", cure="Add it on the Result page.")
            refuse_too_many(self.photographs_sent + 1)
            self._send({"photograph": str(photo.path), "caption": photo.caption})
            self.photographs_sent += 1
            self._changed()

    def stop(self) -> None:
        with self.lock:
            self._send({"stop": True})
            self.stopping = True
            self._changed()

    def acknowledge(self) -> None:
        with self.lock:
            self.alarm = ""
            self._changed()

    def abandon(self) -> None:
        """Tell the run that nobody is watching, and wait until it has ended."""
        assert self._child.stdin
        with self.lock, suppress(OSError):
            self._child.stdin.close()
        self._follower.join()

    def _send(self, command: dict[str, Any]) -> None:
        assert self._child.stdin
        with suppress(OSError, ValueError):  # it has just ended, and the follower will say so
            self._child.stdin.write(json.dumps(command).encode() + b"\n")
            self._child.stdin.flush()

    def _changed(self) -> None:
        self.number = next(_numbers)

    def _follow(self) -> None:
        assert self._child.stdout
        with self._child, self._errors, self._scratch:
            for line in self._child.stdout:
                # A plan that prints as it is loaded can get a line in before the events begin.
                with suppress(ValueError, TypeError, KeyError), self.lock:
                    self._take(**json.loads(line))
            status = self._child.wait()
            self._errors.seek(0)
            said = self._errors.read().decode(errors="replace").replace("\r\n", "\n")
        with self.lock:
            self.error = said.partition("Error: ")[2].strip()
            # On Windows a killed process has the status 1, like a non-compliant run.
            if not self.ended and (status not in set(Exit) or not self.error):
                self.alarm = self.alarm or _DIED
            if self.photographs_sent > self.photographs_kept:
                self.error += "\nThe last photograph came too late for the run. Add it again."
            self.running, self.question = False, None
            self._changed()

    def _take(self, number: int, kind: str, data: dict[str, Any]) -> None:
        self._changed()
        match kind:
            case "sitting":
                self.begun, self.simulated = True, self.simulated or data["simulated"]
            case "step":
                self.step, self._stepped = data, time.monotonic()
            case "reading":
                self.readings.append((self.number, reading := Measurement.model_validate(data)))
                self.tally[reading.verdict or ""] += 1
                self.traced = reading if reading.trace else self.traced
            case "correction":
                self._correct(Correction.model_validate(data))
            case "photograph":
                self.photographs_kept += 1
            case "request":
                self.question = Question(f"{self.key}-{number}", number, data)
                self.diagram = Diagram(svg, data["marks"]) if (svg := data.get("diagram")) else None
            case "answered":
                self.question, self._answered = None, self._answered + 1
            case "notice":
                self.notices = [*self.notices[-2:], data["text"]]
            case "alarm":
                self.alarm = data["reason"]
            case "end":
                self.ended = True

    def _correct(self, made: Correction) -> None:
        self.corrected_at = self.number
        for index, (number, reading) in enumerate(self.readings):
            if reading == made.before:
                del self.readings[index]
                if made.after:
                    self.readings.insert(index, (number, made.after))
                break
        self.tally[made.before.verdict or ""] -= 1
        self.tally[made.after.verdict or "" if made.after else ""] += 1
        self.tally = +self.tally
