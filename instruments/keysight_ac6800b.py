"""Keysight AC6801B to AC6804B AC sources."""

from trackproof import Near

from ._ac_source import AcSource


class KeysightAc6800B(AcSource):
    description = "Keysight AC6801B to AC6804B"
    # Not the A models, whose low range may end below 138 V.
    identity_pattern = r"(Keysight|Agilent)[^,]*,(?P<model>AC680[1-4]B),(?P<serial>[^,]*),"
    pause_s = 0.05
    volts_header = "VOLT"
    volts_query = "MEAS:VOLT:AC?"
    hertz_range = (40, 500)
    alarms = {
        1: "overvoltage",
        2: "overcurrent",
        16: "overtemperature",
        32: "watchdog",
        512: "overpower",
        1024: "peak current limit",
        4096: "rms current limit",
        16384: "measurement overload",
    }
    inrush_alarms = 1024 | 4096 | 16384

    def prepare(self) -> None:
        self.make_safe()
        self.reset()
        self.send("OUTP:PROT:CLE")
        self.configure(
            {
                "OUTP:COUP": "AC",
                "VOLT:RANG:AUTO": False,
                "VOLT:RANG": Near(155 if self.option["max_volts"] <= 155 else 310, 5),
                "CURR": Near(self.option["current_limit_a"], 0.051),
                "CURR:PROT:STAT": True,
            }
        )
        self.confirm()
