"""The manual thermometer: the operator reads each unit's own temperature."""

from trackproof.bench.manual.instrument import Manual
from trackproof.bench.roles import Thermometer
from trackproof.measure.readings import Reading


class ManualThermometer(Manual, Thermometer):
    accuracy = rangeless = ("temperature",)

    def celsius(self, unit: str) -> Reading:
        text = f"What does the thermometer on the {unit}'s case read? Type every digit."
        typed = self.number("celsius", text, "°C", (-20, 120), {"unit": unit})
        return self.displayed("temperature", "°C", typed)
