"""The chamber's air, and the units in it, which follow in their own time."""

import math

from trackproof.virtual.track_circuit.parameters import ROOM_C, ROOM_HUMIDITY


class Climate:
    def __init__(self, lag_s: float) -> None:
        self._lag_s = lag_s
        self.air = (ROOM_C, ROOM_HUMIDITY)
        self.inside: set[str] = set()
        self.units = dict.fromkeys(("transmitter", "receiver"), (ROOM_C, ROOM_HUMIDITY))
        """The temperature and the humidity within each."""

    def soak(self, seconds: float) -> bool:
        """Whether any unit has changed."""
        before, kept = dict(self.units), math.exp(-seconds / self._lag_s)
        for unit, within in before.items():
            around = self.air if unit in self.inside else (ROOM_C, ROOM_HUMIDITY)
            if within != around:
                celsius, humidity = (
                    outer + (inner - outer) * kept if abs(inner - outer) > 0.05 else outer
                    for inner, outer in zip(within, around, strict=True)
                )
                self.units[unit] = celsius, humidity
        return self.units != before
