"""What the multimeters share."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

from trackproof import Meter, Reading, ScpiDriver

Function = Literal["dc volts", "ac volts", "ohms"]


class Multimeter(ScpiDriver, Meter):
    ranges: ClassVar[Mapping[Function, Sequence[float]]]

    @abstractmethod
    def select(self, function: Function, span: float) -> None: ...

    def prepare(self) -> None:
        self.reset()

    def read(self, function: Function, up_to: float, repeats: int = 3) -> Reading:
        unit, ranges = "Ω" if function == "ohms" else "V", self.ranges[function]
        self.require("a reading", abs(up_to), 0, ranges[-1], unit)
        self.require("a series", repeats, 1, 1000, "readings")
        span = next(each for each in ranges if each >= abs(up_to))
        self.select(function, span)
        samples = [self.query("READ?", self.number) for _ in range(repeats)]
        return self.reading(samples, unit, self.tolerance(function.replace(" ", "_"), span))
