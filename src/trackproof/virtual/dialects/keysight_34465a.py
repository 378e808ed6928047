"""Keysight 34465A multimeter."""

from typing import Any

from trackproof.virtual.dialects.instrument import Setting, command
from trackproof.virtual.dialects.meter import Multimeter, parse_function
from trackproof.virtual.dialects.syntax import FLAG, Kind, Refusal, stepped, whole, words

_DC = (0.1, 1.0, 10.0, 100.0, 1000.0)
# The top range goes by two names. Which a real one answers with is unknown, so this echoes it.
_AC = (0.1, 1.0, 10.0, 100.0, 750.0, 1000.0)
_OHMS = tuple(10.0**power for power in range(2, 10))
_CYCLES = stepped((0.02, 0.06, 0.2, 1.0, 10.0, 100.0))
_PREFIX = {"VOLT": "dc", "VOLT:AC": "ac", "FRES": "ohm", "RES": "ohm"}
_SETTLING_S = {3.0: 1.66, 20.0: 0.25, 200.0: 0.025}
_RESISTANCE = "[SENSe:]{FRESistance|RESistance}"


class Keysight34465A(Multimeter):
    identity = "Keysight Technologies,34465A,{},A.03.00-02.40-03.00-00.52-02-01"
    ranges = {"VOLT": _DC, "VOLT:AC": _AC, "FRES": _OHMS, "RES": _OHMS}

    function = Setting("[SENSe:]FUNCtion[:ON]", Kind(parse_function, '"{}"'.format), "VOLT")
    dc_range = Setting("[SENSe:]VOLTage[:DC]:RANGe", stepped(_DC), 1000.0)
    dc_auto = Setting("[SENSe:]VOLTage[:DC]:RANGe:AUTO", FLAG, True)
    dc_cycles = Setting("[SENSe:]VOLTage[:DC]:NPLCycles", _CYCLES, 10.0)
    dc_zero = Setting("[SENSe:]VOLTage[:DC]:ZERO:AUTO", FLAG, True)
    dc_high_impedance = Setting("[SENSe:]VOLTage[:DC]:IMPedance:AUTO", FLAG, False)
    ac_range = Setting("[SENSe:]VOLTage:AC:RANGe", stepped(_AC), 10.0)
    ac_auto = Setting("[SENSe:]VOLTage:AC:RANGe:AUTO", FLAG, True)
    ac_filter = Setting("[SENSe:]VOLTage:AC:BANDwidth", stepped(tuple(_SETTLING_S)), 20.0)
    ohm_range = Setting(f"{_RESISTANCE}:RANGe", stepped(_OHMS), 1000.0)
    ohm_auto = Setting(f"{_RESISTANCE}:RANGe:AUTO", FLAG, True)
    ohm_cycles = Setting(f"{_RESISTANCE}:NPLCycles", _CYCLES, 10.0)
    ohm_compensated = Setting(f"{_RESISTANCE}:OCOMpensated", FLAG, False)
    samples = Setting("SAMPle:COUNt", whole(1, 50_000), 1)
    triggers = Setting("TRIGger:COUNt", whole(1, 1), 1)
    trigger = Setting("TRIGger:SOURce", words("IMMediate"), "IMM")

    _readings = ""
    _overloads = 0

    def vet(self, name: str, index: int, old: Any) -> None:
        if name.endswith("_range"):
            setattr(self, name.replace("range", "auto"), False)

    def _own(self, name: str) -> Any:
        return getattr(self, f"{_PREFIX[self.function]}_{name}")

    def _configure(self, function: str, span: str = "AUTO", resolution: str = "") -> None:
        prefix = _PREFIX[function]
        fixed = None if span.upper() in ("AUTO", "DEF") else stepped(self.ranges[function])
        chosen = {f"{prefix}_range": fixed.parse(span), f"{prefix}_auto": False} if fixed else {}
        # Everything else about this function goes back to its default.
        self.settings = {k: v for k, v in self.settings.items() if not k[0].startswith(prefix)}
        self.settings |= {(name, 1): value for name, value in chosen.items()}
        self.function, self.samples, self._readings = function, 1, ""

    def _obey(self, header: str, parameters: tuple[str, ...]) -> str | bytes | None:
        verb, _, rest = header.partition(":")
        measuring = verb in ("MEAS", "MEASURE") and rest.endswith("?")
        if not (measuring or verb in ("CONF", "CONFIGURE")):
            return super()._obey(header, parameters)
        if len(parameters) > 2:
            raise Refusal(-108)
        try:
            function = parse_function(rest[:-1] if measuring else rest)
        except Refusal:
            raise Refusal(-113) from None
        self._configure(function, *parameters)
        return self._read() if measuring else None

    @command("CONFigure?")
    def _configuration(self) -> str:
        span = self._own("range")
        return f'"{self.function} {span:+.8E},{span * 1e-7:+.8E}"'

    @command("INITiate[:IMMediate]")
    def _initiate(self) -> None:
        alternating = self.function == "VOLT:AC"
        seconds = _SETTLING_S[self.ac_filter] if alternating else self._own("cycles") / 25
        span = None if self._own("auto") else self._own("range")
        span = _AC[-1] if span == _AC[-2] else span
        values = [self.take(self.function, span, seconds) for _ in range(self.samples)]
        if max(map(abs, values)) > 9e37:
            self._overloads |= 1 if "VOLT" in self.function else 512
        self._readings = ",".join(f"{value:+.8E}" for value in values)

    @command("FETCh?")
    def _fetch(self) -> str:
        if not self._readings:
            raise Refusal(-230)
        return self._readings

    @command("READ?")
    def _read(self) -> str:
        self._initiate()
        return self._readings

    @command("ABORt")
    @command("SYSTem:LOCal")
    def _idle(self) -> None:
        """A reading is always over before the next command is taken."""

    @command("ROUTe:TERMinals?")
    def _terminals(self) -> str:
        return "FRON"

    @command("STATus:QUEStionable[:EVENt]?")
    def _questionable(self) -> str:
        events, self._overloads = self._overloads, 0
        return f"{events:+d}"
