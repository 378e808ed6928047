"""One open VISA resource, moving bytes, with the traps of PyVISA's back ends kept inside."""

import contextlib
import select
import socket
from typing import Any

from trackproof.errors import BenchFault

_SOCKET_CHUNK = 1 << 20
# Within one VXI-11 read, pyvisa-py takes the whole time so far off the timeout at every piece.
_OTHER_CHUNK = 20 * 1024
# So that a port which babbles without end cannot hold a run for ever.
_LONGEST_LINE = 1 << 16
_REACH = "Check its power, its cable and its `address`, and close any other program that uses it."
_TERMINATOR = "Set the instrument's terminator to LF or CR+LF, and check its cable."
_SILENCE = f"{_REACH} Then check its terminator (LF or CR+LF) and baud rate, or raise `timeout_s`."


class Mishap(BenchFault):
    """An exchange went wrong, and may go right on a fresh connection."""

    def __init__(self, problem: str, cure: str = "") -> None:
        super().__init__(problem)
        self.cure = cure


def is_placeholder(address: str) -> bool:
    return "<" in address or ">" in address


class Port:
    """Every failure is a Mishap, whichever back end raised it."""

    def __init__(self, address: str, library: str, timeout_s: float, baud: int) -> None:
        import pyvisa  # slow to import, and a manual bench never needs it

        if is_placeholder(address):
            raise BenchFault(f"the address {address} is a placeholder")
        try:
            # PyVISA shares one manager a library. Closing it would close every instrument.
            manager = pyvisa.ResourceManager(library)
        except (OSError, ValueError, pyvisa.Error) as error:
            raise BenchFault(
                f"the VISA library '{library}' cannot be loaded ({error}). Install it, or set "
                "`visa_library: '@py'` in the bench file"
            ) from error
        self._timeout_s = timeout_s
        self._has_begun = False
        milliseconds = max(1, round(timeout_s * 1000))
        try:
            resource: Any = manager.open_resource(address, open_timeout=milliseconds)
        except Exception as error:  # pyvisa-py raises bare Exception and ValueError here
            raise Mishap(f"it cannot be opened ({error})", _REACH) from error
        self._resource = resource
        # Only pyvisa-py has sessions to look into; a vendor's VISA needs none of this help.
        sessions = getattr(self._resource.visalib, "sessions", {})
        self._session: Any = sessions.get(self._resource.session)
        interface = getattr(self._session, "interface", None)
        known = isinstance(interface, socket.socket) and hasattr(self._session, "_pending_buffer")
        self._socket: socket.socket | None = interface if known else None
        try:
            self._resource.timeout = milliseconds
            self._resource.read_termination = "\n"
            self._set_up(baud)
        except Exception as error:
            self.close()
            raise self._mishap(error) from error

    def _set_up(self, baud: int) -> None:
        from pyvisa import Error
        from pyvisa.constants import InterfaceType

        if self._socket:
            # pyvisa-py cannot set VI_ATTR_TCPIP_NODELAY; without it a write and a query take 42 ms.
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._session.max_recv_size = _SOCKET_CHUNK
        elif self._resource.interface_type == InterfaceType.asrl:
            self._resource.baud_rate = baud
        elif self._resource.resource_class == "INSTR":
            # Never on a socket, where it loops for ever once the peer has closed.
            with contextlib.suppress(Error, NotImplementedError):
                self._resource.clear()

    def has_unasked_input(self) -> bool:
        """True if more than empty lines, or the connection's end, has come unasked."""
        if not self._socket:
            return False
        buffer = self._session._pending_buffer
        try:
            if select.select([self._socket], [], [], 0)[0]:
                self._receive(self._socket)
        except OSError:
            return True
        if buffer.strip(b" \r\n"):
            return True
        buffer.clear()
        return False

    def send(self, message: bytes) -> None:
        self._has_begun = False
        try:
            if self._socket and len(message) > 1024:
                # pyvisa-py waits without a time limit for a full socket to take more.
                self._socket.settimeout(self._timeout_s)
                self._socket.sendall(message)
                self._socket.settimeout(None)
            else:
                self._resource.write_raw(message)
        except Exception as error:
            raise self._mishap(error) from error

    def read_line(self) -> bytes:
        self._has_begun = False
        try:
            self._await_input()
            if self._socket and (end := self._session._pending_buffer.find(b"\n") + 1):
                # It is all here, and PyVISA would take longer to hand it over than it took to come.
                whole = bytes(self._session._pending_buffer[:end])
                del self._session._pending_buffer[:end]
                return whole
            line: bytes = self._resource.read_bytes(_LONGEST_LINE, break_on_termchar=True)
        except Exception as error:
            raise self._mishap(error) from error
        return line

    def read_exactly(self, count: int) -> bytes:
        """With termination off: otherwise every 0x0A in a waveform ends a low-level read."""
        try:
            self._resource.read_termination = None
            self._await_input()
            chunk = _SOCKET_CHUNK if self._socket else _OTHER_CHUNK
            data: bytes = self._resource.read_bytes(count, chunk_size=chunk)
            self._resource.read_termination = "\n"
        except Exception as error:
            raise self._mishap(error) from error
        return data

    def _await_input(self) -> None:
        # pyvisa-py would spin until the timeout on a closed connection, then call it a timeout.
        if self._socket:
            if not self._session._pending_buffer:
                if not select.select([self._socket], [], [], self._timeout_s)[0]:
                    raise TimeoutError
                self._receive(self._socket)
            self._has_begun = True

    def _receive(self, connection: socket.socket) -> None:
        if not (data := connection.recv(4096)):
            raise ConnectionResetError
        self._session._pending_buffer += data

    def _mishap(self, error: Exception) -> Mishap:
        from pyvisa.constants import StatusCode

        if isinstance(error, ConnectionRefusedError):
            return Mishap("no answer: the connection was refused", _REACH)
        if isinstance(error, ConnectionError):
            return Mishap("the connection was dropped", _REACH)
        code = getattr(error, "error_code", None)
        if not isinstance(error, TimeoutError) and code != StatusCode.error_timeout:
            return Mishap(f"the link failed ({error})", _REACH)
        if self._has_begun:
            return Mishap("an answer began, but its terminator never came", _TERMINATOR)
        return Mishap(f"no answer within {self._timeout_s:g} s", _SILENCE)

    def close(self) -> None:
        with contextlib.suppress(Exception):  # a dead link may fail to close, in any way
            self._resource.close()
