"""Words and dates as a document prints them."""

import datetime
import re
from collections.abc import Iterable
from typing import Any

_MONTHS = "January February March April May June July August September October November December"


def shorten(text: str, most: int) -> str:
    """For a heading or a summary whose whole text stands elsewhere in the document."""
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sentence(text: str) -> str:
    """Capitalise the first word, unless it is a name or a symbol such as `kV` or `s12`."""
    first = text.partition(" ")[0].rstrip(":,;")
    if first in ("ac", "dc"):
        return first.upper() + text[2:]
    plain = first.islower() and first.isascii() and first.replace("-", "").isalpha()
    return text[0].upper() + text[1:] if plain else text


def sentences(text: str) -> list[str]:
    """A paragraph's sentences. The stop of a short form such as `No.` ends none."""
    return re.split(r"(?<!\bNo\.)(?<!\be\.g\.)(?<!\bi\.e\.)(?<=[.!?])\s+(?=[A-Z])", text.strip())


def day(date: datetime.date | None) -> str:
    """A date that nobody can read month-first, whatever the computer's language."""
    return f"{date.day} {_MONTHS.split()[date.month - 1]} {date.year}" if date else "Not recorded"


def moment(time: datetime.datetime | None) -> str:
    if time is None:
        return day(None)
    offset = f"{time:%z}"
    zone = "UTC" if offset == "+0000" else offset and f"UTC{offset[:3]}:{offset[3:5]}"
    return f"{day(time)}, {time:%H:%M} {zone}".strip()


def by_clause(entries: Iterable[Any]) -> list[Any]:
    """In the standard's order, where 3.10 follows 3.9."""
    return sorted(entries, key=lambda each: [int(n) for n in re.findall(r"\d+", each.clause)])
