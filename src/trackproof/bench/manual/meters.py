"""The manual multimeter, power analyser and chamber: their readings are typed."""

import math
from typing import Literal

from trackproof.bench.manual.instrument import Manual, Output
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Chamber, Climate, Meter, PowerAnalyser, PowerReadings
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Component

_FUNCTIONS = {"dc volts": "DC volts", "ac volts": "AC volts", "ohms": "ohms with four wires"}
# The standard's slowest rate is two pulses a second, and the window may gain or lose one.
_LONGEST_CYCLE_S = 0.5


class ManualMeter(Manual, Meter):
    accuracy = ("dc_volts", "ac_volts")
    optional_accuracy = ("ohms",)

    def read(
        self, function: Literal["dc volts", "ac volts", "ohms"], up_to: float, repeats: int = 3
    ) -> Reading:
        quantity, unit = function.replace(" ", "_"), "Ω" if function == "ohms" else "V"
        self.figure(quantity)
        self.require("a range", up_to, 1e-6, 1e12 if function == "ohms" else 1000, unit)
        self.require("a count", repeats, 1, 100, "readings")
        plausible = (-up_to if function == "dc volts" else 0.0, up_to)
        first = (
            f"Set the meter to {_FUNCTIONS[function]}, on the lowest range that covers "
            f"{up_to:g} {unit}. Type every digit that it shows."
        )
        typed = [
            self.number(
                "read",
                first if count == 1 else f"Read the meter again ({count} of {repeats}).",
                unit,
                plausible,
                {"function": function, "up_to": up_to, "repeat": count},
            )
            for count in range(1, repeats + 1)
        ]
        return self.displayed(quantity, unit, *typed)


class ManualPowerAnalyser(Manual, PowerAnalyser):
    accuracy = ("power", "voltage", "current")

    def mean_power(self, seconds: float) -> PowerReadings:
        self.require("an integration", seconds, 1, 86400, "s")
        self.do(
            "start",
            "Put the power analyser on fixed ranges that hold the current's peaks. "
            f"Reset its integrator and start it. It must run for at least {seconds:g} s.",
            {"seconds": seconds},
        )
        self.context.clock.sleep(seconds)
        text = "Stop the integrator. How many watt-hours has it counted? Type every digit."
        energy = self.number("energy", text, "Wh", (seconds / 3600, seconds / 3600 * 500), {})
        time = self.number("time", "For how long did it run?", "s", (seconds, seconds * 3 + 60), {})
        if time.value < seconds - 1 or time.value <= 0:
            raise self.fault(f"it integrated for {time.value:g} s instead of {seconds:g} s")
        text = "Did the analyser show over range or peak over at any time while it ran?"
        request = Request(f"{self.role}.over-range", text, "choice", choices=("no", "yes"))
        if self.context.operator.ask(request) != "no":
            raise self.fault("peaks beyond the range make the power read low: use a higher range")
        watts = energy.value * 3600 / time.value
        span = self.span("power", "W", watts, " (its voltage range times its current range)")
        power = self.reading(
            [watts],
            "W",
            self.tolerance("power", span).at(watts),
            Component.rectangular("typed resolution", energy.step / 2 * 3600 / time.value),
            # A timer's display drops the part of a second, and does not round it.
            Component.rectangular("typed time", watts * time.step / time.value),
            Component.rectangular("part pulse", watts * _LONGEST_CYCLE_S / time.value),
        )
        volts = self.displayed(
            "voltage",
            "V",
            self.number("volts", "What rms voltage does it show?", "V", (90, 150), {}),
        )
        text = "What rms current does it show? If that swings, give the middle value."
        amps = self.displayed("current", "A", self.number("amps", text, "A", (0.01, 5), {}))
        budget = [
            Component(part.name, part.u * abs(other.value))
            for one, other in ((volts, amps), (amps, volts))
            for part in one.budget
        ]
        return PowerReadings(power, self.reading([volts.value * amps.value], "VA", *budget), volts)


class ManualChamber(Output, Chamber):
    accuracy = ("temperature",)
    optional_accuracy = ("humidity",)
    rangeless = ("temperature", "humidity")
    switching_off = "Stop the {}, and let it come back to room temperature."

    _humid = False

    def set_climate(self, celsius: float, humidity_percent: float | None = None) -> None:
        self.require("a temperature", celsius, -40, 100, "°C")
        values, setting = {"celsius": celsius}, f"{celsius:g} °C"
        if humidity_percent is not None:
            self.figure("humidity")
            self.require("a humidity", humidity_percent, math.ulp(0), 100, "%")
            values["humidity_percent"] = humidity_percent
            setting += f" and {humidity_percent:g} % relative humidity"
        self._humid = humidity_percent is not None
        text = f"Set the chamber to {setting}{'' if self._humid else ', humidity control off'}."
        self.set("set", f"{text} Start it, and do not wait.", values, f"a set point of {setting}")

    def climate(self) -> Climate:
        typed = self.number("celsius", "What is the chamber's temperature?", "°C", (-20, 80), {})
        celsius = self.displayed("temperature", "°C", typed)
        if not self._humid:
            return Climate(celsius, None)
        typed = self.number("humidity", "What is its relative humidity?", "%", (5, 100), {})
        return Climate(celsius, self.displayed("humidity", "%", typed))
