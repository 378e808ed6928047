"""Chroma 61601 to 61605 AC sources. Off is 0 V, which is not isolation."""

import re

from trackproof import Near, Option

from ._ac_source import AcSource


class Chroma61600(AcSource):
    description = "Chroma 61601 to 61605"
    # The manual prints no comma after the maker, but the instrument sends one.
    identity_pattern = r"Chroma( ATE)?[, ](?P<model>6160\d),(?P<serial>[^,]*),"
    joins = False
    options = {**AcSource.options, "inrush_s": Option.among(1, *(n / 2 for n in range(11)))}
    volts_header = "VOLT:AC"
    volts_query = "MEAS:VOLT:ACDC?"  # FETC would give the last reading, not a new one
    hertz_range = (15, 1000)
    alarms = {
        1: "its AC to DC stage",
        2: "its DC to DC stage",
        4: "overpower",
        8: "overtemperature",
        16: "short circuit",
        32: "fan failure",
        64: "overcurrent",
        128: "its mains input",
        256: "overvoltage",
    }

    def prepare(self) -> None:
        self.make_safe()
        self.link.repeat(self._reset)
        self.send("OUTP:PROT:CLE")
        self.configure(
            {
                "OUTP:COUP": "AC",
                "VOLT:RANG": "LOW" if self.option["max_volts"] <= 150 else "HIGH",
                "VOLT:LIM:AC": Near(self.option["max_volts"], 0.051),
                "CURR:LIM": Near(self.option["current_limit_a"], 0.0051),
                # It trips rather than limits, so charging the load's capacitors needs a delay.
                "CURR:DEL": Near(self.option["inrush_s"], 0.051),
            }
        )
        self.confirm()

    def _reset(self) -> None:
        """Its manual has no *OPC?, and asks for a wait instead."""
        self.write("*CLS")
        self.write("*RST")
        self.clock.sleep(3)
        self.check_errors("*RST")

    def make_safe(self) -> None:
        if self.on_serial_port:
            self.link.repeat(lambda: self.write("SYST:REM"))
        super().make_safe()

    def parse_error(self, reply: str) -> tuple[int, str]:
        """Its errors may come as bare words, with no number."""
        if reply.strip('"').casefold() == "no error":
            return 0, ""
        if re.fullmatch(r"[A-Za-z ]+ errors?", reply.strip('"'), re.IGNORECASE):
            return -1, reply.strip('"')
        return super().parse_error(reply)
