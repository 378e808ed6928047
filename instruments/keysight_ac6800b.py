"""Keysight AC6801B to AC6804B AC sources."""

import math
from collections.abc import Mapping
from contextlib import suppress

from trackproof import BenchFault, Near, Option

from ._ac_source import AcSource

_WATCHDOG = "OUTP:PROT:WDOG"


class KeysightAc6800B(AcSource):
    description = "Keysight AC6801B to AC6804B"
    # Not the A models, whose low range may end below 138 V.
    identity_pattern = r"(Keysight|Agilent)[^,]*,(?P<model>AC680[1-4]B),(?P<serial>[^,]*),"
    pause_s = 0.05
    options = {**AcSource.options, "watchdog_s": Option(120, 0, 3600)}
    volts_header = "VOLT"
    volts_query = "MEAS:VOLT:AC?"
    hertz_range = (40, 500)
    alarms = {
        1: "overvoltage",
        2: "overcurrent",
        4: "hardware failure",
        8: "low voltage",
        16: "overtemperature",
        32: "watchdog",
        256: "calibration",
        512: "overpower",
        1024: "peak current limit",
        2048: "power limit",
        4096: "rms current limit",
        8192: "sense fault",
        16384: "measurement overload",
    }
    inrush_alarms = 1024 | 2048 | 4096 | 16384

    _guarded = False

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
        if delay := self._watchdog_s:
            try:
                self.insist({f"{_WATCHDOG}:DEL": delay}, changes={f"{_WATCHDOG}:DEL": delay})
            except BenchFault as fault:
                raise BenchFault(f"{fault}. If it has no watchdog, set `watchdog_s: 0`") from fault
        self.confirm()

    @property
    def _watchdog_s(self) -> int:
        return math.ceil(self.option["watchdog_s"])

    def guards(self) -> Mapping[str, bool | Near]:
        """The source switches itself off if it hears nothing, as when the computer has died."""
        if not self._watchdog_s:
            return {}
        self._guarded = True
        self.link.keep_alive("OUTP?", self.flag, self._watchdog_s / 3)
        return {f"{_WATCHDOG}:DEL": Near(self._watchdog_s, 0.5), _WATCHDOG: True}

    def make_safe(self) -> None:
        # If it will not go off, silence still sets off the watchdog.
        self.link.stop_keeping_alive()
        super().make_safe()
        if self._guarded:
            self._guarded = False
            # The output is off, so this is no cause for alarm. Left armed, it can only trip.
            with suppress(BenchFault):
                self.set(_WATCHDOG, False)
