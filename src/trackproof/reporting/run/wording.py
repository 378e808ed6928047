"""Readings and limits in the words and figures that a report prints."""

from trackproof.evidence.reading_text import (
    SPACE,
    limit,
    number,
    places_for,
    quantity,
    result,
    roughly,
    shown_places,
)
from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import margin

# Templates reach all of these through `words`.
__all__ = [
    "VERDICTS",
    "duration",
    "in_brief",
    "limit",
    "number",
    "quantity",
    "result",
    "room",
    "roughly",
]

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


def room(reading: Measurement) -> str:
    """The margin: how far inside the limit, or with a minus sign how far outside."""
    distance = margin(reading)
    if distance is None or reading.verdict is None:
        return ""
    places = shown_places(reading)
    if distance and places is not None:
        places = min(places, max(places_for(distance, 3), 0))
    return quantity("+" * (distance > 0) + number(distance, places), reading.unit)


def in_brief(reading: Measurement) -> str:
    """One reading against its limit."""
    shown, wanted = result(reading), limit(reading)
    if reading.inspection:
        return f"{reading.name}: {shown}"
    if reading.observed is not None:
        return f"{reading.name}: {shown}" + (f", not {wanted}" if wanted not in ("", shown) else "")
    return f"{reading.name}: {shown}" + (f", required{SPACE}{wanted}" if wanted else "")


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
