"""Standard output and error, set so that no character can lose a line."""

import io
import sys


def write_any_character() -> None:
    """UTF-8 to a file or a pipe, where Windows would use a code page that has no Ω."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
