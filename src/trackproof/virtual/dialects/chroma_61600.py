"""Chroma 61604 AC source, behind a serial-to-network adapter."""

from typing import Any

from trackproof.virtual.dialects.instrument import Setting, command
from trackproof.virtual.dialects.source import Source
from trackproof.virtual.dialects.syntax import Refusal, flag, real, words
from trackproof.virtual.world import Mains

_VOLTS = real(0, 300, ".1f")
_OVERCURRENT = 64
# The load's capacitors take this many times its running current, for this long.
_INRUSH, _INRUSH_S = 5, 0.1


class Chroma61600(Source):
    identity = "Chroma ATE,61604,{},1.25,1.34,1.20"
    integer = "d"
    cost_s = 0.02
    keeps_replies = True

    output = Setting("OUTPut[:STATe]", flag("OFF", "ON"), False)
    relay = Setting("OUTPut:RELay", flag("OFF", "ON"), True)
    coupling = Setting("OUTPut:COUPling", words("AC DC ACDC"), "ACDC")
    volts = Setting("[SOURce:]VOLTage[:LEVel][:IMMediate][:AMPLitude]:AC", _VOLTS, 0.0)
    span = Setting("[SOURce:]VOLTage:RANGe", words("LOW HIGH AUTO"), "LOW")
    upper = Setting("[SOURce:]VOLTage:LIMit:AC", _VOLTS, 300.0)
    hertz = Setting("[SOURce:]FREQuency[:CW][:IMMediate]", real(15, 1000, ".2f"), 60.0)
    amps = Setting("[SOURce:]CURRent:LIMit", real(0, 16, ".2f"), 0.0)
    """Zero means the rated current."""
    delay_s = Setting("[SOURce:]CURRent:DELay", real(0, 5, ".1f"), 0.0)

    def reset(self) -> None:
        super().reset()
        self.apply()
        self.stage.advance(3.0)

    def vet(self, name: str, index: int, old: Any) -> None:
        if self.volts > (150 if self.span == "LOW" else 300):
            raise Refusal(-222)
        if name == "volts" and self.volts > self.upper:
            raise Refusal(-222)
        if name == "output" and self.output and not old and self.delay_s < _INRUSH_S:
            self.stage.schedule(self._meet_inrush, self.stage.now + _INRUSH_S)

    def _meet_inrush(self) -> None:
        load = self.stage.world.load(self.stage.now - _INRUSH_S, self.stage.now)
        if self.role == "supply" and self.output and _INRUSH * load.rms_amps > (self.amps or 16):
            self.trip()

    def programmed(self) -> Mains | None:
        live = self.output and self.relay and self.coupling != "DC"
        return Mains(self.volts, self.hertz) if live else None

    def trip(self) -> None:
        self.output = False
        super().trip()

    def error_text(self, code: int, text: str) -> str:
        if code == 0:
            return "No Error"
        return {-222: "Data Range Error", -221: "Execution Error"}.get(code, "Data Format Error")

    def _complete(self) -> str:
        """It has no *OPC?."""
        raise Refusal(-113)

    @command("STATus:QUEStionable:CONDition?")
    @command("STATus:QUEStionable[:EVENt]?")
    def _questionable(self) -> str:
        if self.load().rms_amps > (self.amps or 16):
            self.trip()
        return str(_OVERCURRENT * self.tripped | self.alarms)

    @command("{MEASure|FETCh}[:SCALar]:VOLTage:ACDC?")
    def _volts(self) -> str:
        return f"{self.measured('volts'):.1f}"

    @command("{MEASure|FETCh}[:SCALar]:CURRent:AC?")
    def _amps(self) -> str:
        return f"{self.measured('rms_amps'):.2f}"

    @command("{MEASure|FETCh}[:SCALar]:POWer:AC[:REAL]?")
    def _watts(self) -> str:
        return f"{self.measured('watts'):.1f}"

    @command("{MEASure|FETCh}[:SCALar]:FREQuency?")
    def _hertz(self) -> str:
        return f"{self.measured('hertz'):.2f}"
