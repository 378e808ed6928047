"""A reading's conditions in words: `supply_v=138, supply_hz=50` is "supply 138 V, 50 Hz"."""

import re
from collections.abc import Collection, Iterable, Mapping

from trackproof.evidence.record import Condition
from trackproof.reporting.run.wording import number, quantity

Spread = dict[str, dict[Condition, None]]
"""The values that each condition took, in the order first seen."""

# By the ending of a condition's name; where one ending holds another, the longer comes first.
_UNITS = {
    "_ohm_km": "Ω·km",
    "_ohms": "Ω",
    "_ohm": "Ω",
    "_mohm": "MΩ",
    "_vrms": "V rms",
    "_v": "V",
    "_a": "A",
    "_w": "W",
    "_hz": "Hz",
    "_ms": "ms",
    "_s": "s",
    "_h": "h",
    "_kmh": "km/h",
    "_km": "km",
    "_m": "m",
    "_c": "°C",
    "_percent": "%",
}
_LEADING_WORDS = ("after", "at", "by", "for", "from", "in", "of", "on", "to", "with")
_MOST_NUMBERS = 6
_MOST_WORDS = 24
_PLACE = re.compile(r"(.+ at) (\d+) %")


def in_words(given: Mapping[str, Condition], without: Collection[str] = ()) -> str:
    return covered(spread([given]), without)


def spread(all_given: Iterable[Mapping[str, Condition]]) -> Spread:
    seen: Spread = {}
    for given in all_given:
        for key, value in given.items():
            if value is not None and value is not False and value != "":
                seen.setdefault(key, {})[value] = None
    return seen


def covered(seen: Spread, without: Collection[str] = ()) -> str:
    """Every value of each condition, or its range if there are many."""
    return "; ".join(f"{name} {values}".strip() for name, values in _named(seen, without))


def in_cells(seen: Spread) -> list[tuple[str, str]]:
    """As `covered`, for a table of names and values."""
    return [(name.removesuffix(":"), values or "yes") for name, values in _named(seen, ())]


def _named(seen: Spread, without: Collection[str]) -> list[tuple[str, str]]:
    by_name: dict[str, list[str]] = {}
    for key, values in seen.items():
        if key not in without:
            ending = next((each for each in _UNITS if key.endswith(each)), "")
            name = key.removesuffix(ending).replace("_", " ")
            words = [each for each in values if isinstance(each, str)]
            if words and name not in _LEADING_WORDS:
                name += ":"
            listed = _numbers(values, _UNITS.get(ending, "")), _words(words)
            by_name.setdefault(name, []).extend(filter(None, listed))
    return [(name, ", ".join(parts)) for name, parts in by_name.items()]


def _numbers(values: Iterable[Condition], unit: str) -> str:
    numbers = (each for each in values if isinstance(each, int | float) and each is not True)
    figures = list(dict.fromkeys(map(number, sorted(numbers))))
    if len(figures) > _MOST_NUMBERS:
        return quantity(f"{figures[0]} to {figures[-1]}", unit)
    return quantity(_listed(figures), unit) if figures else ""


def _places(words: list[str]) -> list[str]:
    """Lists of places such as "rail a at 12 %" overlap, so give each place once."""
    percents: dict[str, set[int]] = {}
    for item in ", ".join(words).split(", "):
        if not (place := _PLACE.fullmatch(item)):
            return words
        percents.setdefault(place[1], set()).add(int(place[2]))
    return [f"{what} {_numbers(at, '%')}" for what, at in percents.items()]


def _words(words: list[str]) -> str:
    if len(words) > 1:
        words = _places(words)
    if len(words) > _MOST_WORDS:
        words = [*words[:_MOST_NUMBERS], f"{len(words) - _MOST_NUMBERS:,} more"]
    return " / ".join(words) if any("," in each for each in words) else _listed(words)


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
