"""What the virtual multimeters share: ranges, overload, reading time and errors."""

import math
from typing import ClassVar

from trackproof.virtual.dialects.instrument import ScpiWithQueue
from trackproof.virtual.dialects.syntax import Refusal, pattern

_OVERLOAD = 9.9e37
_LEADS_OHM = 0.15
_QUANTITY = {"VOLT": "dc volts", "VOLT:AC": "ac volts", "FRES": "ohms", "RES": "ohms"}
# Fractions of the reading and of the range.
_LIMITS = {"dc volts": (35e-6, 5e-6), "ac volts": (5e-4, 2e-4), "ohms": (6e-5, 4e-5)}
_HEADERS = {
    "VOLT": "VOLTage[:DC]",
    "VOLT:AC": "VOLTage:AC",
    "FRES": "FRESistance",
    "RES": "RESistance",
}


def parse_function(text: str) -> str:
    for function, header in _HEADERS.items():
        if pattern(header).fullmatch(text.strip("\"'").upper()):
            return function
    raise Refusal(-224)


class Multimeter(ScpiWithQueue):
    ranges: ClassVar[dict[str, tuple[float, ...]]]

    def take(self, function: str, span: float | None, seconds: float) -> float:
        """One reading, on the best range if `span` is None."""
        self.stage.advance(seconds)
        quantity, spans = _QUANTITY[function], self.ranges[function]
        true = self.stage.world.meter(quantity) + _LEADS_OHM * (function == "RES")
        span = span or next((each for each in spans if abs(true) <= 1.2 * each), spans[-1])
        highest = span if span == spans[-1] and quantity != "ohms" else 1.2 * span
        if not abs(true) <= highest:
            return math.copysign(_OVERLOAD, true)
        of_reading, of_range = _LIMITS[quantity]
        value = self.sense(quantity, true, of_reading, of_range * span)
        return abs(value) if quantity == "ac volts" else value
