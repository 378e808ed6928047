"""Passphrases come from a form, the environment or a prompt: an argument is no secret."""

import getpass
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from trackproof.errors import InputError

VARIABLE = "TRACKPROOF_PASSPHRASE"
_form: ContextVar[Callable[[str], str] | None] = ContextVar("form", default=None)


@contextmanager
def supplied(by: Callable[[str], str]) -> Iterator[None]:
    """While this lasts, `by(what)` gives each passphrase, and nothing else is asked."""
    before = _form.set(by)
    try:
        yield
    finally:
        _form.reset(before)


def ask(what: str) -> str:
    if form := _form.get():
        return form(what)
    return os.environ.get(VARIABLE) or _prompt(f"Passphrase for {what}: ", what)


def choose(what: str) -> str:
    """A passphrase for a new key. At a prompt it is typed twice."""
    if form := _form.get():
        return form(what)
    if given := os.environ.get(VARIABLE):
        return given
    first = _prompt(f"Choose a passphrase for {what}: ", what)
    if _prompt("Type it again: ", what) != first:
        raise InputError("the two passphrases differ", cure="Nothing was made. Try again.")
    return first


def _prompt(question: str, what: str) -> str:
    # Windows calls NUL a terminal, so stdin alone cannot show that someone is there.
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        raise InputError(
            f"{what} needs a passphrase, and there is no terminal to ask at",
            cure=f"Run the command in a terminal, or set {VARIABLE}.",
        )
    try:
        typed = getpass.getpass(question)
    except EOFError:
        typed = ""
    if not typed:
        raise InputError(f"no passphrase was typed for {what}", cure="Try again.")
    return typed
