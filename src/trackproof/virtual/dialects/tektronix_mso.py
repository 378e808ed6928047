"""Tektronix MSO54 oscilloscope."""

from typing import Any

import numpy as np

from trackproof.bench.roles import Trigger
from trackproof.virtual.dialects.instrument import Setting, Settings, command, echoed
from trackproof.virtual.dialects.recorder import Record, Sweep, Vertical
from trackproof.virtual.dialects.scope import Scope
from trackproof.virtual.dialects.syntax import FLAG, Refusal, block, real, whole, within, words

_FORM = ".6E"
_CHANNELS = words("CH1 CH2 CH3 CH4")
_LONGEST = 62_500_000
_ENCODINGS = {"RIB": ">i", "SRI": "<i", "RPB": ">u", "SRP": "<u"}
_PREAMBLE = "WFMOutpre"


class TektronixMSO(Scope):
    identity = "TEKTRONIX,MSO54,{},CF:91.1CT FV:1.44.3.433"
    integer = "d"
    keeps_replies = True
    survive_reset = ("header", "verbose")

    header = Setting("HEADer", FLAG, True)
    verbose = Setting("VERBose", FLAG, True)
    shown = Settings("DISplay:GLObal:CH#:STATE", FLAG, False)
    probe = Settings("CH#:PROBEFunc:EXTAtten", real(1e-10, 1e10, _FORM), 1.0)
    scale = Settings("CH#:SCAle", real(form=_FORM), 0.1)
    offset = Settings("CH#:OFFSet", real(form=_FORM), 0.0)
    position = Settings("CH#:POSition", real(-5, 5, _FORM), 0.0)
    coupling = Settings("CH#:COUPling", words("AC DC"), "DC")
    inverted = Settings("CH#:INVert", FLAG, False)
    termination = Settings("CH#:TERmination", real(1e6, 1e6, _FORM), 1e6)
    time_mode = Setting("HORizontal:MODe", words("AUTO MANual", long=True), "AUTO")
    rate = Setting("HORizontal[:MODe]:SAMPLERate", real(1.5625, 6.25e9, _FORM), 3.125e9)
    length = Setting("HORizontal[:MODe]:RECOrdlength", whole(1000, _LONGEST, "d"), 1250)
    percent = Setting("HORizontal:POSition", real(0, 100, ".4f"), 50.0)
    delayed = Setting("HORizontal:DELay:MODe", FLAG, False)
    trigger_type = Setting("TRIGger:A:TYPe", words("EDGE"), "EDGE")
    trigger_mode = Setting("TRIGger:A:MODe", words("AUTO NORMal", long=True), "AUTO")
    trigger_source = Setting("TRIGger:A:EDGE:SOUrce", _CHANNELS, "CH1")
    slope = Setting("TRIGger:A:EDGE:SLOpe", words("RISe FALL", long=True), "RIS")
    level = Settings("TRIGger:A:LEVel:CH#", real(form=_FORM), 0.0)
    acquire = Setting("ACQuire:MODe", words("SAMple PEAKdetect HIRes", long=True), "SAM")
    stop_after = Setting("ACQuire:STOPAfter", words("RUNSTop SEQuence", long=True), "RUNST")
    source = Setting("DATa:SOUrce", _CHANNELS, "CH1")
    encoding = Setting(
        "DATa:ENCdg", words("RIBinary RPBinary SRIbinary SRPbinary", long=True), "RIB"
    )
    width = Setting(f"{{DATa:WIDth|{_PREAMBLE}:BYT_Nr}}", whole(1, 2, "d"), 1)
    first = Setting("DATa:STARt", whole(1, _LONGEST, "d"), 1)
    last = Setting("DATa:STOP", whole(1, 10**10, "d"), 1250)

    _readable = 0

    def finish(self) -> None:
        self.recorder.wait()

    def headed(self, header: str, index: int, value: str) -> str:
        return f"{echoed(header, index, verbose=self.verbose)} {value}" if self.header else value

    def vet(self, name: str, index: int, old: Any) -> None:
        super().vet(name, index, old)
        probe = self.probe[index]
        if name == "scale":
            within(self.scale[index] / probe, 0.0005, 10)
        elif name == "offset":
            per_division = self.scale[index] / probe
            reach = 1 if per_division < 0.064 else 10 if per_division < 1 else 100
            within(self.offset[index] / probe, -reach, reach)
        elif name in ("rate", "length") and self.time_mode != "MAN":
            raise Refusal(-221)

    def centre_v(self, channel: int) -> float:
        return self.offset[channel] - self.position[channel] * self.scale[channel]

    def _sweep(self) -> Sweep:
        length_s, channel = self.length / self.rate, int(self.trigger_source[-1])
        before_s = length_s * self.percent / 100
        edge = Trigger(channel, self.level[channel], self.slope == "RIS", before_s)
        return Sweep(self.verticals(), length_s, edge, self.trigger_mode == "AUTO")

    @command("*ESR?")
    def _events(self) -> str:
        # Only the events that *ESR? has summed up can be read from the queue.
        self._readable = len(self.errors)
        return super()._events()

    @command("ALLEv?")
    def _all_events(self) -> str:
        events = [self.errors.popleft() for _ in range(min(self._readable, len(self.errors)))]
        self._readable = 0
        nothing = '0,"No events to report - queue empty"'
        if self.errors:
            nothing = '1,"No events to report - new events pending *ESR?"'
        listed = ",".join(f'{abs(event.code)},"{event.text}; "' for event in events)
        return self.headed("ALLEv", 1, listed or nothing)

    @command("CH#:PRObe:GAIN?")
    def _probe_gain(self, channel: int) -> str:
        # A plain high voltage probe has no readout pin.
        return self.headed("CH#:PRObe:GAIN", channel, "1.0000")

    @command("ACQuire:STATE")
    def _set_state(self, text: str) -> None:
        if not FLAG.parse({"RUN": "1", "STOP": "0"}.get(text.upper(), text)):
            self.recorder.stop(self._sweep())
        elif self.stop_after == "SEQ":
            self.recorder.arm(self._sweep())
        else:
            self.recorder.run()

    @command("ACQuire:STATE?")
    def _state(self) -> str:
        return self.headed("ACQuire:STATE", 1, str(int(self.recorder.state != "stopped")))

    @command("TRIGger")
    def _force(self, word: str) -> None:
        words("FORCe").parse(word)
        self.recorder.force()

    @command("TRIGger:STATE?")
    def _trigger_state(self) -> str:
        names = {"stopped": "SAVE", "filling": "ARMED", "ready": "READY", "triggered": "TRIGGER"}
        return self.headed("TRIGger:STATE", 1, names.get(self.recorder.state, "AUTO"))

    def _captured(self, channel: int) -> tuple[Record, Vertical]:
        record = self.recorder.record
        if record is None or channel not in record.sweep.channels:
            raise Refusal(-244, "Source waveform is not active")
        return record, record.sweep.channels[channel]

    def _levels(self, channel: int) -> np.typing.NDArray[np.float64]:
        """In divisions from the centre of the screen."""
        record, vertical = self._captured(channel)
        volts = self.recorder.trace(record, channel, self.length)
        return (volts - vertical.centre_v) / vertical.volts_per_division

    @command("CH#:CLIPping?")
    def _clipping(self, channel: int) -> str:
        clipped = np.abs(self._levels(channel)).max() > 5.1
        return self.headed("CH#:CLIPping", channel, str(int(clipped)))

    def _field(self, name: str) -> str:
        record, vertical = self._captured(int(self.source[-1]))
        interval_s, levels = record.sweep.length_s / self.length, 256 ** (self.width - 1)
        trigger = round(record.sweep.trigger.before_s / interval_s)
        value = {
            "XINcr": interval_s,
            "XZEro": trigger * interval_s - record.sweep.trigger.before_s,
            "PT_Off": trigger - (self.first - 1),
            "NR_Pt": max(min(self.last, self.length) - self.first + 1, 0),
            "YMUlt": vertical.volts_per_division / 25 / levels,
            "YOFf": 128.0 * levels * self.encoding.endswith(("PB", "RP")),
            "YZEro": vertical.centre_v,
        }[name]
        text = str(value) if isinstance(value, int) else format(value, _FORM)
        return self.headed(f"{_PREAMBLE}:{name}", 1, text)

    @command(f"{_PREAMBLE}:XINcr?")
    def _interval(self) -> str:
        return self._field("XINcr")

    @command(f"{_PREAMBLE}:XZEro?")
    def _time_zero(self) -> str:
        return self._field("XZEro")

    @command(f"{_PREAMBLE}:PT_Off?")
    def _trigger_point(self) -> str:
        return self._field("PT_Off")

    @command(f"{_PREAMBLE}:NR_Pt?")
    def _points(self) -> str:
        return self._field("NR_Pt")

    @command(f"{_PREAMBLE}:YMUlt?")
    def _step(self) -> str:
        return self._field("YMUlt")

    @command(f"{_PREAMBLE}:YOFf?")
    def _code_zero(self) -> str:
        return self._field("YOFf")

    @command(f"{_PREAMBLE}:YZEro?")
    def _volts_zero(self) -> str:
        return self._field("YZEro")

    @command("CURVe?")
    def _curve(self) -> bytes:
        divisions = self._levels(int(self.source[-1]))[self.first - 1 : self.last]
        # The converter has twelve bits, sent left-aligned in a word.
        per_division, shift = (25, 1) if self.width == 1 else (400, 16)
        top = 128 * per_division // 25
        codes = np.clip(np.rint(divisions * per_division), -top, top - 1) * shift
        kind = _ENCODINGS[self.encoding]
        data = (codes + top * shift * kind.endswith("u")).astype(f"{kind}{self.width}").tobytes()
        return self.headed("CURVe", 1, "").encode() + block(data)
