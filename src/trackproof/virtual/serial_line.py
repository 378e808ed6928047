"""A serial line to a virtual instrument, made of a pseudo-terminal. Windows has none."""

import os
import sys


class SerialLine:
    """The instrument's end, with as much of a socket's manner as the server needs."""

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        import tty

        # The computer's end stays open here too, or the line would die whenever it was reopened.
        self._own, self._computers = os.openpty()
        tty.setraw(self._computers)
        os.set_blocking(self._own, False)
        self.address = f"ASRL{os.ttyname(self._computers)}::INSTR"

    def fileno(self) -> int:
        return self._own

    def recv(self, size: int) -> bytes:
        return os.read(self._own, size)

    def send(self, data: bytes | bytearray) -> int:
        return os.write(self._own, data)

    def close(self) -> None:
        os.close(self._own)
        os.close(self._computers)
