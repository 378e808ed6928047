"""Keysight 33511B generator, and the amplifier that it feeds."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.instrument import ScpiWithQueue, Setting, command
from trackproof.virtual.dialects.syntax import FLAG, Kind, Refusal, number, real, within, words
from trackproof.virtual.stage import Stage
from trackproof.virtual.world import Arbitrary, Sine

_FORM = "+.15E"
_OPEN = 9.9e37
_SOURCE = "[SOURce#:]"
_PERIOD_POINTS = 4000


def _load(text: str) -> float:
    return _OPEN if text.upper() in ("INF", "INFINITY", "9.9E+37") else number(text, 1, 10_000)


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Z]\w{0,11}", name := text.strip("\"'").upper()):
        raise Refusal(-224)
    return name


class Keysight33500B(ScpiWithQueue):
    identity = "Agilent Technologies,33511B,{},5.00-1.19-2.00-58-00"

    output = Setting("OUTPut#[:STATe]", FLAG, False)
    load = Setting("OUTPut#:LOAD", Kind(_load, "{:+.14E}".format), 50.0)
    polarity = Setting("OUTPut#:POLarity", words("NORMal INVerted"), "NORM")
    shape = Setting(f"{_SOURCE}FUNCtion", words("SINusoid SQUare PULSe DC ARBitrary"), "SIN")
    hertz = Setting(f"{_SOURCE}FREQuency", real(1e-6, 2e7, _FORM), 1000.0)
    amplitude = Setting(f"{_SOURCE}VOLTage[:AMPLitude]", real(0.001, 20, _FORM), 0.1)
    offset = Setting(f"{_SOURCE}VOLTage:OFFSet", real(-10, 10, _FORM), 0.0)
    unit = Setting(f"{_SOURCE}VOLTage:UNIT", words("VPP VRMS"), "VPP")
    width_s = Setting(f"{_SOURCE}FUNCtion:PULSe:WIDTh", real(16e-9, 1e6, _FORM), 1e-4)
    chosen = Setting(f"{_SOURCE}FUNCtion:ARBitrary", Kind(_name, '"{}"'.format), "EXP_RISE")
    rate = Setting(f"{_SOURCE}FUNCtion:ARBitrary:SRATe", real(1e-6, 1.6e8, _FORM), 40_000.0)
    smooth = Setting(f"{_SOURCE}FUNCtion:ARBitrary:FILTer", words("NORMal STEP OFF"), "STEP")
    burst = Setting(f"{_SOURCE}BURSt:STATe", FLAG, False)

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._memory: dict[str, NDArray[np.float64]] = {}

    def reset(self) -> None:
        super().reset()
        self._memory = {}

    def trip(self) -> None:
        if self.output:
            self.report(Refusal(-221, "Settings conflict;output overload, output turned off"))
        self.output = False
        self.apply()

    @staticmethod
    def _unloaded(load: float) -> float:
        """The load setting only rescales the level: an amplifier's input takes no current."""
        return 1 + 50 / load

    def _peak_to_peak(self, unit: str) -> float:
        rms_factor = 2 * math.sqrt(2) if self.shape == "SIN" else 2.0
        return self.amplitude * (rms_factor if unit == "VRMS" else 1.0)

    def vet(self, name: str, index: int, old: Any) -> None:
        if name == "load":
            change = self._unloaded(old) / self._unloaded(self.load)
            self.amplitude, self.offset = self.amplitude * change, self.offset * change
        if name == "unit":
            self.amplitude *= self._peak_to_peak(old) / self._peak_to_peak(self.unit)
        if name == "chosen" and self.chosen not in self._memory:
            raise Refusal(785, "Specified arb waveform does not exist")
        swing = 0.0 if self.shape == "DC" else self._peak_to_peak(self.unit) / 2
        if (swing + abs(self.offset)) * self._unloaded(self.load) > 10 + 1e-9:
            raise Refusal(-222 if name in ("amplitude", "offset") else -221)

    def apply(self) -> None:
        self.stage.set_generator(self._signal() if self.output and not self.burst else None)

    def _signal(self) -> Sine | Arbitrary:
        gain = (self.option("amplifier_gain") or 50.0) * (1 + self.bias("gain", 0.01))
        gain *= self._unloaded(self.load)
        peak, offset = gain * self._peak_to_peak(self.unit) / 2, gain * self.offset
        if self.shape in ("SIN", "DC"):
            return Sine(self.hertz, peak / math.sqrt(2) * (self.shape == "SIN"), offset)
        if self.shape == "ARB":
            built_in = 1 - 2 * np.exp(-np.linspace(0, 5, 250))
            shape, interval_s = self._memory.get(self.chosen, built_in), 1 / self.rate
        else:
            duty = 0.5 if self.shape == "SQU" else self.width_s * self.hertz
            shape = np.where(np.arange(_PERIOD_POINTS) < duty * _PERIOD_POINTS, 1.0, -1.0)
            interval_s = 1 / self.hertz / _PERIOD_POINTS
        return Arbitrary(shape * (-peak if self.polarity == "INV" else peak) + offset, interval_s)

    def _set_levels(self, low: float, high: float) -> None:
        reach = 10 / self._unloaded(self.load)
        within(low, -reach, reach)
        within(high, -reach, reach)
        self.amplitude *= (high - low) / self._peak_to_peak(self.unit)
        self.offset = (high + low) / 2
        self.apply()

    def _level(self, sign: int) -> float:
        return self.offset + sign * self._peak_to_peak(self.unit) / 2

    @command(f"{_SOURCE}VOLTage:HIGH")
    def _set_high(self, channel: int, volts: str) -> None:
        self._set_levels(min(self._level(-1), number(volts) - 0.001), number(volts))

    @command(f"{_SOURCE}VOLTage:LOW")
    def _set_low(self, channel: int, volts: str) -> None:
        self._set_levels(number(volts), max(self._level(1), number(volts) + 0.001))

    @command(f"{_SOURCE}VOLTage:HIGH?")
    def _high(self, channel: int) -> str:
        return format(self._level(1), _FORM)

    @command(f"{_SOURCE}VOLTage:LOW?")
    def _low(self, channel: int) -> str:
        return format(self._level(-1), _FORM)

    @command(f"{_SOURCE}DATA:VOLatile:CLEar")
    def _clear_memory(self, channel: int) -> None:
        self._memory = {}
        self.settings.pop(("chosen", 1), None)
        self.apply()

    @command(f"{_SOURCE}DATA:ARBitrary")
    def _load_memory(self, channel: int, name: str, *values: str) -> None:
        if _name(name) in self._memory:
            raise Refusal(786, "Specified arb waveform already exists")
        try:
            shape = np.array(values, dtype=np.float64)
        except ValueError:
            raise Refusal(-104) from None
        if not (8 <= len(shape) <= 65_536 and np.abs(shape).max() <= 1):
            raise Refusal(-222)
        self.stage.advance(len(shape) * 5e-5)
        self._memory[_name(name)] = np.rint(shape * 32767) / 32767

    @command(f"{_SOURCE}DATA:ATTRibute:POINts?")
    def _length(self, channel: int, name: str = "") -> str:
        if (shape := self._memory.get(_name(name or self.chosen))) is None:
            raise Refusal(785, "Specified arb waveform does not exist")
        return f"{len(shape):+d}"

    @command("STATus:QUEStionable:CONDition?")
    def _questionable(self) -> str:
        return "+0"
