"""The conversation with one instrument. A reply that is in any doubt never answers a query.

After any mishap the connection is thrown away. The next exchange opens a fresh one, and goes
ahead only once the same instrument has identified itself on it.
"""

import hashlib
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from trackproof.bench import interrupts
from trackproof.bench.context import Context
from trackproof.bench.heartbeat import Job, start_heartbeat
from trackproof.bench.visa.port import Mishap, Port
from trackproof.errors import BenchFault

T = TypeVar("T")
Parse = Callable[[str], T]
"""Turns a reply into its value, or raises ValueError if it is not an answer to the query."""

# The pause before each further attempt: a glitch needs none, a busy instrument a moment.
_RETRY_PAUSES_S = (0.0, 1.0, 3.0)
ATTEMPTS = len(_RETRY_PAUSES_S) + 1
_LONGEST_SHOWN = 2000
_MOST_EMPTY_LINES = 32


@dataclass(frozen=True)
class Line:
    """How to reach an instrument and recognise its identity."""

    address: str
    timeout_s: float
    identity_query: str
    is_identity: Callable[[str], bool]
    termination: str = "\n"
    baud: int = 9600


def _summary(data: bytes) -> str:
    return f"<{len(data)} bytes, SHA-256 {hashlib.sha256(data).hexdigest()}>"


def _shown(data: bytes) -> str:
    """One line of plain ASCII, however wild the bytes."""
    text = data[:_LONGEST_SHOWN].decode("latin-1")
    if not (text.isascii() and text.isprintable()):
        text = text.encode("unicode_escape").decode("ascii")
    return text if len(data) <= _LONGEST_SHOWN else f"{text[:80]}... {_summary(data)}"


