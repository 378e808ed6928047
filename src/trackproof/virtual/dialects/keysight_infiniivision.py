"""Keysight InfiniiVision DSOX3014T oscilloscope."""

from typing import Any

import numpy as np

from trackproof.bench.roles import Trigger
from trackproof.virtual.dialects.instrument import ScpiWithQueue, Setting, Settings, command
from trackproof.virtual.dialects.recorder import Record, Sweep, Vertical
from trackproof.virtual.dialects.scope import Scope
from trackproof.virtual.dialects.syntax import FLAG, Refusal, block, number, real, within, words

_CHANNELS = "CHANnel1 CHANnel2 CHANnel3 CHANnel4"
_POINTS = (100, 250, 500, *(n * 10**power for power in (3, 4, 5) for n in (1, 2, 5)), 1_000_000)
_MEASUREMENT_RECORD = 62_500
_CODES_PER_DIVISION = 24.875
_REFERENCE = {"LEFT": 0.1, "CENT": 0.5, "RIGH": 0.9}
_RUNNING, _WAITING = 8, 32
_POINTS_MODE = words("NORMal MAXimum RAW")


class KeysightInfiniiVision(Scope, ScpiWithQueue):
    identity = "KEYSIGHT TECHNOLOGIES,DSO-X 3014T,{},07.50.2021102830"

    shown = Settings("CHANnel#:DISPlay", FLAG, False)
    probe = Settings("CHANnel#:PROBe", real(0.001, 10000), 1.0)
    scale = Settings("CHANnel#:SCALe", real(), 5.0)
    offset = Settings("CHANnel#:OFFSet", real(), 0.0)
    coupling = Settings("CHANnel#:COUPling", words("AC DC"), "DC")
    inverted = Settings("CHANnel#:INVert", FLAG, False)
    filtered = Settings("CHANnel#:BWLimit", FLAG, False)
    impedance = Settings("CHANnel#:IMPedance", words("ONEMeg FIFTy"), "ONEM")
    unit = Settings("CHANnel#:UNITs", words("VOLT AMPere"), "VOLT")
    vernier = Settings("CHANnel#:VERNier", FLAG, False)
    time_mode = Setting("TIMebase:MODE", words("MAIN WINDow XY ROLL"), "MAIN")
    length_s = Setting("TIMebase:RANGe", real(5e-8, 500), 1e-3)
    position_s = Setting("TIMebase:{POSition|DELay}", real(-500, 500), 0.0)
    reference = Setting("TIMebase:REFerence", words("LEFT CENTer RIGHt"), "CENT")
    trigger_mode = Setting("TRIGger:MODE", words("EDGE"), "EDGE")
    trigger_source = Setting("TRIGger[:EDGE]:SOURce", words(_CHANNELS), "CHAN1")
    level = Setting("TRIGger[:EDGE]:LEVel", real(), 0.0)
    slope = Setting("TRIGger[:EDGE]:SLOPe", words("POSitive NEGative"), "POS")
    trigger_coupling = Setting("TRIGger[:EDGE]:COUPling", words("DC"), "DC")
    noise_reject = Setting("TRIGger:NREJect", FLAG, False)
    sweep = Setting("TRIGger:SWEep", words("AUTO NORMal"), "AUTO")
    acquire = Setting("ACQuire:TYPE", words("NORMal AVERage HRESolution PEAK"), "NORM")
    acquire_mode = Setting("ACQuire:MODE", words("RTIMe"), "RTIM")
    source = Setting("WAVeform:SOURce", words(_CHANNELS), "CHAN1")
    form = Setting("WAVeform:FORMat", words("BYTE WORD ASCii"), "BYTE")
    unsigned = Setting("WAVeform:UNSigned", FLAG, True)
    order = Setting("WAVeform:BYTeorder", words("LSBFirst MSBFirst"), "MSBF")
    points_mode = Setting("WAVeform:POINts:MODE", _POINTS_MODE, "NORM")

    def reset(self) -> None:
        super().reset()
        self._points = 1000
        self.clear()

    def clear(self) -> None:
        super().clear()
        self._arming, self._triggers_seen = False, self.recorder.triggers

    def vet(self, name: str, index: int, old: Any) -> None:
        super().vet(name, index, old)
        probe = self.probe[index]
        if name == "scale":
            within(self.scale[index] / probe, 0.001, 5)
        elif name == "offset":
            reach = 2 if self.scale[index] / probe <= 0.2 else 50
            within(self.offset[index] / probe, -reach, reach)
        elif name == "level":
            channel = int(self.trigger_source[-1])
            within((self.level - self.offset[channel]) / self.scale[channel], -6, 6)

    def centre_v(self, channel: int) -> float:
        return self.offset[channel]

    def _sweep(self, *, auto: bool) -> Sweep:
        before_s = self.length_s * _REFERENCE[self.reference] - self.position_s
        edge = Trigger(int(self.trigger_source[-1]), self.level, self.slope == "POS", before_s)
        return Sweep(self.verticals(), self.length_s, edge, auto)

    @command("CHANnel#:RANGe")
    def _set_range(self, channel: int, volts: str) -> None:
        probe = self.probe[channel]
        self.scale[channel] = number(volts, 0.008 * probe, 40 * probe) / 8

    @command("CHANnel#:RANGe?")
    def _range(self, channel: int) -> str:
        return f"{self.scale[channel] * 8:+.8E}"

    @command("TIMebase:SCALe")
    def _set_time_scale(self, seconds: str) -> None:
        self.length_s = number(seconds, 5e-9, 50) * 10

    @command("TIMebase:SCALe?")
    def _time_scale(self) -> str:
        return f"{self.length_s / 10:+.8E}"

    @command("RUN")
    def _run(self) -> None:
        self.recorder.run()

    @command("STOP")
    def _stop(self) -> None:
        self.recorder.stop(self._sweep(auto=self.sweep == "AUTO"))

    @command("SINGle")
    def _single(self) -> None:
        # A single acquisition waits for a trigger even when the sweep is AUTO.
        self.recorder.arm(self._sweep(auto=False))
        self._arming = True

    @command("DIGitize")
    def _digitize(self, *channels: str) -> None:
        for channel in channels:
            self.shown[int(words(_CHANNELS).parse(channel)[-1])] = True
        self.recorder.arm(self._sweep(auto=self.sweep == "AUTO"))
        self.recorder.wait()

    @command("TRIGger:FORCe")
    @command("*TRG")
    def _force(self) -> None:
        self.recorder.force()

    @command("AER?")
    def _armed(self) -> str:
        if self._arming and self.recorder.state != "filling":
            self._arming = False
            return "+1"
        return "+0"

    @command("TER?")
    def _triggered(self) -> str:
        running = self.recorder.state == "running"
        seen, self._triggers_seen = self._triggers_seen, self.recorder.triggers
        return "+1" if self.recorder.triggers > seen or (running and self.sweep == "AUTO") else "+0"

    @command("OPERegister:CONDition?")
    @command("OPERation:CONDition?")
    def _condition(self) -> str:
        state = self.recorder.state
        return f"{_RUNNING * (state != 'stopped') | _WAITING * (state == 'ready'):+d}"

    @command("WAVeform:POINts")
    def _set_points(self, text: str) -> None:
        if text[:1].isalpha():
            self.points_mode, self._points = _POINTS_MODE.parse(text), _POINTS[-1]
        else:
            wanted = number(text, 100, 1000 if self.points_mode == "NORM" else 8e6)
            self._points = max(step for step in _POINTS if step <= wanted)

    def _count(self, wanted: int) -> int:
        record = self.recorder.record
        if record is None or int(self.source[-1]) not in record.sweep.channels:
            return 0
        if self.points_mode == "RAW" and self.acquire == "AVER":
            return 0
        deep = self.points_mode != "NORM" and self.acquire in ("NORM", "HRES")
        return wanted if deep else min(wanted, _MEASUREMENT_RECORD)

    @command("WAVeform:POINts?")
    def _points_now(self, most: str = "") -> str:
        return f"{self._count(_POINTS[-1] if most else self._points):+d}"

    @command("ACQuire:POINts[:ANALog]?")
    def _depth(self) -> str:
        return f"{_POINTS[-1]:+d}"

    @command("ACQuire:SRATe[:ANALog]?")
    def _sample_rate(self) -> str:
        return f"{_POINTS[-1] / self.length_s:+.8E}"

    def _transfer(self) -> tuple[Record, Vertical, int]:
        record, count = self.recorder.record, self._count(self._points)
        if record is None or not count:
            raise Refusal(109, "No Data For Operation")
        return record, record.sweep.channels[int(self.source[-1])], count

    @command("WAVeform:PREamble?")
    def _preamble(self) -> str:
        record, vertical, count = self._transfer()
        levels = 256 if self.form == "WORD" else 1
        form = {"BYTE": 0, "WORD": 1, "ASC": 4}[self.form]
        kind = {"NORM": 0, "PEAK": 1, "AVER": 2, "HRES": 3}[self.acquire]
        step_v = vertical.volts_per_division / _CODES_PER_DIVISION / levels
        return (
            f"{form:+d},{kind:+d},{count:+d},+1,{record.sweep.length_s / count:+.8E},"
            f"{-record.sweep.trigger.before_s:+.8E},+0,{step_v:+.8E},{vertical.centre_v:+.8E},"
            f"{128 * levels * self.unsigned:+d}"
        )

    @command("WAVeform:DATA?")
    def _data(self) -> bytes:
        record, vertical, count = self._transfer()
        channel = int(self.source[-1])
        if self.acquire == "PEAK":
            fine = self.recorder.trace(record, channel, count * 4).reshape(count, 4)
            volts = np.column_stack((fine.min(axis=1), fine.max(axis=1))).ravel()
        else:
            volts = self.recorder.trace(record, channel, count)
        step_v = vertical.volts_per_division / _CODES_PER_DIVISION
        codes = np.clip(np.rint((volts - vertical.centre_v) / step_v + 128), 1, 255)
        if self.form == "ASC":
            levels = (codes - 128) * step_v + vertical.centre_v
            return block(",".join(f"{level: .5e}" for level in levels).encode(), 8)
        if self.form == "BYTE":
            return block((codes.astype("u1") ^ np.uint8(0 if self.unsigned else 128)).tobytes(), 8)
        wide = np.select([codes == 1, codes == 255], [1, 0xFFFF], codes * 256).astype("u2")
        wide ^= np.uint16(0 if self.unsigned else 0x8000)
        return block(wide.astype("<u2" if self.order == "LSBF" else ">u2").tobytes(), 8)
