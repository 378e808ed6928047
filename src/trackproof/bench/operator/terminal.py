"""The operator at the keyboard."""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from decimal import Decimal
from pathlib import Path
from typing import TextIO

from trackproof.bench.operator.replies import checked, declined, doubt
from trackproof.bench.operator.request import Request
from trackproof.errors import NotTested
from trackproof.inputs.values import BadValue
from trackproof.safe_text import one_line, printable


def _is_terminal(stream: TextIO | None) -> bool:
    try:
        return stream is not None and stream.isatty()
    except (OSError, ValueError):
        return False


def _screen() -> TextIO | None:
    return next((stream for stream in (sys.stdout, sys.stderr) if _is_terminal(stream)), None)


def _has_keyboard() -> bool:
    if not _is_terminal(sys.stdin):
        return False
    if sys.platform != "win32":
        # A background job that reads its terminal is stopped, with the supply still on.
        with suppress(OSError, ValueError):
            return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    return True


def someone_is_there() -> bool:
    return _has_keyboard() and _screen() is not None


def _discard_typing() -> None:
    """An Enter pressed earlier must not confirm a step that nobody has read."""
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(termios.error, OSError, ValueError):
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


def _show(text: str, screen: TextIO) -> None:
    width = min(shutil.get_terminal_size().columns - 1, 100)
    for line in map(printable, text.expandtabs().split("\n")):
        indent = " " * (len(line) - len(line.lstrip()))
        wrapped = textwrap.fill(
            line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        print(wrapped, file=screen, flush=True)


def _prompt(request: Request) -> str:
    return {
        "do": "Press Enter when done",
        "number": f"Reading in {request.unit}" if request.unit else "Number",
        "choice": " / ".join(request.choices),
        "text": "Answer",
        "file": "File",
    }[request.kind]


class TerminalOperator:
    def __init__(self, pause: Callable[[], AbstractContextManager[object]] = nullcontext) -> None:
        """`pause()` clears the screen of anything else for the length of a dialogue."""
        self._pause = pause
        self.walked_away = False
        """Somebody was there, and ended the input."""

    def tell(self, text: str) -> None:
        with self._pause(), suppress(OSError):
            if screen := _screen():
                _show(f"\n{text}", screen)

    def ask(self, request: Request) -> str:
        with self._pause():
            if not self.walked_away and _has_keyboard() and (screen := _screen()):
                try:
                    return self._converse(request, screen)
                except (EOFError, OSError):
                    self.walked_away = True
        raise NotTested(f"nobody was at the terminal for this: {one_line(request.text)}")

    def _converse(self, request: Request, screen: TextIO) -> str:
        _show(f"\n{request.text}", screen)
        queried = None
        while True:
            _discard_typing()
            otherwise = "cannot, or back" if request.can_go_back else "cannot"
            print(f"  {_prompt(request)} (or type {otherwise}): ", end="", file=screen, flush=True)
            try:
                typed = sys.stdin.readline()
            except UnicodeDecodeError:
                print("  Type it in plain letters, such as ohm for Ω.", file=screen)
                continue
            if not typed.endswith("\n"):
                print(file=screen)
                raise EOFError
            if refusal := declined(request, typed):
                raise refusal
            try:
                answer = checked(request, typed, Path())
            except BadValue as error:
                _show(f"  {error.problem}. {error.cure}", screen)
                continue
            if (why := doubt(request, answer)) is None or float(answer) == queried:
                if request.kind == "number" and answer != typed.strip():
                    _show(f"  Taken as {Decimal(answer):f} {request.unit}", screen)
                return answer
            queried = float(answer)
            _show(f"  {why}. Look again; if it is right, type it again.", screen)
