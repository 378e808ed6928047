"""Loopback servers for the virtual bench, all on one thread, so nothing happens at once."""

import json
import logging
import selectors
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from trackproof.bench.bench_file import MANUAL, BenchFile
from trackproof.virtual.dialects import dialect
from trackproof.virtual.dialects.instrument import VirtualInstrument
from trackproof.virtual.faults import Faults
from trackproof.virtual.operator import VirtualOperator
from trackproof.virtual.serial_line import SerialLine
from trackproof.virtual.stage import Stage
from trackproof.virtual.vxi11 import Vxi11Channel
from trackproof.virtual.world import World

SIMULATOR = "simulator"
_LONGEST_LINE = 4_000_000
_LONGEST_JUMP_S = 30 * 86400.0
_QUICKACK = getattr(socket, "TCP_QUICKACK", None)
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Connection:
    role: str
    socket: socket.socket | SerialLine
    vxi11: Vxi11Channel | None = None
    received: bytearray = field(default_factory=bytearray)
    unsent: bytearray = field(default_factory=bytearray)
    held: bytes = b""
    keeps_time: bool = False
    closed: bool = False


def _acknowledge(line: socket.socket | SerialLine) -> None:
    """PyVISA sends nothing more until a command is acknowledged, which would take 40 ms."""
    if _QUICKACK and isinstance(line, socket.socket):
        line.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)


