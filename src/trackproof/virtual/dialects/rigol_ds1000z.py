"""Rigol DS1104Z oscilloscope."""

import math
from typing import Any

import numpy as np

from trackproof.bench.roles import Trigger
from trackproof.virtual.dialects.instrument import ScpiWithQueue, Setting, Settings, command
from trackproof.virtual.dialects.recorder import Sweep
from trackproof.virtual.dialects.scope import Scope
from trackproof.virtual.dialects.syntax import (
    FLAG,
    Refusal,
    block,
    number,
    one_two_five,
    real,
    whole,
    within,
    words,
)

_FORM = ".6e"
_CHANNELS = words("CHANnel1 CHANnel2 CHANnel3 CHANnel4")
_DEPTHS = (12_000, 120_000, 1_200_000, 12_000_000, 24_000_000)
_SCREEN_POINTS = 1200
_LARGEST_PIECE = {"BYTE": 250_000, "WORD": 125_000}
_STALE_S = 0.03


class RigolDS1000Z(Scope, ScpiWithQueue):
    identity = "RIGOL TECHNOLOGIES,DS1104Z Plus,{},00.04.04.SP4"
    integer = "d"
    cost_s = 0.005

    shown = Settings("CHANnel#:DISPlay", FLAG, False)
    probe = Settings("CHANnel#:PROBe", real(0.01, 1000, _FORM), 10.0)
    scale = Settings("CHANnel#:SCALe", real(form=_FORM), 1.0)
    offset = Settings("CHANnel#:OFFSet", real(form=_FORM), 0.0)
    coupling = Settings("CHANnel#:COUPling", words("AC DC GND"), "DC")
    inverted = Settings("CHANnel#:INVert", FLAG, False)
    vernier = Settings("CHANnel#:VERNier", FLAG, False)
    time_mode = Setting("TIMebase:MODE", words("MAIN XY ROLL"), "MAIN")
    time_scale = Setting("TIMebase[:MAIN]:SCALe", real(5e-9, 50, ".7e"), 1e-6)
    time_offset = Setting("TIMebase[:MAIN]:OFFSet", real(form=".7e"), 0.0)
    trigger_mode = Setting("TRIGger:MODE", words("EDGE"), "EDGE")
    trigger_source = Setting("TRIGger:EDGe:SOURce", _CHANNELS, "CHAN1")
    level = Setting("TRIGger:EDGe:LEVel", real(form=_FORM), 0.0)
    slope = Setting("TRIGger:EDGe:SLOPe", words("POSitive NEGative"), "POS")
    sweep = Setting("TRIGger:SWEep", words("AUTO NORMal SINGle"), "AUTO")
    acquire = Setting("ACQuire:TYPE", words("NORMal AVERages PEAK HRESolution"), "NORM")
    source = Setting("WAVeform:SOURce", _CHANNELS, "CHAN1")
    mode = Setting("WAVeform:MODE", words("NORMal MAXimum RAW"), "NORM")
    form = Setting("WAVeform:FORMat", words("BYTE WORD"), "BYTE")
    first = Setting("WAVeform:STARt", whole(1, _DEPTHS[-1], "d"), 1)
    last = Setting("WAVeform:STOP", whole(1, _DEPTHS[-1], "d"), _SCREEN_POINTS)

    def reset(self) -> None:
        super().reset()
        self._stale_until = 0.0
        self._memory: int | None = None

    def vet(self, name: str, index: int, old: Any) -> None:
        super().vet(name, index, old)
        probe = self.probe[index]
        if name == "probe":
            if not math.isclose(probe, one_two_five(probe)):
                raise Refusal(-224)
        elif name == "scale":
            within(self.scale[index] / probe, 0.001, 10)
            if not self.vernier[index]:
                self.scale[index] = one_two_five(self.scale[index])
        elif name == "offset":
            reach = 2 if self.scale[index] / probe < 0.5 else 100
            within(self.offset[index] / probe, -reach, reach)
        elif name == "time_scale":
            self.time_scale = one_two_five(self.time_scale)
        elif name == "time_offset":
            within(self.time_offset, -6 * self.time_scale, 500)
        elif name == "level":
            channel = int(self.trigger_source[-1])
            within((self.level + self.offset[channel]) / self.scale[channel], -5, 5)

    def centre_v(self, channel: int) -> float:
        return -self.offset[channel]

    def _sweep(self, *, auto: bool) -> Sweep:
        before_s = 6 * self.time_scale - self.time_offset
        edge = Trigger(int(self.trigger_source[-1]), self.level, self.slope == "POS", before_s)
        return Sweep(self.verticals(), 12 * self.time_scale, edge, auto)

    def _sharing(self) -> int:
        """The memory is split between the channels in use, and the trigger's counts as one."""
        used = {n for n in range(1, 5) if self.shown[n]} | {int(self.trigger_source[-1])}
        return 4 if len(used) > 2 else len(used)

    def _depth(self) -> int:
        return (self._memory or _DEPTHS[2]) // self._sharing()

    @command("ACQuire:MDEPth")
    def _set_depth(self, text: str) -> None:
        memory = None if text.upper() == "AUTO" else round(number(text)) * self._sharing()
        if memory not in (None, *_DEPTHS):
            raise Refusal(-224)
        if self.recorder.state != "stopped":
            self._memory = memory

    @command("ACQuire:MDEPth?")
    def _depth_setting(self) -> str:
        return str(self._depth()) if self._memory else "AUTO"

    @command("ACQuire:SRATe?")
    def _sample_rate(self) -> str:
        return format(self._depth() / 12 / self.time_scale, _FORM)

    @command("RUN")
    def _run(self) -> None:
        self.sweep = "AUTO" if self.sweep == "SING" else self.sweep
        self.recorder.run()

    @command("STOP")
    def _stop(self) -> None:
        self.recorder.stop(self._sweep(auto=self.sweep == "AUTO"))

    @command("SINGle")
    def _single(self) -> None:
        if self.recorder.state == "stopped":
            self._stale_until = self.stage.now + _STALE_S
        self.sweep = "SING"
        self.recorder.arm(self._sweep(auto=False), latency_s=2 * _STALE_S)

    @command("TFORce")
    def _force(self) -> None:
        self.recorder.force()

    @command("TRIGger:STATus?")
    def _trigger_status(self) -> str:
        if self.stage.now < self._stale_until:
            return "STOP"
        names = {"stopped": "STOP", "filling": "RUN", "ready": "WAIT", "triggered": "TD"}
        return names.get(self.recorder.state, "AUTO" if self.sweep == "AUTO" else "WAIT")

    def _count(self) -> int:
        return _SCREEN_POINTS if self.mode == "NORM" else self._depth()

    @command("WAVeform:PREamble?")
    def _preamble(self) -> str:
        record, channel = self.recorder.record, int(self.source[-1])
        head = f"{int(self.form == 'WORD')},{('NORM', 'MAX', 'RAW').index(self.mode)}"
        if record is None or channel not in record.sweep.channels:
            return f"{head},0,1,0.000000e+00,0.000000e+00,0,0.000000e+00,0,127"
        sweep, vertical = record.sweep, record.sweep.channels[channel]
        step_v = vertical.volts_per_division / 25
        return (
            f"{head},{self._count()},1,{sweep.length_s / self._count():.6e},"
            f"{-sweep.trigger.before_s:.6e},0,{step_v:.6e},{round(-vertical.centre_v / step_v)},127"
        )

    @command("WAVeform:DATA?")
    def _data(self) -> bytes:
        record, channel = self.recorder.record, int(self.source[-1])
        piece = min(self.last, self._count()) - self.first + 1
        if record is None or channel not in record.sweep.channels:
            return block(b"", 9)
        if not 0 < piece <= _LARGEST_PIECE[self.form]:
            self.report(Refusal(-222))
            return block(b"", 9)
        vertical = record.sweep.channels[channel]
        step_v = vertical.volts_per_division / 25
        volts = self.recorder.trace(record, channel, self._count())[self.first - 1 : self.last]
        codes = np.clip(np.rint(volts / step_v) + round(-vertical.centre_v / step_v) + 127, 0, 255)
        return block(codes.astype("u1" if self.form == "BYTE" else "<u2").tobytes(), 9)
