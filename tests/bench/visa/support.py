"""Stand-ins for an instrument: a script of replies, and a bare socket that misbehaves."""

import socket
import threading
from collections import deque
from contextlib import suppress
from copy import copy

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.visa import loader
from trackproof.bench.visa.port import Mishap
from trackproof.workspace import Workspace

LOOPBACK = "TCPIP0::127.0.0.1::{}::SOCKET"


class JumpingClock:
    def __init__(self):
        self.time = 0.0

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.time += seconds


def make_context(clock=None, workspace=None, transcript=None):
    lines = [] if transcript is None else transcript
    return Context(
        clock or JumpingClock(),
        None,
        lambda *line: lines.append(line),
        str,
        workspace or Workspace(),
    )


def make(role, driver, address, context=None, real=False, **entry):
    entry = InstrumentEntry(driver=driver, address=address, **entry)
    return loader.make_driver(role, entry, context or make_context(), real=real)


def block(data, digits=8):
    return f"#{digits}{len(data):0{digits}}".encode() + bytes(data)


class Script:
    """Stands in for the port, and knows nothing of any instrument but the replies it is given.

    A reply that is a list is given out in turn, the last for ever; None is silence. A query with
    no reply of its own gets back what was last sent under that header, as a setting would.
    One under `COMMAND then QUERY?` is given once, to the first such query after that command.
    """

    def __init__(self, replies):
        self.replies = {key.lstrip(":"): copy(reply) for key, reply in replies.items()}
        self.sent, self.terminators, self._settings = [], set(), {}
        self._output, self._last_command = b"", ""

    def __call__(self, address, library, timeout_s, baud):
        self._output = b""
        return self

    @property
    def commands(self):
        return [message for message in self.sent if "?" not in message]

    def send(self, message):
        line = message.decode().rstrip("\r\n")
        self.terminators.add(message.decode()[len(line) :])
        answers = []
        for part in (each.lstrip(":") for each in line.split(";")):
            self.sent.append(part)
            header, _, value = part.partition(" ")
            if (sequel := f"{self._last_command} then {part}") in self.replies:
                answers.append(self.replies[sequel].encode())
                self._last_command = ""
            elif part in self.replies:
                reply = self.replies[part]
                if isinstance(reply, list):
                    reply = reply.pop(0) if len(reply) > 1 else reply[0]
                if reply is None:
                    return
                answers.append(reply if isinstance(reply, bytes) else reply.encode())
            elif header.endswith("?"):
                answers.append(self._settings[header[:-1]].encode())
            else:
                self._settings[header], self._last_command = value, part
        if answers:
            self._output += b";".join(answers) + b"\n"

    def read_line(self):
        return self.read_exactly(self._output.find(b"\n") + 1 or 1)

    def read_exactly(self, count):
        if len(self._output) < count:
            raise Mishap("no answer")
        data, self._output = self._output[:count], self._output[count:]
        return data

    def has_unasked_input(self):
        return bool(self._output)

    def close(self):
        pass


def in_order(wanted, sent):
    rest = iter(sent)
    return all(each in rest for each in wanted)


class Peer:
    """A socket on loopback that answers each line as `answer` says. None drops the connection."""

    def __init__(self, answer):
        self.answer, self.heard, self.connections = answer, deque(), 0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = LOOPBACK.format(self._listener.getsockname()[1])
        self._open = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        while self._open:
            self.connection, _ = self._listener.accept()
            self.connections += 1
            with suppress(OSError), self.connection, self.connection.makefile("rb") as lines:
                for line in lines:
                    self.heard.append(line.decode().strip())
                    if (reply := self.answer(self.heard[-1])) is None:
                        break
                    self.connection.sendall(reply)

    def close(self):
        self._open = False
        with suppress(OSError, AttributeError):
            self.connection.shutdown(socket.SHUT_RDWR)
        socket.create_connection(self._listener.getsockname()).close()
        self._thread.join(5)
        self._listener.close()
