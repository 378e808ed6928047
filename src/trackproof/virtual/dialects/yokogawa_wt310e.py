"""Yokogawa WT310E power analyser. The real one has no raw socket; the words are the same."""

import math
from typing import Any

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.instrument import Scpi, Setting, Settings, command, echoed
from trackproof.virtual.dialects.syntax import FLAG, Kind, Refusal, number, whole, words
from trackproof.virtual.stage import Stage
from trackproof.virtual.world import Load

_RANGES = {
    "volt_range": (15, 30, 60, 150, 300, 600),
    "amp_range": (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20),
}
_FUNCTIONS = "NONE U I P S Q LAMBda PHI FU FI UPPeak UMPeak IPPeak IMPeak TIME WH WHP WHM"
_PRESET = dict(enumerate(("U", "I", "P", "S", "Q", "LAMB", "PHI", "FU", "FI"), 1))
_LOCKED = {*_RANGES, "auto_volts", "auto_amps", "crest", "mode", "rate_s", "integration", "line"}
_UPDATING, _INTEGRATING, _TIMING, _OVERRANGE, _VOLT_PEAK, _AMP_PEAK = 1, 2, 4, 64, 128, 256
_STRETCH_S = 30.0
_FUNCTION = words(_FUNCTIONS, long=True)


def engineering(value: float, digits: int = 5) -> str:
    if not math.isfinite(value):
        return "NAN" if math.isnan(value) else "INF"
    power = int(f"{value:.{digits - 1}e}".split("e")[1])
    return f"{value / 10 ** (power // 3 * 3):.{digits - 1 - power % 3}f}E{power // 3 * 3:+03d}"


def _setting_text(value: float) -> str:
    mantissa, power = engineering(value).split("E")
    return f"{float(mantissa):.1f}E{power}"


_SIZE = Kind(lambda text: number(text, 0), _setting_text)


