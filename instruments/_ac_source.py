"""What the AC sources share."""

from collections.abc import Mapping
from typing import ClassVar

from trackproof import Near, Option, ScpiDriver, Supply

# Below this an output counts as dead. An idle output reads a volt or so of noise.
_DEAD_V = 10.0
_SETTLE_S = 3.0


class AcSource(ScpiDriver, Supply):
    options = {"max_volts": Option(150, 1, 300), "current_limit_a": Option(4, 0.1, 40)}
    volts_header: ClassVar[str]
    volts_query: ClassVar[str]
    hertz_range: ClassVar[tuple[float, float]]
    alarms: ClassVar[Mapping[int, str]]
    """The names of the questionable status register's bits. One with no name is a fault too."""
    inrush_alarms: ClassVar[int] = 0
    """Those that may come and go while the load's capacitors charge."""

    _output: Mapping[str, bool | Near] = {"OUTP": False}

    def switch_on(self, volts: float, hertz: float) -> None:
        self.require("a voltage", volts, 0, self.option["max_volts"], "V")
        self.require("a frequency", hertz, *self.hertz_range, "Hz")
        self.confirm()  # or switching on again would hide a trip
        held, self._output = (
            self._output,
            {
                self.volts_header: Near(volts, 0.051),
                "FREQ": Near(hertz, 0.051),
                **self.guards(),
                "OUTP": True,
            },
        )
        for header, value in self._output.items():
            if held.get(header) != value:  # the rest were read back a moment ago, and will be again
                self.set(header, value)

        def delivers() -> bool:
            if self._check(passing=self.inrush_alarms):
                return False
            return abs(self._volts() - volts) <= 0.03 * volts + 1

        problem = f"its output does not reach {volts:g} V, or it keeps limiting its current"
        self.wait_until(delivers, _SETTLE_S, problem)

    def guards(self) -> Mapping[str, bool | Near]:
        """The protection that must be in force before the output goes on."""
        return {}

    def switch_off(self) -> None:
        self.make_safe()

    def confirm(self) -> None:
        self._check()

    def _check(self, passing: int = 0) -> bool:
        """Whether one of the `passing` alarms is up. Any other is a fault."""
        # After a trip OUTP? may still say on, and a pulsed load can hit a limit without a trip.
        status, wrong = self.survey("STAT:QUES:COND?", self.integer, self._output)
        if raised := status & ~passing:
            bits = (1 << place for place in range(raised.bit_length()) if raised >> place & 1)
            names = (self.alarms.get(bit, f"status bit {bit}") for bit in bits)
            raise self.fault(f"it has tripped or is limiting: {', '.join(names)}")
        if wrong:
            raise self.fault("; ".join(wrong))
        return bool(status & passing)

    def make_safe(self) -> None:
        self._output = {"OUTP": False}
        self.force("OUTP OFF", "OUTP?", lambda on: not self.flag(on), "its output is still on")
        self.wait_until(lambda: abs(self._volts()) < _DEAD_V, _SETTLE_S, "its output is still live")

    def _volts(self) -> float:
        return self.link.query(self.volts_query, self.number)
