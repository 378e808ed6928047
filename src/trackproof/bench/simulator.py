"""The clock and the operator of a virtual bench, reached over loopback."""

import json
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from trackproof.bench import interrupts
from trackproof.bench.heartbeat import Job
from trackproof.bench.operator.request import Request
from trackproof.errors import BenchFault, InputError, NotTested

_LOOPBACK = re.compile(r"TCPIP\d*::(?:127\.0\.0\.1|localhost)::(\d{1,5})::SOCKET", re.IGNORECASE)
_GREETING_S, _PATIENCE_S = 20.0, 300.0


def loopback_port(address: str, role: str) -> int:
    found = _LOOPBACK.fullmatch(address.strip())
    if not found or int(found[1]) > 65535:
        raise InputError(
            f"the virtual {role} cannot be at '{address}': a virtual bench stays on this computer",
            cure="In the bench file, give it an address like TCPIP0::127.0.0.1::15025::SOCKET.",
        )
    return int(found[1])


@dataclass(eq=False)
class _Beat:
    job: Job
    period_s: float
    due_s: float


class Simulator:
    """While one is connected, the bench's time moves only by its sleeps and by commands."""

    def __init__(self, address: str) -> None:
        port = loopback_port(address, "simulator")
        self._time = 0.0
        self._beats: list[_Beat] = []
        self._socket = socket.socket()
        self._replies = self._socket.makefile("rb")
        try:
            self._socket.settimeout(_GREETING_S)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._socket.connect(("127.0.0.1", port))
            self._exchange({})
        except (OSError, BenchFault):
            self.close()
            raise InputError(
                f"no virtual bench answers at {address}",
                cure="Start `trackproof bench serve` in another terminal, or use --bench virtual.",
            ) from None
        self._socket.settimeout(_PATIENCE_S)

    def _exchange(self, request: dict[str, Any]) -> str | None:
        with interrupts.held():
            try:
                self._socket.sendall(json.dumps(request).encode() + b"\n")
                reply = json.loads(self._replies.readline(1_000_000))
                self._time, answer = float(reply["now"]), reply["answer"]
            except (OSError, ValueError, KeyError, TypeError):
                # Closed for good, so that a late reply cannot answer the next request.
                self.close()
                raise BenchFault("the virtual bench has stopped answering") from None
        return None if answer is None else str(answer)

    def now(self) -> float:
        """The last time known once the bench has gone, so that the record can still be closed."""
        with suppress(BenchFault):
            self._exchange({})
        return self._time

    def sleep(self, seconds: float) -> None:
        left = max(float(seconds), 0.0)
        while True:
            step = min([left, *(max(beat.due_s - self._time, 0.0) for beat in self._beats)])
            self._exchange({"sleep": step})
            self._beat()
            if (left := left - step) <= 0:
                return

    def every(self, seconds: float, job: Job) -> Job:
        self._beats.append(beat := _Beat(job, seconds, self.now() + seconds))
        return lambda: self._beats.remove(beat)

    def _beat(self) -> None:
        for beat in self._beats:
            if self._time >= beat.due_s - 1e-6:
                beat.due_s = self._time + beat.period_s
                beat.job()

    def ask(self, request: Request) -> str:
        asking = {"key": request.key, "values": dict(request.values)}
        answer = self._exchange(asking | {"heartbeat": bool(self._beats)})
        self._beat()
        if answer is None:
            raise NotTested(f"the virtual operator cannot do this: {request.text}")
        return answer

    def tell(self, text: str) -> None:
        """Nobody is listening."""

    def close(self) -> None:
        self._replies.close()
        self._socket.close()
