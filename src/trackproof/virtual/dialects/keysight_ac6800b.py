"""Keysight AC6801B AC source."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from trackproof.virtual.dialects.instrument import Setting, command
from trackproof.virtual.dialects.source import Source
from trackproof.virtual.dialects.syntax import FLAG, Refusal, real, stepped, within, words
from trackproof.virtual.world import Mains

_FORM = "+.5E"
_LEVEL = "[:LEVel][:IMMediate][:AMPLitude]"
_VOLTS = real(0, 315, _FORM)
_HIGHEST = {155.0: 157.5, 310.0: 315.0}
_OVERCURRENT, _WATCHDOG, _PEAK_LIMIT, _RMS_LIMIT = 2, 32, 1024, 4096
_PEAK_AMPS = 15.0


class KeysightAC6800B(Source):
    identity = "Keysight,AC6801B,{},A.01.00.0067"

    output = Setting("OUTPut[:STATe]", FLAG, False)
    coupling = Setting("OUTPut:COUPling", words("AC DC ACDC"), "AC")
    volts = Setting(f"[SOURce:]VOLTage{_LEVEL}", _VOLTS, 0.0)
    span = Setting("[SOURce:]VOLTage:RANGe[:UPPer]", stepped((155.0, 310.0), _FORM), 155.0)
    auto_range = Setting("[SOURce:]VOLTage:RANGe:AUTO", FLAG, False)
    lower = Setting("[SOURce:]VOLTage:LIMit:LOWer", _VOLTS, 0.0)
    upper = Setting("[SOURce:]VOLTage:LIMit:UPPer", _VOLTS, 157.5)
    limited = Setting("[SOURce:]VOLTage:LIMit[:STATe]", FLAG, False)
    hertz = Setting("[SOURce:]FREQuency[:CW][:IMMediate]", real(40, 500, _FORM), 60.0)
    amps = Setting(f"[SOURce:]CURRent{_LEVEL}", real(0.1, 5.25, _FORM), 5.25)
    trips = Setting("[SOURce:]CURRent:PROTection:STATe", FLAG, True)
    watchdog = Setting("OUTPut:PROTection:WDOG[:STATe]", FLAG, False)
    watchdog_s = Setting("OUTPut:PROTection:WDOG:DELay", real(1, 3600, _FORM), 60.0)

    _cause = _OVERCURRENT

    def answer(self, message: str) -> bytes | None:
        reply = super().answer(message)
        self._feed()
        return reply

    @contextmanager
    def kept_awake(self) -> Iterator[None]:
        self.stage.schedule(self._bark, None)
        yield
        self._feed()

    def _feed(self) -> None:
        self.stage.schedule(self._bark, self.stage.now + self.watchdog_s if self.watchdog else None)

    def _bark(self) -> None:
        self.trip()
        self._cause = _WATCHDOG

    def trip(self) -> None:
        self._cause = _OVERCURRENT
        super().trip()

    def vet(self, name: str, index: int, old: Any) -> None:
        if name in ("span", "coupling") and self.output and getattr(self, name) != old:
            raise Refusal(-221)
        if self.auto_range:
            self.span = 155.0 if self.volts <= _HIGHEST[155.0] else 310.0
        if self.volts > _HIGHEST[self.span]:
            raise Refusal(-222 if name == "volts" else -221)
        if name == "volts" and self.limited:
            within(self.volts, self.lower, self.upper)

    def programmed(self) -> Mains | None:
        return Mains(self.volts, self.hertz) if self.output and self.coupling != "DC" else None

    @command("STATus:QUEStionable:CONDition?")
    @command("STATus:QUEStionable[:EVENt]?")
    def _questionable(self) -> str:
        load = self.load()
        overloaded = load.rms_amps > self.amps
        if overloaded and self.trips:
            self.trip()
        if self.tripped:
            return f"{self._cause:+d}"
        limits = _RMS_LIMIT * overloaded | _PEAK_LIMIT * (load.peak_amps > _PEAK_AMPS)
        return f"{limits | self.alarms:+d}"

    @command("STATus:OPERation:CONDition?")
    def _operation(self) -> str:
        return "+256" if self.stage.supplies.get(self.role) else "+0"

    def _measure(self, quantity: str) -> str:
        self.stage.advance(0.333)
        return format(self.measured(quantity), _FORM)

    @command("{MEASure|FETCh}:VOLTage:{AC|ACDC}?")
    def _volts(self) -> str:
        return self._measure("volts")

    @command("{MEASure|FETCh}:CURRent:{AC|ACDC}?")
    def _amps(self) -> str:
        return self._measure("rms_amps")

    @command("{MEASure|FETCh}:POWer:{AC|ACDC}[:REAL]?")
    def _watts(self) -> str:
        return self._measure("watts")

    @command("{MEASure|FETCh}:FREQuency?")
    def _hertz(self) -> str:
        return self._measure("hertz")