class Server:
    def __init__(self, bench: BenchFile, make_world: Callable[[], World], seed: int) -> None:
        self.lock = threading.RLock()
        self.instruments: dict[str, VirtualInstrument] = {}
        self.faults = Faults(self.lock, self.instruments, seed)
        self._bench, self._make_world, self._seed = bench, make_world, seed
        self._set_stage()
        self._selector = selectors.DefaultSelector()
        self._waker, alarm = socket.socketpair()
        self._selector.register(alarm, selectors.EVENT_READ, None)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="virtual bench", daemon=True)
        self._timekeepers = 0
        self._unread: dict[str, bytes] = {}
        self._over_vxi11: set[str] = set()

    def _set_stage(self) -> None:
        """A fresh item under test, among instruments that are as they were left."""
        self.stage = Stage(self._make_world(), self._seed)
        self._began, self._wall_zero = self.stage.now, time.perf_counter() - self.stage.now
        self.operator = VirtualOperator(self._bench, self.stage)
        for role, entry in self._bench.instruments.items():
            if entry.driver != MANUAL:
                instrument = dialect(role, entry.driver)(role, entry, self.stage)
                if role in self.instruments:
                    instrument.inherit(self.instruments[role])
                self.instruments[role] = instrument

    def listen(self, role: str, port: int, *, vxi11: bool = False) -> int:
        listener = socket.create_server(("127.0.0.1", port))
        if vxi11:
            self._over_vxi11.add(role)
        listener.setblocking(False)
        self._selector.register(listener, selectors.EVENT_READ, role)
        return int(listener.getsockname()[1])

    def attach_serial_line(self, role: str) -> str:
        """Returns its VISA address."""
        line = SerialLine()
        self._selector.register(line, selectors.EVENT_READ, _Connection(role, line))
        return line.address

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._waker.close()
        if self._thread.is_alive():
            self._thread.join()
        for key in list(self._selector.get_map().values()):
            key.fileobj.close()  # type: ignore[union-attr]
        self._selector.close()
        self.operator.close()

    def _run(self) -> None:
        while not self._stopping.is_set():
            ready = self._selector.select()
            with self.lock:
                for key, events in ready:
                    self._attend(key, events)

    def settle(self) -> None:
        """Obey whatever the instruments have been sent, so that no jump in time overtakes it."""
        while ready := [
            (key, events)
            for key, events in self._selector.select(0)
            if events & selectors.EVENT_READ
            and getattr(key.data, "role", key.data) not in (SIMULATOR, None)
        ]:
            for key, events in ready:
                self._attend(key, events)

    def _attend(self, key: selectors.SelectorKey, events: int) -> None:
        if isinstance(key.data, str):
            self._accept(key.data, key.fileobj)  # type: ignore[arg-type]
        elif (connection := key.data) and not connection.closed:
            try:
                if events & selectors.EVENT_WRITE:
                    self._send(connection, b"")
                if events & selectors.EVENT_READ:
                    self._receive(connection)
            except BlockingIOError:
                pass
            except OSError:
                self._close(connection)
            except Exception:
                _log.exception("The virtual %s has failed", connection.role)
                self._close(connection, abruptly=True)

    def _accept(self, role: str, listener: socket.socket) -> None:
        try:
            accepted, _ = listener.accept()
        except OSError:
            return
        accepted.setblocking(False)
        accepted.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection = _Connection(role, accepted)
        if role in self._over_vxi11:
            connection.vxi11 = Vxi11Channel(partial(self._take, connection))
        self._selector.register(accepted, selectors.EVENT_READ, connection)

    def _close(self, connection: _Connection, *, abruptly: bool = False) -> None:
        # A serial line has no connection to lose: what was on its way is lost, and nobody is told.
        if connection.closed or isinstance(connection.socket, SerialLine):
            return
        connection.closed = True
        if connection.keeps_time:
            self._timekeepers -= 1
            self._wall_zero = time.perf_counter() - self.stage.now
        # On a VXI-11 link that is closed politely, pyvisa-py spins for a second or more.
        if abruptly or connection.vxi11:
            linger = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
            connection.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
        self._selector.unregister(connection.socket)
        connection.socket.close()

    def _receive(self, connection: _Connection) -> None:
        data = connection.socket.recv(65536)
        if not data or len(connection.received) > _LONGEST_LINE:
            self._close(connection)
        elif connection.vxi11:
            if (replies := connection.vxi11.receive(data)) and not connection.closed:
                self._send(connection, replies)
        elif not self._take(connection, data) and not connection.closed:
            _acknowledge(connection.socket)

    def _take(self, connection: _Connection, data: bytes) -> bool:
        """Obey each whole line. True if the last was answered."""
        connection.received += data
        answered = False
        if b"\n" in data:
            *lines, connection.received = connection.received.split(b"\n")
            for line in lines:
                if not connection.closed and (message := line.decode("latin-1").strip()):
                    serve = self._simulate if connection.role == SIMULATOR else self._exchange
                    answered = serve(connection, message)
        return answered

    def _send(self, connection: _Connection, data: bytes) -> None:
        waiting = bool(connection.unsent)
        connection.unsent += data
        with suppress(BlockingIOError):
            del connection.unsent[: connection.socket.send(connection.unsent)]
        if waiting != bool(connection.unsent):
            events = selectors.EVENT_READ | selectors.EVENT_WRITE * bool(connection.unsent)
            self._selector.modify(connection.socket, events, connection)

    def _exchange(self, connection: _Connection, message: str) -> bool:
        role, faults = connection.role, self.faults
        instrument = self.instruments[role]
        fault = None
        if role not in faults.gone:
            fault = faults.draw(role, message, answered=instrument.will_answer(message))
        if fault == "trip":
            instrument.trip()
        elif fault == "gone":
            faults.remove(role)
        # A connection may break before the command arrives, or after it has been obeyed.
        if role in faults.gone or (fault == "drop" and faults.random.random() < 0.5):
            self._close(connection, abruptly=True)
            return False
        self._keep_pace()
        reply = instrument.answer(message)
        self._keep_pace()
        if fault == "drop":
            self._close(connection, abruptly=faults.random.random() < 0.5)
            return False
        if reply is not None and fault == "garbage":
            reply = faults.spoil(reply)
        whole = b"" if reply is None else reply + instrument.terminator
        cut = {"late": 0, "half": len(reply or b"") // 2}.get(fault or "", len(whole))
        if instrument.keeps_replies or isinstance(connection.socket, SerialLine):
            stale, self._unread[role] = self._unread.get(role, b""), whole[cut:]
        else:
            stale, connection.held = connection.held, whole[cut:]
        sent = stale + whole[:cut]
        if connection.vxi11:
            connection.vxi11.output += sent
        elif sent:
            self._send(connection, sent)
        return bool(sent)

    def _keep_pace(self) -> None:
        """With nobody keeping time, the bench follows the wall clock."""
        if not self._timekeepers:
            behind = time.perf_counter() - self._wall_zero - self.stage.now
            if behind > 0:
                self.stage.advance(behind)
            elif behind < -0.02:
                self._stopping.wait(-behind)

    def _simulate(self, connection: _Connection, message: str) -> bool:
        """One JSON object each way. The reply has the time, and the operator's answer if any."""
        self.settle()
        try:
            request = json.loads(message)
            seconds, key = float(request.get("sleep", 0)), request.get("key")
        except (ValueError, TypeError, AttributeError):
            seconds = -1
        if not 0 <= seconds <= _LONGEST_JUMP_S:
            self._send(connection, b'{"error": "this is the port of the clock and operator"}\n')
            return True
        if not connection.keeps_time:
            if not self._timekeepers and self.stage.now > self._began:
                self.operator.close()
                self._set_stage()
            connection.keeps_time = True
            self._timekeepers += 1
        self.stage.advance(seconds)
        answer = self._ask_operator(request) if key else None
        reply = json.dumps({"format": 1, "now": self.stage.now, "answer": answer})
        self._send(connection, reply.encode() + b"\n")
        return True

    def _ask_operator(self, request: dict[str, Any]) -> str | None:
        """The work is one jump in time. In real time a heartbeat would go on through it."""
        with ExitStack() as stack:
            for instrument in self.instruments.values() if request.get("heartbeat") else ():
                stack.enter_context(instrument.kept_awake())
            return self.operator.answer(request["key"], request["values"])
