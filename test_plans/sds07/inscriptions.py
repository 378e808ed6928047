"""Reads what is engraved on half pilot staffs and lock plates, whatever its spacing or case."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from trackproof import End, SingleLine


class Place(NamedTuple):
    """An interlocking, and signals there."""

    interlocking: str
    signals: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return " ".join((self.interlocking, *sorted(self.signals)))


def words(text: str) -> list[str]:
    return re.sub(r"[().,&]", " ", text.upper()).split()


def place(end: End, signals: Iterable[str]) -> Place:
    """An end of the section, as an inscription should give it."""
    return Place(" ".join(words(end.interlocking)), frozenset(map(_signal, signals)))


def describe(places: Iterable[Place]) -> str:
    return " to ".join(map(str, places))


def read(text: str, line: SingleLine) -> list[Place]:
    """The places that an inscription names, in order."""
    # The layout's names are taken whole: one may hold a "to", and a signal may be 12.4 or WG 15.
    names = {r"[\s().,&]+".join(map(re.escape, n.split())): n for n in _interlockings(line)}
    for signal in (_signal(each) for end in (line.here, line.far) for each in end.entry_signals):
        names[r"\s*".join(map(re.escape, re.findall(r"\d+|\D+", signal)))] = signal
    known = sorted(names, key=lambda pattern: -len(names[pattern]))
    either = "|".join(rf"({pattern})(?![^\s().,&])" for pattern in known)
    parts: list[list[str]] = [[]]
    for found in re.finditer(rf"{either}|[^\s().,&]+", text.upper()):
        word = names[known[found.lastindex - 1]] if found.lastindex else found[0]
        if word == "TO":
            parts.append([])
        else:
            parts[-1].append(word)
    return [_read_place(" ".join(part).removeprefix("HALF PILOT STAFF "), line) for part in parts]


def read_staff(text: str, line: SingleLine, end: End) -> list[Place]:
    """As `read`. A staff may leave off the M that tells the main line signal from the loop's."""
    (own, *others), main = read(text, line), place(end, end.entry_signals[:1])
    if {f"{signal}M" for signal in own.signals} == main.signals:
        own = own._replace(signals=main.signals)
    return [own, *others]


def _signal(name: str) -> str:
    return re.sub(r"[\s(),&]", "", name.upper())


def _interlockings(line: SingleLine) -> list[str]:
    return [place(end, ()).interlocking for end in (line.here, line.far)]


def _read_place(text: str, line: SingleLine) -> Place:
    named = [name for name in _interlockings(line) if f"{text} ".startswith(f"{name} ")]
    # A name that the layout does not have runs up to the first word with a figure in it.
    name = max(named, key=len) if named else re.sub(r"\s*\S*\d.*", "", text)
    first, *others = text.removeprefix(name).split() or [""]
    # In 05/11M.11L and TA32.34, the later signals share the first one's prefix.
    prefix = re.sub(r"\d+[A-Z]*$", "", first)
    signals = [prefix + each if re.fullmatch(r"\d+[A-Z]*", each) else each for each in others]
    return Place(name, frozenset((first, *signals)) - {""})
