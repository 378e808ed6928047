"""Turns every request to stop into KeyboardInterrupt, at a moment when stopping is safe."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

# SIGHUP is a closed console on Unix; SIGBREAK is Ctrl-Break on Windows.
_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]
_MAIN_THREAD = threading.main_thread().ident
_WINDOWS_CLOSE_EVENT = 2  # and above it, logging off and shutting down


@dataclass
class _State:
    holds: int = 0
    pending: bool = False
    stopping: bool = False


_state = _State()


def _on_signal(number: int, frame: FrameType | None) -> None:
    if not _state.stopping:
        _state.pending = True
        _deliver()


def _deliver() -> None:
    if _state.pending and not _state.holds:
        # Only the first signal raises: a second Ctrl-C must not cut short the making safe.
        _state.pending, _state.stopping = False, True
        raise KeyboardInterrupt


def _in_main_thread() -> bool:
    return threading.get_ident() == _MAIN_THREAD


@contextmanager
def _console_kept() -> Iterator[None]:
    """Windows ends a process as soon as its closed console's handler returns, so keep it busy."""
    if sys.platform == "win32":
        import ctypes

        done = threading.Event()

        def on_event(event: int) -> int:
            if event < _WINDOWS_CLOSE_EVENT:
                return 0
            signal.raise_signal(signal.SIGINT)
            done.wait()
            return 1

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield


@contextmanager
def caught() -> Iterator[None]:
    """While this lasts, SIGTERM and a closed console act like Ctrl-C."""
    if not _in_main_thread():
        yield
        return
    previous = {number: signal.signal(number, _on_signal) for number in _SIGNALS}
    try:
        with _console_kept():
            yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        _state.pending = _state.stopping = False


class _Hold:
    def __enter__(self) -> None:
        _state.holds += _in_main_thread()

    def __exit__(self, *_: object) -> None:
        if _in_main_thread():
            _state.holds -= 1
            _deliver()


def held() -> _Hold:
    """Let an exchange or a journal entry finish before any interruption is raised."""
    return _Hold()


def ignore() -> None:
    """The run is ending anyway: take no notice of further signals while `caught` lasts."""
    _state.pending, _state.stopping = False, True