class YokogawaWT310E(Scpi):
    identity = "YOKOGAWA,WT310E,{},F1.01"
    integer = "d"
    highest_suffix = 255
    cost_s = 0.005
    survive_reset = ("header", "verbose", "language", "explains")

    header = Setting("COMMunicate:HEADer", FLAG, True)
    verbose = Setting("COMMunicate:VERBose", FLAG, False)
    explains = Setting("STATus:QMESsage", FLAG, True)
    remote = Setting("COMMunicate:REMote", FLAG, True)
    language = Setting("SYSTem:COMMunicate:COMMand", words("WT300E WT300 WT200"), "WT300E")
    form = Setting("NUMeric:FORMat", words("ASCii", long=True), "ASC")
    count = Setting("NUMeric[:NORMal]:{NUMber|NUMBer}", whole(1, 255, "d"), 10)
    mode = Setting("[INPut:]MODE", words("RMS VMEan DC", long=True), "RMS")
    crest = Setting("[INPut:]CFACtor", words("3 6 A6"), "3")
    volt_range = Setting("[INPut:]VOLTage:RANGe", _SIZE, 600.0)
    amp_range = Setting("[INPut:]CURRent:RANGe", _SIZE, 20.0)
    auto_volts = Setting("[INPut:]VOLTage:AUTO", FLAG, False)
    auto_amps = Setting("[INPut:]CURRent:AUTO", FLAG, False)
    line = Setting("[INPut:]FILTer:LINE", FLAG, False)
    frequency_filter = Setting("[INPut:]FILTer:FREQuency", FLAG, False)
    scaling = Setting("[INPut:]SCALing[:STATe]", FLAG, False)
    source = Setting("[INPut:]SYNChronize", words("VOLTage CURRent OFF", long=True), "VOLT")
    averaging = Setting("MEASure:AVERaging[:STATe]", FLAG, False)
    hold = Setting("HOLD", FLAG, False)
    rate_s = Setting("RATE", _SIZE, 0.25)
    integration = Setting("INTEGrate:MODE", words("NORMal CONTinuous", long=True), "NORM")
    edge = Settings("STATus:FILTer#", words("RISE FALL BOTH NEVer", long=True), "NEV")

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._condition = self._extended = 0
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._items, self._timer_s = dict(_PRESET), 0
        self._state, self._joules, self._elapsed_s, self._counted = "RESet", 0.0, 0.0, 0.0
        self.stage.schedule(self._integrate, None)

    def clear(self) -> None:
        super().clear()
        self._extended = 0

    def headed(self, header: str, index: int, value: str) -> str:
        if not self.verbose:
            value = {"NORMAL": "NORM", "CONTINUOUS": "CONT", "ASCII": "ASC"}.get(value, value)
        return f"{echoed(header, index, verbose=self.verbose)} {value}" if self.header else value

    def vet(self, name: str, index: int, old: Any) -> None:
        if name in _LOCKED:
            self._must_be_reset()
        share = 1 if self.crest == "3" else 0.5
        if name == "crest":
            change = share / (1 if old == "3" else 0.5)
            self.volt_range, self.amp_range = self.volt_range * change, self.amp_range * change
        if name in _RANGES:
            if not any(math.isclose(getattr(self, name), step * share) for step in _RANGES[name]):
                raise Refusal(-222)
            setattr(self, "auto_volts" if name == "volt_range" else "auto_amps", False)
        if name == "rate_s" and round(self.rate_s, 6) not in (0.1, 0.25, 0.5, 1, 2, 5, 10, 20):
            raise Refusal(-222)

    def _must_be_reset(self) -> None:
        if self._state != "RESet":
            raise Refusal(813, "Invalid operation")

    def _note(self, condition: int) -> None:
        for bit in range(16):
            if (condition ^ self._condition) >> bit & 1:
                edge = "RISE" if condition >> bit & 1 else "FALL"
                self._extended |= (self.edge[bit + 1] in (edge, "BOTH")) << bit
        self._condition = condition

    def _take(self, start: float, end: float) -> tuple[Load, float]:
        """The load, and the share of its current that gets through the input's clamp."""
        load = self.stage.world.load(start, end) if end > start else Load()
        crest, share = (3.33, 1.0) if self.crest == "3" else (6.66, 0.5)
        for auto, name, need in (
            (self.auto_volts, "volt_range", load.volts),
            (self.auto_amps, "amp_range", max(load.rms_amps, load.peak_amps / crest)),
        ):
            if auto:
                steps = [step * share for step in _RANGES[name]]
                setattr(self, name, next((step for step in steps if step >= need), steps[-1]))
        clamp = crest * self.amp_range
        over = load.volts > 1.4 * self.volt_range or load.rms_amps > 1.4 * self.amp_range
        condition = self._condition & (_INTEGRATING | _TIMING) | _OVERRANGE * over
        condition |= _VOLT_PEAK * (load.volts * math.sqrt(2) > crest * self.volt_range)
        condition |= _AMP_PEAK * (load.peak_amps > clamp)
        self._note(condition | _UPDATING)
        self._note(condition)
        return load, clamp / max(load.peak_amps, clamp)

    def _latest(self) -> tuple[Load, float]:
        end = self.stage.now // self.rate_s * self.rate_s
        return self._take(max(end - self.rate_s, 0.0), end)

    def _watts(self, load: Load, passed: float) -> float:
        full_scale = self.volt_range * self.amp_range
        reactive = math.sqrt(max((load.volts * load.rms_amps) ** 2 - load.watts**2, 0))
        watts = self.sense("watts", load.watts * passed, 0.001, 0.0005 * full_scale)
        return watts + self.bias("phase", 0.001 * reactive)

    def _integrate(self) -> None:
        if self._state != "STARt":
            return
        left = (self._timer_s or math.inf) - self._elapsed_s
        seconds = min(self.stage.now - self._counted, left)
        load, passed = self._take(self._counted, self._counted + seconds)
        if load.rms_amps >= 0.005 * self.amp_range:
            self._joules += self._watts(load, passed) * seconds
        self._elapsed_s, self._counted = self._elapsed_s + seconds, self.stage.now
        if left - seconds > 1e-6:
            self.stage.schedule(self._integrate, self.stage.now + min(left - seconds, _STRETCH_S))
        elif self.integration == "CONT":
            self._joules = self._elapsed_s = 0.0
            self.stage.schedule(self._integrate, self.stage.now)
        else:
            self._halt("TIMeup")

    def _halt(self, state: str) -> None:
        self._state = state
        self._note(self._condition & ~(_INTEGRATING | _TIMING))

    @command("INTEGrate:STARt")
    def _start(self) -> None:
        if self._state in ("STARt", "TIMeup"):
            raise Refusal(842 if self._state == "STARt" else 841, "Integrate start failure")
        self._state, self._counted = "STARt", self.stage.now
        self._note(self._condition | _INTEGRATING | _TIMING * bool(self._timer_s))
        self._integrate()

    @command("INTEGrate:STOP")
    def _stop(self) -> None:
        self._integrate()
        if self._state != "STARt":
            raise Refusal(844, "Integrate stop failure")
        self._halt("STOP")

    @command("INTEGrate:RESet")
    def _zero(self) -> None:
        if self._state == "STARt":
            raise Refusal(845, "Integrate reset failure")
        self._state, self._joules, self._elapsed_s = "RESet", 0.0, 0.0

    @command("INTEGrate:STATe?")
    def _integration_state(self) -> str:
        return self._state.upper() if self.verbose else self._state.rstrip("eptu")

    @command("INTEGrate:TIMer")
    def _set_timer(self, hours: str, minutes: str, seconds: str) -> None:
        self._must_be_reset()
        total = number(hours, 0, 10000) * 3600 + number(minutes, 0, 59) * 60
        self._timer_s = round(total + number(seconds, 0, 59))

    @command("INTEGrate:TIMer?")
    def _timer(self) -> str:
        minutes, seconds = divmod(self._timer_s, 60)
        return self.headed("INTEGrate:TIMer", 1, f"{minutes // 60},{minutes % 60},{seconds}")

    @command("NUMeric[:NORMal]:ITEM#")
    def _set_item(self, index: int, function: str, element: str = "1") -> None:
        number(element, 1, 1)
        self._items[index] = _FUNCTION.parse(function)

    @command("NUMeric[:NORMal]:ITEM#?")
    def _item(self, index: int) -> str:
        item = self._items.get(index, "NONE")
        name = _FUNCTION.show(item) if self.verbose else item
        element = "" if item in ("NONE", "TIME") else ",1"
        return self.headed("NUMeric[:NORMal]:ITEM#", index, name + element)

    @command("NUMeric[:NORMal]:VALue?")
    def _values(self, only: str = "") -> str:
        self._integrate()
        load, passed = self._latest()
        volts = abs(self.sense("volts", load.volts, 0.001, 0.0005 * self.volt_range))
        amps = abs(self.sense("amps", load.rms_amps * passed, 0.001, 0.0005 * self.amp_range))
        volts = math.inf if volts > 1.4 * self.volt_range else volts
        amps = math.inf if amps > 1.4 * self.amp_range else amps
        watts = self._watts(load, passed) if math.isfinite(volts + amps) else math.inf
        peak, factor = load.peak_amps * passed, watts / (volts * amps) if load.watts else math.nan
        values = {"U": volts, "I": amps, "P": watts, "S": volts * amps, "LAMB": factor}
        values |= {"FU": load.hertz or math.nan, "FI": load.hertz or math.nan}
        values |= {"Q": math.sqrt(max((volts * amps) ** 2 - watts**2, 0))}
        values |= {"PHI": math.degrees(math.acos(max(min(factor, 1), -1))) + 0 * factor}
        values |= {"UPP": volts * 2**0.5, "UMP": -volts * 2**0.5, "IPP": peak, "IMP": -peak}
        shown = {name: engineering(value) for name, value in values.items()}
        shown |= dict.fromkeys(("WH", "WHP"), engineering(self._joules / 3600, 6))
        shown |= {"WHM": engineering(0, 6), "TIME": str(int(self._elapsed_s + 1e-6))}
        wanted = [round(number(only, 1, 255))] if only else range(1, self.count + 1)
        return ",".join(shown.get(self._items.get(index, ""), "NAN") for index in wanted)

    @command("STATus:ERRor?")
    def _next_error(self) -> str:
        error = self.errors.popleft() if self.errors else Refusal(0, "No error")
        return f'{abs(error.code)},"{error.text}"' if self.explains else str(abs(error.code))

    @command("STATus:CONDition?")
    def _status_now(self) -> str:
        self._latest()
        return str(self._condition)

    @command("STATus:EESR?")
    def _extended_events(self) -> str:
        self._integrate()
        self._latest()
        events, self._extended = self._extended, 0
        return str(events)

    @command("[INPut:]POVer?")
    def _peak_over(self) -> str:
        self._latest()
        return str(self._condition >> 7 & 3)
