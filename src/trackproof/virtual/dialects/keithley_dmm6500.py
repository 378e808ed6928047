"""Keithley DMM6500 multimeter, in its SCPI language. It has no CONFigure."""

from typing import Any

from trackproof.virtual.dialects.instrument import Setting, command
from trackproof.virtual.dialects.meter import Multimeter, parse_function
from trackproof.virtual.dialects.syntax import FLAG, Kind, real, stepped, whole

_FORM = ".7g"
_DC = (0.1, 1.0, 10.0, 100.0, 1000.0)
_AC = (0.1, 1.0, 10.0, 100.0, 750.0)
_OHMS = tuple(10.0**power for power in range(9))
_CYCLES = real(0.0005, 12, _FORM)
_PREFIX = {"VOLT": "dc", "VOLT:AC": "ac", "FRES": "ohm", "RES": "ohm"}
_FUNCTION = Kind(parse_function, lambda name: "VOLT:DC" if name == "VOLT" else name)
_SENSE = "[SENSe[1]:]"


class KeithleyDMM6500(Multimeter):
    identity = "KEITHLEY INSTRUMENTS,MODEL DMM6500,{},1.7.14j"
    integer = "d"
    ranges = {"VOLT": _DC, "VOLT:AC": _AC, "FRES": _OHMS, "RES": _OHMS[1:]}

    function = Setting(f"{_SENSE}FUNCtion[:ON]", _FUNCTION, "VOLT")
    dc_range = Setting(f"{_SENSE}VOLTage[:DC]:RANGe[:UPPer]", stepped(_DC, _FORM), 1000.0)
    dc_auto = Setting(f"{_SENSE}VOLTage[:DC]:RANGe:AUTO", FLAG, True)
    dc_cycles = Setting(f"{_SENSE}VOLTage[:DC]:NPLCycles", _CYCLES, 1.0)
    ac_range = Setting(f"{_SENSE}VOLTage:AC:RANGe[:UPPer]", stepped(_AC, _FORM), 750.0)
    ac_auto = Setting(f"{_SENSE}VOLTage:AC:RANGe:AUTO", FLAG, True)
    ac_filter = Setting(
        f"{_SENSE}VOLTage:AC:DETector:BANDwidth", stepped((3.0, 30.0, 300.0), _FORM), 3.0
    )
    ohm_range = Setting(f"{_SENSE}FRESistance:RANGe[:UPPer]", stepped(_OHMS, _FORM), 1e8)
    ohm_auto = Setting(f"{_SENSE}FRESistance:RANGe:AUTO", FLAG, True)
    ohm_cycles = Setting(f"{_SENSE}FRESistance:NPLCycles", _CYCLES, 1.0)
    count = Setting(f"{_SENSE}COUNt", whole(1, 1000, "d"), 1)

    def vet(self, name: str, index: int, old: Any) -> None:
        if name.endswith("_range"):
            setattr(self, name.replace("range", "auto"), False)

    def error_text(self, code: int, text: str) -> str:
        return f'{code},"{text};1;2000/01/01 00:00:00.000"' if code else '0,"No error;0;0 0"'

    @command("*LANG?")
    def _language(self) -> str:
        return "SCPI"

    @command("ROUTe:TERMinals?")
    def _terminals(self) -> str:
        return "FRON"

    @command("READ?")
    @command("MEASure?")
    def _read(self) -> str:
        """Only the last of the count is sent."""
        prefix = _PREFIX[self.function]
        seconds = 4 / self.ac_filter if prefix == "ac" else getattr(self, f"{prefix}_cycles") / 25
        span = None if getattr(self, f"{prefix}_auto") else getattr(self, f"{prefix}_range")
        return f"{self.take(self.function, span, seconds * self.count):.6E}"