class Link:
    def __init__(self, role: str, line: Line, context: Context) -> None:
        self._role, self._line, self._context = role, line, context
        self._port: Port | None = None
        self._identity: bytes | None = None
        self._write_unproved = False
        self._turn = threading.RLock()  # a heartbeat may come from another thread
        self._heard_lately = False
        self._stop_heartbeat: Job | None = None

    def keep_alive(self, query: str, parse: Parse[object], every_s: float) -> None:
        """Ask this whenever a whole period has gone by in silence, so that two never do."""

        def beat() -> None:
            with self._turn:
                if self._stop_heartbeat and not (self._heard_lately or self._write_unproved):
                    # Twice at most, and with no pause. If it is gone, the next step will say so.
                    for _ in range(2):
                        with suppress(BenchFault):
                            self.ask(query, parse)
                            break
                else:
                    self._heard_lately = False

        if not self._stop_heartbeat:
            self._stop_heartbeat = start_heartbeat(self._context.clock, every_s, beat)

    def stop_keeping_alive(self) -> None:
        with self._turn:
            stop, self._stop_heartbeat = self._stop_heartbeat, None
        if stop:
            stop()

    def identity(self) -> str:
        """The reply by which the instrument is known, checked afresh."""
        self.close()
        self.repeat(lambda: self._exchange(None, lambda port: None))
        return _shown(self._identity or b"")

    def repeat(self, steps: Callable[[], T]) -> T:
        """Do `steps`, from the start again after a mishap. They must be safe to do twice."""
        pauses = iter(_RETRY_PAUSES_S)
        while True:
            try:
                return steps()
            except Mishap as mishap:
                if (pause := next(pauses, None)) is None:
                    problem = f"{mishap} ({ATTEMPTS} attempts). {mishap.cure}"
                    raise BenchFault(problem.rstrip()) from mishap
            if pause:
                self._context.clock.sleep(pause)

    def query(self, command: str, parse: Parse[T]) -> T:
        """Ask, again if need be. Not for a register that reading clears."""
        return self.inquire(lambda: self.ask(command, parse))

    def inquire(self, queries: Callable[[], T]) -> T:
        # An earlier write may be lost with the connection, and only its sender can repeat it.
        return queries() if self._write_unproved else self.repeat(queries)

    def write(self, command: str) -> None:
        """Send once. Nothing shows that it arrived until a later query is answered."""
        self._exchange(command, lambda port: None)
        self._write_unproved = True

    def ask(self, command: str, parse: Parse[T]) -> T:
        """Ask once, and raise Mishap unless a sound answer comes."""

        def answer(port: Port) -> T:
            reply = self._read(port)
            if reply == self._identity:  # left over from an opening that timed out
                reply = self._read(port)
            text = reply.decode("latin-1")
            try:
                if not (text.isascii() and text.isprintable()):
                    raise ValueError("it is not text")
                return parse(text)
            except ValueError as error:
                raise Mishap(f"the answer '{_shown(reply)[:120]}' is wrong: {error}") from error

        return self._exchange(command, answer)

    def judge(self, command: str, replies: Sequence[str], parse: Callable[[Sequence[str]], T]) -> T:
        """Parse replies that are already in, with the same care as `ask`."""
        try:
            return parse(replies)
        except ValueError as error:
            self.close()
            problem = f"the answer '{';'.join(replies)[:120]}' is wrong: {error}"
            self._note("!", problem)
            raise Mishap(f"{self._role}, at {command[:60]}: {problem}") from error

    def ask_block(self, command: str, size: int) -> bytes:
        """Ask once for a definite-length block, which must hold exactly `size` bytes."""

        def answer(port: Port) -> bytes:
            start = port.read_exactly(2)
            if start[:1] != b"#" or start[1:] not in b"123456789":
                raise Mishap(f"the answer '{_shown(start)}...' is not a block")
            digits = port.read_exactly(int(start[1:]))
            if not digits.isdigit() or int(digits) != size:
                raise Mishap(f"the block has {_shown(digits)} bytes where {size} were due")
            data = port.read_exactly(size)
            if port.read_line() not in (b"\n", b"\r\n"):
                raise Mishap("the block does not end where its header says")
            self._note("<", _summary(data))
            return data

        return self._exchange(command, answer)

    def close(self) -> None:
        with self._turn:
            port, self._port, self._write_unproved = self._port, None, False
            if port:
                port.close()

    def _exchange(self, command: str | None, answer: Callable[[Port], T]) -> T:
        if command is not None and not (command.isascii() and command.isprintable()):
            raise ValueError(f"{command!r} is not one line of SCPI")
        with interrupts.held(), self._turn:
            try:
                port = self._port_in_step()
                if command is not None:
                    self._send(port, command)
                result = answer(port)
            except Mishap as mishap:
                self.close()
                self._note("!", str(mishap))
                about = f", at {command[:60]}" if command else ""
                raise Mishap(f"{self._role}{about}: {mishap}", mishap.cure) from mishap
            except BaseException:
                self.close()
                raise
            self._write_unproved, self._heard_lately = False, True
            return result

    def _port_in_step(self) -> Port:
        if self._port and self._port.has_unasked_input():
            problem = "the connection was dropped, or a reply came that nobody asked for"
            if self._write_unproved:
                raise Mishap(problem)
            self._note("!", problem)
            self.close()
        if not self._port:
            line = self._line
            self._port = Port(line.address, self._context.visa_library, line.timeout_s, line.baud)
            # Twice, since one reply could itself be stale, or cut short.
            first, second = self._identify(self._port), self._identify(self._port)
            if first != second:
                raise Mishap("it gave two different identities")
            if second != (self._identity or second):
                raise Mishap(f"another instrument now answers: {_shown(second)}")
            self._identity = second
        return self._port

    def _identify(self, port: Port) -> bytes:
        """Replies can outlive a connection, so read past whatever comes before the identity."""
        self._send(port, self._line.identity_query)
        deadline = time.monotonic() + self._line.timeout_s
        reply = self._read(port)
        while True:
            text = reply.decode("latin-1")
            if text.isascii() and text.isprintable() and self._line.is_identity(text):
                return reply
            stranger = Mishap(
                f"'{_shown(reply)[:120]}' is not the identity of this model",
                "Check its `address`, its `driver` and, on a serial port, its baud rate.",
            )
            if time.monotonic() > deadline:
                raise stranger
            try:
                reply = self._read(port)
            except Mishap as silence:
                raise stranger from silence

    def _send(self, port: Port, command: str) -> None:
        message = command.encode("ascii")
        self._note(">", _shown(message))
        port.send(message + self._line.termination.encode("ascii"))

    def _read(self, port: Port) -> bytes:
        # Some controllers answer a command with a bare line feed, which is no reply to anything.
        for _ in range(_MOST_EMPTY_LINES):
            if reply := port.read_line().strip(b" \r\n"):
                self._note("<", _shown(reply))
                return reply
        raise Mishap("it sends nothing but empty lines")

    def _note(self, mark: str, text: str) -> None:
        self._context.transcribe(self._role, mark, text)
