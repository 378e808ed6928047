"""Readings and limits in the words and figures that a report prints."""

import math

from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import margin

VERDICTS = {
    "fail": "Fail",
    "error": "Error",
    "inconclusive": "Inconclusive",
    "not-tested": "Not tested",
    "pass": "Pass",
    "not-applicable": "Not applicable",
    "conditional-pass": "Conditional pass",
    "conditional-fail": "Conditional fail",
}
_SPACE = "\u00a0"  # keeps a unit on the line of its number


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
        return "—" if reading.missing else "No reading"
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
    places = _shown_places(reading)
    if distance and places is not None:
        places = min(places, max(_places(distance, 3), 0))
    return quantity("+" * (distance > 0) + number(distance, places), reading.unit)


def in_brief(reading: Measurement) -> str:
    """One reading against its limit."""
    shown, wanted = result(reading), limit(reading)
    if reading.inspection:
        return f"{reading.name}: {shown}"
    if reading.observed is not None:
        return f"{reading.name}: {shown}" + (f", not {wanted}" if wanted not in ("", shown) else "")
    return f"{reading.name}: {shown}" + (f", required{_SPACE}{wanted}" if wanted else "")


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
