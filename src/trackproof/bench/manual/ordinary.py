"""What a small laboratory owns: a variac, a plug-in wattmeter, and the bench's accessories."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.manual.instrument import Manual
from trackproof.bench.manual.outputs import HIGHEST_SUPPLY_V, ManualSupply
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Accessory, Instrument, Meter, PowerAnalyser, PowerReadings
from trackproof.errors import NotTested
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Component

_NEAR_ENOUGH = 0.01
_TRIES = 3
_MAINS_HZ_BAND = 0.25


class Variac(ManualSupply):
    """Its dial is not trusted: the multimeter reads every setting."""

    options = {"mains_hz": 50, "wander_percent": 0.5}

    _by_role: Callable[[str], Instrument]
    _output: Reading | None = None

    def __init__(self, role: str, entry: InstrumentEntry, context: Context) -> None:
        super().__init__(role, entry, context)
        self._name = "the far variac" if role == "far_supply" else "the variac"

    @property
    def _switching_off(self) -> str:
        return (
            f"Switch {self._name} off, and see its output fall to zero. "
            "Let the equipment discharge before you touch it."
        )

    def meet(self, by_role: Callable[[str], Instrument]) -> None:
        self._by_role = by_role

    def switch_on(self, volts: float, hertz: float) -> None:
        self.require("a supply", volts, 0, HIGHEST_SUPPLY_V, "V")
        if abs(hertz - (mains_hz := self.option("mains_hz"))) > _MAINS_HZ_BAND:
            raise NotTested(f"a variac gives the mains' {mains_hz:g} Hz, and not {hertz:g} Hz")
        meter = cast(Meter, self._by_role("meter"))
        if self._live is None:
            self.off()
        text = (
            f"Turn {self._name} to {volts:g} V"
            if self._live
            else f"Stand clear. Switch {self._name} on and turn it to {volts:g} V"
        ) + ", with the multimeter on its output (AC volts)."
        # Counted as on first, so that a request cut short is still undone afterwards.
        self._live, self._output = True, None
        for _ in range(_TRIES):
            seen = self._set_and_read(meter, text, volts, hertz)
            if abs(seen.value - volts) <= _NEAR_ENOUGH * volts:
                wander = volts * self.option("wander_percent") / 100
                budget = (*seen.components, Component.rectangular("mains wander", wander))
                self._output = replace(seen, samples=(seen.value,), budget=budget)
                return
            text = f"That is {seen.value:.4g} V. Turn {self._name} to within 1 % of {volts:g} V."
        raise self.fault(f"the variac gives {seen.value:.4g} V where {volts:g} V is wanted")

    def measured(self) -> Reading | None:
        return self._output if self._live else None

    def _set_and_read(self, meter: Meter, text: str, volts: float, hertz: float) -> Reading:
        values = {"volts": volts, "hertz": hertz}
        request = Request(
            f"{self.role}.variac", text, values=values, marks=(self.role,), lasting=True
        )
        if not isinstance(meter, Manual):
            self.context.operator.ask(request)
            return meter.read("ac volts", HIGHEST_SUPPLY_V)
        band = (volts * (1 - _NEAR_ENOUGH), volts * (1 + _NEAR_ENOUGH))
        text += " What does the multimeter show?"
        typed = meter.typed(replace(request, text=text, kind="number", unit="V", plausible=band))
        return meter.displayed("ac_volts", "V", typed)


class Wattmeter(Manual, PowerAnalyser):
    """It has no integrator, so the mean is known only to lie within the swing of its display."""

    accuracy = ("power",)

    def mean_power(self, seconds: float) -> PowerReadings:
        self.require("a watch", seconds, 1, 86400, "s")
        watch = f"Watch the wattmeter for {seconds:g} s. What was the highest reading?"
        highest = self.number("highest", watch, "W", (1, 150), {"seconds": seconds})
        likely = (highest.value / 2, highest.value)
        lowest = self.number("lowest", "And the lowest?", "W", likely, {"seconds": seconds})
        step = max(highest.step, lowest.step)
        shown = self.displayed("power", "W", replace(highest, step=step))
        swing = Component.rectangular("swing of the display", (highest.value - lowest.value) / 2)
        middle = (highest.value + lowest.value) / 2
        return PowerReadings(self.reading([middle], "W", *shown.budget, swing), None, None)


class ShuntBox(Manual, Accessory):
    """Its accuracy is at its clips, so it counts the leads in."""

    accuracy = rangeless = ("ohms",)
    options = {"step_ohm": 0.01, "most_ohm": 10}


class InsulationTester(Manual, Accessory):
    accuracy = rangeless = ("megohms",)


class BenchRelay(Manual, Accessory):
    """The laboratory's own BR 930 relay, whose figures vary by maker."""

    options = {"operate_v": None, "release_v": None}
