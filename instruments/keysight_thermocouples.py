"""Thermocouples on a 901A multiplexer card, in a Keysight 34970A or DAQ970A of their own."""

from collections.abc import Sequence

from trackproof import Figure, NotTested, Option, Reading, ScpiDriver, Thermometer

_CHANNELS = (0, *(100 * slot + number for slot in (1, 2, 3) for number in range(1, 21)))
_READINGS = 3
# Outside these the thermocouple is broken, whatever number the unit gives for that.
_COLDEST_C, _HOTTEST_C = -100.0, 400.0


class KeysightThermocouples(ScpiDriver, Thermometer):
    description = "Keysight 34970A, 34972A, DAQ970A or DAQ973A, with type K thermocouples"
    identity_pattern = (
        r"(Keysight|Agilent|HEWLETT-PACKARD)[^,]*,(?P<model>3497[02]A|DAQ97[03]A),"
        r"(?P<serial>[^,]*),"
    )
    accuracy = {"temperature": Figure(absolute=1), "thermocouple": Figure(absolute=1.5)}
    options = {
        # 0 stands for none.
        "transmitter_channel": Option.among(101, *_CHANNELS),
        "receiver_channel": Option.among(102, *_CHANNELS),
    }

    def prepare(self) -> None:
        self.reset()

    def celsius(self, unit: str) -> Reading:
        if not (channel := self.option.get(f"{unit}_channel")):
            raise NotTested(f"the thermometer has no thermocouple on the {unit}")
        at = f"(@{channel:.0f})"

        def check(replies: Sequence[str]) -> None:
            scanned, scale, watches = replies
            if not scanned.endswith(at) or scale.strip('"') != "C" or not self.flag(watches):
                raise ValueError(f"channel {channel:.0f} alone was due, in °C, with its wire check")

        def select() -> None:
            # CONF makes this channel the whole scan, and resets the settings that follow it.
            self.write(f"CONF:TEMP TC,K,{at}")
            self.write(f"UNIT:TEMP C,{at}")
            self.write(f"SENS:TEMP:TRAN:TC:RJUN:TYPE INT,{at}")
            # Without this a broken wire reads near room temperature, and looks settled.
            self.write(f"SENS:TEMP:TRAN:TC:CHECK ON,{at}")
            self.ask(["ROUT:SCAN?", f"UNIT:TEMP? {at}", f"SENS:TEMP:TRAN:TC:CHECK? {at}"], check)

        self.link.repeat(select)
        samples = [self.query("READ?", self.number) for _ in range(_READINGS)]
        if not all(_COLDEST_C <= sample <= _HOTTEST_C for sample in samples):
            raise self.fault(f"the {unit}'s thermocouple, on channel {channel:.0f}, is open")
        return self.reading(samples, "°C", *map(self.tolerance, self.accuracy))
