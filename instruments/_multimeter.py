"""What the multimeters share."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

from trackproof import Meter, Option, Reading, ScpiDriver

Function = Literal["dc volts", "ac volts", "ohms"]


class Multimeter(ScpiDriver, Meter):
    options = {"rear_terminals": Option.among(0, 0, 1)}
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
        # The other terminals would read 0 V, which passes any upper limit.
        terminals = "REAR" if self.option["rear_terminals"] else "FRONt"
        if self.astray({":ROUT:TERM": terminals}):
            raise self.fault(f"its front and rear switch must be at {terminals.upper()}")
        self.select(function, span)
        samples = [self.query("READ?", self.number) for _ in range(repeats)]
        return self.reading(samples, unit, self.tolerance(function.replace(" ", "_"), span))
