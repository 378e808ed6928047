"""Carrying what the chamber did to one circuit over to the circuits that are not in it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from trackproof import Component, Measure, Measurement, Reading

from .circuits import Circuit

_NOT_REPEATED = ("step", "noise", "resolution", "crest", "part pulse", "chamber", "all the same")
"""Words for the errors that two readings on one bench do not share. The rest cancel in a drift."""
_OTHER_TESTS = {"chamber_c", "masts", "after", "polarity", "far_supply_v"}
_WHERE = ("circuit", "length_m", "ballast_ohm_km", "supply_v", "position", "break_at_percent")


@dataclass(frozen=True)
class Quantity:
    name: str
    worst: Callable[..., Measurement]
    """`min` or `max`."""
    origin: float = 0.0
    """It drifts in proportion to its distance from this."""
    uneven: float = 0.0
    """The share by which its drift may differ from one circuit to the next."""


PEAK = Quantity("high pulse peak", max)
DROP_SHUNT = Quantity("drop shunt", min, uneven=1.0)
BROKEN_RAIL = Quantity("broken rail margin", min, origin=100)
LEAST_PULSE = Quantity("least pulse that picks the relay", max)


class RoomReadings:
    """What this run has measured at room temperature so far, in any sitting."""

    def __init__(self, measure: Measure) -> None:
        self._readings = [
            each
            for each in measure.earlier()
            if each.value is not None and _OTHER_TESTS.isdisjoint(each.conditions)
        ]

    def worst(self, quantity: Quantity, circuit: Circuit, on_it: bool = True) -> Measurement | None:
        """On that circuit, or else on any of the others."""
        found = [
            each
            for each in self._readings
            if each.name == quantity.name and _is_on(each, circuit) == on_it
        ]
        return quantity.worst(found, key=_value, default=None)

    def carry(
        self, measure: Measure, quantity: Quantity, circuit: Circuit, soaked: Measurement
    ) -> None:
        """Judge the worst of the other circuits, moved as far as this one has moved."""
        before, other = self.worst(quantity, circuit), self.worst(quantity, circuit, on_it=False)
        # A reading beyond the bench's range shows no drift, so this circuit must stand for all.
        if not (before and other) or soaked.bound or before.bound:
            return
        then, now, there = (_value(each) - quantity.origin for each in (before, soaked, other))
        if not then * now > 0:
            return
        factor = now / then
        size = abs(there * factor)
        own = math.hypot(_unshared(before) / then, _unshared(soaked) / now)
        budget = [Component(name, u * factor) for name, u in other.budget.items()]
        budget.append(Component("measured drift", size * own))
        if uneven := quantity.uneven * math.log(factor):
            budget.append(Component.rectangular("drift on another circuit", size * uneven))
        value = quantity.origin + there * factor
        reading = Reading((value,), other.unit, tuple(budget), other.instrument, bound=other.bound)
        where = {key: other.conditions[key] for key in _WHERE if key in other.conditions}
        measure(quantity.name, reading, limit=None, claimed=None, **where, drift_from=str(circuit))


def share_of(part: Measurement, whole: Measurement) -> tuple[float, float]:
    """The ratio of two like readings, and its standard uncertainty as a fraction of it."""
    doubt = math.hypot(*(_unshared(each) / _value(each) for each in (part, whole)))
    return _value(part) / _value(whole), doubt


def _value(reading: Measurement) -> float:
    return cast(float, reading.value)


def _is_on(reading: Measurement, circuit: Circuit) -> bool:
    at = reading.conditions
    return (at.get("circuit"), at.get("length_m")) == (f"{circuit.rails} rail", circuit.length_m)


def _unshared(reading: Measurement) -> float:
    parts = reading.budget.items()
    return math.hypot(*(u for name, u in parts if any(word in name for word in _NOT_REPEATED)))
