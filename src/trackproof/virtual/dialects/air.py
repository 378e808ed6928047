"""The air in a climate chamber, whichever controller drives it."""

from trackproof.virtual.stage import Apparatus

ROOM_CELSIUS, ROOM_PERCENT = 23.0, 50.0
_STEP_S = 60.0
# A minute's change, in degrees and in per cent.
_DRIVEN, _DRIFTING = (2.0, 4.0), (0.3, 1.0)


def _towards(value: float, target: float, most: float) -> float:
    return target if abs(target - value) <= most else value + most * (1 if target > value else -1)


class Air:
    def __init__(self, chamber: Apparatus) -> None:
        self._chamber, self._stage = chamber, chamber.stage
        self._now = self._target = (ROOM_CELSIUS, ROOM_PERCENT)
        self._rates, self._time = _DRIFTING, chamber.stage.now

    def drive(self, celsius: float | None, percent: float | None = None) -> None:
        """Head for a set point. What is not controlled goes back to the room's."""
        self._move()
        self._rates = _DRIFTING if celsius is None else _DRIVEN
        self._target = (
            ROOM_CELSIUS if celsius is None else celsius + self._chamber.bias("air", 0.3),
            percent or ROOM_PERCENT,
        )
        self._move()

    def _move(self) -> None:
        minutes, self._time = (self._stage.now - self._time) / 60, self._stage.now
        celsius, percent = (
            _towards(value, target, rate * minutes)
            for value, target, rate in zip(self._now, self._target, self._rates, strict=True)
        )
        if (celsius, percent) != self._now:
            self._now = (celsius, percent)
            self._stage.world.set_climate(celsius, percent)
        settled = self._now == self._target
        self._stage.schedule(self._move, None if settled else self._time + _STEP_S)

    def read(self) -> tuple[float, float]:
        """Degrees Celsius and per cent relative humidity, by the chamber's own sensors."""
        self._move()
        celsius, percent = self._now
        sense = self._chamber.sense
        return sense("celsius", celsius, 0, 0.3), min(sense("humidity", percent, 0, 1.5), 100.0)
