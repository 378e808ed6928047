"""Readings, limits and conditions in the words and figures that a report prints."""

import math
from collections.abc import Iterable, Mapping, Sequence

from trackproof.evidence.record import Condition, Measurement
from trackproof.evidence.verdicts import margin

VERDICTS = {
    "fail": "Fail",
    "error": "Bench error",
    "inconclusive": "Inconclusive",
    "not-tested": "Not tested",
    "pass": "Pass",
    "not-applicable": "Not applicable",
    "conditional-pass": "Conditional pass",
    "conditional-fail": "Conditional fail",
}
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
_SPACE = "\u00a0"  # keeps a unit on the line of its number
_MOST_LISTED = 6


def number(value: float, places: int | None = None) -> str:
    """To so many decimal places, or else to five figures. Never in powers of ten, within reason."""
    if not value or not 1e-9 < abs(value) < 1e12:
        text = f"{value + 0:.5g}" if value or not places else f"{0:.{places}f}"
    elif places is None:
        text = f"{value:.{max(_places(value, 5), 1)}f}".rstrip("0").rstrip(".")
    else:
        text = f"{round(value, places) + 0:.{max(places, 0)}f}"
    return text.replace("-", "−")


def roughly(value: float) -> str:
    """To two figures, as an uncertainty is given."""
    return number(value, _places(value, 2)) if value else "0"


def _places(value: float, figures: int) -> int:
    return figures - 1 - math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))


def quantity(figures: str, unit: str) -> str:
    return f"{figures}{_SPACE}{unit}" if unit else figures


def result(reading: Measurement) -> str:
    """The value to the last place of its uncertainty, which is given to two figures."""
    if reading.observed is not None:
        return reading.observed
    if reading.value is None:
        return "No reading"
    places = _shown_places(reading)
    figures = number(reading.value, places)
    if spread := reading.uncertainty:
        figures += f"{_SPACE}±{_SPACE}{roughly(spread)}"
    bound = f"{reading.bound.replace('-', ' ')} " if reading.bound else ""
    return bound + quantity(figures, reading.unit)


def _shown_places(reading: Measurement) -> int | None:
    """More places than usual where rounding would seem to put the value on its limit or past it."""
    value = reading.value or 0.0
    usual = _places(reading.uncertainty, 2) if reading.uncertainty else None
    places = first = max(_places(value or 1, 5), 1) if usual is None else usual
    ends = [end for end in (reading.lower, reading.upper) if end is not None and end != value]
    while places < 12 and any(round(value, places) == round(end, places) for end in ends):
        places += 1
    return usual if places == first else places


def limit(reading: Measurement) -> str:
    if reading.observed is not None:
        return reading.expected or ""
    lower, upper = (_end(end, reading) for end in (reading.lower, reading.upper))
    if lower and upper:
        joined = f"over {lower}, under {upper}" if reading.exclusive else f"{lower} to {upper}"
        return quantity(joined, reading.unit)
    if not (lower or upper):
        return ""
    signs = "><" if reading.exclusive else "≥≤"
    return quantity(f"{signs[0] if lower else signs[1]}{_SPACE}{lower or upper}", reading.unit)


def _end(end: float | None, reading: Measurement) -> str:
    if end is None:
        return ""
    exact_enough = float(f"{end:.5g}") == end or end == reading.value
    return number(end, None if exact_enough else _shown_places(reading))


def room(reading: Measurement) -> str:
    """The margin: how far inside the limit, or with a minus sign how far outside."""
    distance = margin(reading)
    if distance is None or reading.verdict is None:
        return ""
    return quantity("+" * (distance > 0) + number(distance, _shown_places(reading)), reading.unit)


def in_brief(reading: Measurement) -> str:
    """One reading against its limit."""
    shown, wanted = result(reading), limit(reading)
    if reading.observed is not None:
        return f"{reading.name}: {shown}" + (f", not {wanted}" if wanted not in ("", shown) else "")
    return f"{reading.name}: {shown}" + (f", required {wanted}" if wanted else "")


def conditions(given: Mapping[str, Condition]) -> str:
    """`supply_v=138` reads as "supply 138 V"."""
    return covered([given])


def covered(all_given: Iterable[Mapping[str, Condition]]) -> str:
    """Every value that each condition took over a set of readings; a range if there are many."""
    seen: dict[str, dict[Condition, None]] = {}
    for given in all_given:
        for key, value in given.items():
            if value is not None and value is not False and value != "":
                seen.setdefault(key, {})[value] = None
    return "; ".join(_condition(key, list(values)) for key, values in seen.items())


def _condition(key: str, values: Sequence[Condition]) -> str:
    numbers = sorted(each for each in values if type(each) in (int, float))  # type: ignore[type-var]
    ending = next((each for each in _UNITS if key.endswith(each)), "")
    figures = list(dict.fromkeys(number(float(each or 0)) for each in numbers))
    words = [each for each in values if isinstance(each, str)]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [f"and {len(words) - _MOST_LISTED + 1:,} more"]
    if len(figures) > _MOST_LISTED:
        figures = [f"{figures[0]} to {figures[-1]}"]
    if figures:
        figures[-1] = quantity(figures[-1], _UNITS.get(ending, ""))
    name = key.removesuffix(ending).replace("_", " ")
    # "double rail" needs no "rails" before it.
    if words and not figures and all(name.removesuffix("s") in each.split() for each in words):
        name = ""
    return f"{name} {', '.join(figures + words)}".strip()


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
