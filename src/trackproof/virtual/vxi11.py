"""The core channel of VXI-11, for one client of one virtual instrument. There is no portmapper."""

import struct
from collections.abc import Callable

_CREATE_LINK, _WRITE, _READ, _CLEAR, _DESTROY_LINK = 10, 11, 12, 15, 23
_NOT_SUPPORTED, _TIMEOUT = 8, 15
_STOP_AT_CHARACTER = 128
_COUNT_REACHED, _CHARACTER_SEEN, _MESSAGE_ENDED = 1, 2, 4
_LAST_FRAGMENT = 1 << 31
LARGEST_PIECE = 4096


def _words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


class Vxi11Channel:
    def __init__(self, obey: Callable[[bytes], object]) -> None:
        """`obey` takes what the client writes, and leaves any reply in `output`."""
        self.output = bytearray()
        self._obey = obey
        self._received, self._call = bytearray(), bytearray()

    def receive(self, data: bytes) -> bytes:
        """Take bytes from the socket, and give those that go back."""
        self._received += data
        replies = b""
        while len(self._received) >= 4:
            (mark,) = struct.unpack_from(">I", self._received)
            if len(self._received) < (end := 4 + (mark & ~_LAST_FRAGMENT)):
                break
            self._call += self._received[4:end]
            del self._received[:end]
            if mark & _LAST_FRAGMENT:
                call, self._call = bytes(self._call), bytearray()
                reply = self._answer(call)
                replies += _words(_LAST_FRAGMENT | len(reply)) + reply
        return replies

    def _answer(self, call: bytes) -> bytes:
        number, *_, procedure = struct.unpack_from(">6I", call)
        at = 24
        for _ in ("credentials", "verifier"):
            at += 8 + -(-struct.unpack_from(">I", call, at + 4)[0] // 4) * 4
        # A reply, accepted, with no verifier, and carried out.
        return _words(number, 1, 0, 0, 0, 0) + self._perform(procedure, call[at:])

    def _perform(self, procedure: int, arguments: bytes) -> bytes:
        if procedure == _CREATE_LINK:
            return _words(0, 1, 0, LARGEST_PIECE)
        if procedure == _WRITE:
            size = struct.unpack_from(">5I", arguments)[-1]
            self._obey(arguments[20 : 20 + size])
            return _words(0, size)
        if procedure == _READ:
            _, size, timeout_ms, _, flags, character = struct.unpack_from(">6I", arguments)
            return self._read(size, timeout_ms, character if flags & _STOP_AT_CHARACTER else None)
        if procedure == _CLEAR:
            self.output.clear()
        return _words(0 if procedure in (_CLEAR, _DESTROY_LINK) else _NOT_SUPPORTED)

    def _read(self, size: int, timeout_ms: int, stop: int | None) -> bytes:
        # Nothing more can come while the client waits, so the timeout need not be sat out.
        if not (self.output and timeout_ms):
            return _words(_TIMEOUT, 0, 0)
        piece = bytes(self.output[: min(size, LARGEST_PIECE)])
        reason = _COUNT_REACHED if len(piece) == size else 0
        if stop is not None and stop in piece:
            piece, reason = piece[: piece.index(stop) + 1], _CHARACTER_SEEN
        del self.output[: len(piece)]
        if not self.output and piece.endswith(b"\n"):
            reason |= _MESSAGE_ENDED
        return _words(0, reason, len(piece)) + piece + bytes(-len(piece) % 4)
