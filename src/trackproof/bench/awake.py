"""Keeps Windows from pausing a run, which would leave a supply on with nothing watching it."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_CONTINUOUS, _SYSTEM_REQUIRED = 0x8000_0000, 0x1
_QUICK_EDIT, _EXTENDED_FLAGS = 0x40, 0x80


@contextmanager
def kept_awake() -> Iterator[None]:
    """While this lasts, an idle computer stays up, and a click in the console selects nothing.

    Selecting text there stops the program at its next line of output, until a key is pressed.
    """
    with ExitStack() as undo:
        if sys.platform == "win32":
            import msvcrt

            windows = ctypes.windll.kernel32
            windows.SetThreadExecutionState(ctypes.c_uint(_CONTINUOUS | _SYSTEM_REQUIRED))
            undo.callback(windows.SetThreadExecutionState, ctypes.c_uint(_CONTINUOUS))
            # By this name the console is found even if input is redirected. There may be none.
            with suppress(OSError):
                console = undo.enter_context(Path("CONIN$").open("r+b", buffering=0))
                handle = ctypes.c_void_p(msvcrt.get_osfhandle(console.fileno()))
                if windows.GetConsoleMode(handle, ctypes.byref(mode := ctypes.c_uint())):
                    usual = mode.value | _EXTENDED_FLAGS
                    windows.SetConsoleMode(handle, usual & ~_QUICK_EDIT)
                    undo.callback(windows.SetConsoleMode, handle, usual)
        yield
