"""A reading and its limit in figures. The terminal, reasons, reports and tenders all round here."""

import math

from trackproof.evidence.record import Measurement

SPACE = "\u00a0"  # keeps a unit on the line of its number


def number(value: float, places: int | None = None) -> str:
    """To so many decimal places, or else to five figures. Never in powers of ten, within reason."""
    if not value or not 1e-9 < abs(value) < 1e12:
        text = f"{value + 0:.5g}" if value or not places else f"{0:.{places}f}"
    elif places is None:
        text = f"{value:.{max(places_for(value, 5), 1)}f}".rstrip("0").rstrip(".")
    else:
        text = f"{round(value, places) + 0:.{max(places, 0)}f}"
    return text.replace("-", "−")


def roughly(value: float) -> str:
    """To two figures, as an uncertainty is given."""
    return number(value, places_for(value, 2)) if value else "0"


def places_for(value: float, figures: int) -> int:
    return figures - 1 - math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))


def quantity(figures: str, unit: str) -> str:
    return f"{figures}{SPACE}{unit}" if unit else figures


def result(reading: Measurement) -> str:
    """The value to the last place of its uncertainty, which is given to two figures."""
    if reading.observed is not None:
        return reading.observed
    if reading.value is None:
        return "—" if reading.missing else "No reading"
    places = shown_places(reading)
    figures = number(reading.value, places)
    if spread := reading.uncertainty:
        figures += f"{SPACE}±{SPACE}{roughly(spread)}"
    bound = f"{reading.bound.replace('-', ' ')} " if reading.bound else ""
    return bound + quantity(figures, reading.unit)


def shown_places(reading: Measurement) -> int | None:
    """More places than usual where rounding would seem to put the value on its limit or past it."""
    value = reading.value or 0.0
    usual = places_for(reading.uncertainty, 2) if reading.uncertainty else None
    places = first = max(places_for(value or 1, 5), 1) if usual is None else usual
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
    return quantity(f"{signs[0] if lower else signs[1]}{SPACE}{lower or upper}", reading.unit)


def _end(end: float | None, reading: Measurement) -> str:
    if end is None:
        return ""
    exact_enough = float(f"{end:.5g}") == end or end == reading.value
    return number(end, None if exact_enough else shown_places(reading))
