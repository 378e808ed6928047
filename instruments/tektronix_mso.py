"""Tektronix 4, 5 and 6 Series MSO oscilloscopes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from trackproof import Acquisition, Figure, Near, Trigger

from ._scope import OFFSET, Scope, Trace, one_two_five

# Query, device, execution and command errors.
_ERROR_BITS = 4 | 8 | 16 | 32
_SCALING = ("XINCR", "XZERO", "PT_OFF", "YMULT", "YOFF", "YZERO")
# The converter's range ends a little beyond the screen's ±5 divisions of 6400 codes.
_CLIPPING_CODE = 32000


class TektronixMso(Scope):
    description = "Tektronix 4, 5 or 6 Series MSO"
    identity_pattern = r"TEKTRONIX,(?P<model>MSO[456][468](B|LP)?),(?P<serial>[^,]*),"
    error_query = "*ESR?"
    divisions = 10
    most_points = 30_000_000
    accuracy = {
        "vertical": Figure(percent_of_range=2),
        "offset": replace(OFFSET, percent_of_range=1),  # of ten divisions
        "probe": Figure(percent_of_reading=1),
        "timebase": Figure(percent_of_reading=0.01),
    }

    def prepare(self) -> None:
        # A killed run may have left it waiting for a trigger, which would block *OPC?.
        self.send("HEADER 0", "ACQ:STATE 0", "*CLS")
        super().prepare()
        self.send("HEADER 0", "VERBOSE 1")

    def parse_error(self, reply: str) -> tuple[int, str]:
        return self.integer(reply) & _ERROR_BITS, ""

    def check_errors(self, about: str, first: tuple[int, str] | None = None) -> None:
        if (first or self.next_error())[0]:
            events = re.findall(r'(\d+),"((?:[^"]|"")*)"', self.link.ask("ALLEV?", str))
            serious = [f"{text} ({code})" for code, text in events if code not in ("410", "420")]
            if serious or not events:
                raise self.fault(f"at {about} it reports: {'; '.join(serious) or 'an error'}")

    def set_up(self, acquisition: Acquisition, trigger: Trigger) -> None:
        self.send("ACQ:STATE 0")
        settings: dict[str, bool | float | str | Near] = {}
        for number, channel in acquisition.channels.items():
            scale = self.volts_per_division(number, channel)
            # A probe that the input recognises is already allowed for.
            known = self.query(f"CH{number}:PRO:GAIN?", self.number)
            settings |= {
                f"DIS:GLO:CH{number}:STATE": True,
                f"CH{number}:PROBEF:EXTA": self.probe_ratio(number) * known,
                f"CH{number}:COUP": "DC",
                f"CH{number}:POS": 0,
                f"CH{number}:SCA": Near(scale, scale * 0.02),
                f"CH{number}:OFFS": Near((channel.high_v + channel.low_v) / 2, scale * 0.1),
            }
        self.configure(settings | {"ACQ:MOD": "SAMple", "HOR:DEL:MOD": False, "HOR:MODE": "MANual"})
        rate = self._set_rate(1 / acquisition.interval_s)
        points = max(1000, math.ceil(acquisition.length_s * rate))
        scale = self.volts_per_division(trigger.channel, acquisition.channels[trigger.channel])
        self.configure(
            {
                # Rounding these moves no sample's time, which comes with the waveform.
                "HOR:MODE:RECO": Near(points, 0.05 * points),
                "HOR:POS": Near(100 * trigger.before_s * rate / points, 1),
                "TRIG:A:TYP": "EDGE",
                "TRIG:A:MODE": "NORMal",
                "TRIG:A:EDGE:SOU": f"CH{trigger.channel}",
                "TRIG:A:EDGE:SLO": "RISe" if trigger.rising else "FALL",
                f"TRIG:A:LEV:CH{trigger.channel}": Near(trigger.level_v, scale * 0.1),
                "ACQ:STOPA": "SEQuence",
            }
        )

    def _set_rate(self, least: float) -> float:
        """It takes a nearby rate that it has, which may be too slow."""
        wanted = one_two_five(least)
        for _ in range(3):
            self.send(f"HOR:MODE:SAMPLER {wanted:.10g}")
            if (rate := self.query("HOR:MODE:SAMPLER?", self.number)) >= least * 0.999:
                return rate
            wanted = one_two_five(wanted * 1.5)
        raise self.fault(f"it will not sample at {least:g} a second")

    def arm(self, acquisition: Acquisition) -> None:
        self.write("ACQ:STATE 0")
        self.write("ACQ:STATE 1")
        # *OPC? would block until the capture ended, which with a dead transmitter is never.
        state = partial(self.ask, ["TRIG:STATE?"], self._state, about="ACQ:STATE 1")
        self.await_ready(state, ("REA", "TRI"), "SAV", acquisition.length_s)
        if not acquisition.trigger:
            self.write("TRIG FORC")
            self.check_errors("TRIG FORC")

    def has_finished(self) -> bool:
        return self.query("TRIG:STATE?", lambda reply: self._state([reply])) == "SAV"

    @staticmethod
    def _state(replies: Sequence[str]) -> str:
        if not re.fullmatch("ARM(ED)?|AUTO|READ?Y?|SAVE?|TRIG?(GER)?", replies[0]):
            raise ValueError("a trigger state was due")
        return replies[0][:3]

    def fetch(self, number: int, acquisition: Acquisition) -> Trace:
        points = self.query("HOR:RECO?", self.integer)
        self.configure(
            {
                "DAT:SOU": f"CH{number}",
                "DAT:ENC": "SRIbinary",
                "DAT:WID": 2,
                "DAT:STAR": 1,
                "DAT:STOP": points,
            }
        )
        # Field by field: the layout of a bare WFMO? changes with the firmware.
        xincr, xzero, pt_off, ymult, yoff, yzero = self.ask(
            [f"WFMO:{name}?" for name in _SCALING],
            lambda replies: self.numbers(",".join(replies), len(_SCALING)),
        )
        codes = np.frombuffer(self.link.ask_block("CURV?", 2 * points), "<i2")
        clipped = max(int(codes.max()), -int(codes.min())) >= _CLIPPING_CODE
        clipped = clipped or self.query(f"CH{number}:CLIP?", self.flag)
        return Trace(codes, ymult, yzero - yoff * ymult, xincr, xzero - pt_off * xincr, clipped)
