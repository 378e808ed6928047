"""What the climate chambers share."""

from trackproof import Chamber, Climate, Driver, Figure, Option

ROOM_C = 23.0


class ClimateChamber(Driver, Chamber):
    options = {"lowest_c": Option(-40, -100, 23), "highest_c": Option(100, 23, 300)}
    accuracy = {"temperature": Figure(absolute=1), "humidity": Figure(absolute=3)}

    def check_set_point(self, celsius: float, humidity_percent: float | None) -> None:
        low, high = self.option["lowest_c"], self.option["highest_c"]
        self.require("a temperature", celsius, low, high, "°C")
        if humidity_percent is not None:
            self.require("a humidity", humidity_percent, 5, 100, "%")

    def climate_of(self, celsius: float, humidity_percent: float | None) -> Climate:
        span = self.option["highest_c"] - self.option["lowest_c"]
        temperature = self.reading([celsius], "°C", self.tolerance("temperature", span))
        if humidity_percent is None:
            return Climate(temperature, None)
        humidity = self.reading([humidity_percent], "%", self.tolerance("humidity", 100))
        return Climate(temperature, humidity)
