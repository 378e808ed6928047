"""Rigol DS1000Z and MSO1000Z oscilloscopes."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from trackproof import Acquisition, Figure, Near, Trigger

from ._scope import OFFSET, Scope, Trace, one_two_five

_ACROSS = 12
_PIECE = 250_000
# With one channel on. Two channels halve these, and three or four quarter them.
_DEPTHS = (12_000, 120_000, 1_200_000, 12_000_000)
_STATES = ("TD", "WAIT", "RUN", "AUTO", "STOP")


class RigolDs1000Z(Scope):
    description = "Rigol DS1000Z"
    identity_pattern = r"RIGOL[^,]*,(?P<model>(DS|MSO)1\d\d4Z[^,]*),(?P<serial>[^,]*),"
    joins = False
    most_points = _DEPTHS[-1]
    accuracy = {
        "vertical": Figure(percent_of_range=4),
        "offset": OFFSET,
        "probe": Figure(percent_of_reading=1),
        "timebase": Figure(percent_of_reading=0.01),
    }

    _depth = 0

    def set_up(self, acquisition: Acquisition, trigger: Trigger) -> None:
        channels = acquisition.channels
        settings: dict[str, bool | float | str | Near] = {}
        for number, channel in channels.items():
            scale = self.volts_per_division(number, channel)
            settings |= self.plain_input(number) | {
                f":CHAN{number}:VERN": True,
                f":CHAN{number}:SCAL": Near(scale, scale * 0.02),
                # Unlike Keysight's, this offset is added to the signal.
                f":CHAN{number}:OFFS": Near(-(channel.high_v + channel.low_v) / 2, scale * 0.1),
            }
        settings |= {
            f":CHAN{number}:DISP": False for number in range(1, 5) if number not in channels
        }
        per_division = one_two_five(acquisition.length_s / _ACROSS)
        span = per_division * _ACROSS
        depths = [depth // {1: 1, 2: 2}.get(len(channels), 4) for depth in _DEPTHS]
        self._depth = next((n for n in depths if span / n <= acquisition.interval_s), depths[-1])
        scale = self.volts_per_division(trigger.channel, channels[trigger.channel])
        # The depth can be set only while it runs, and the last capture left it in single sweep.
        self.send(":TRIG:SWE AUTO", ":RUN")
        self.configure(
            settings
            | {
                ":ACQ:TYPE": "NORMal",
                ":TIM:SCAL": per_division,
                ":TIM:OFFS": Near(span / 2 - trigger.before_s, span * 0.002),
                ":TRIG:MODE": "EDGE",
                ":TRIG:EDGE:SOUR": f"CHANnel{trigger.channel}",
                ":TRIG:EDGE:SLOPE": "POSitive" if trigger.rising else "NEGative",
                ":TRIG:EDGE:LEV": Near(trigger.level_v, scale * 0.1),
            }
        )
        self.set(":ACQ:MDEP", self._depth)

    def arm(self, acquisition: Acquisition) -> None:
        state = partial(self.link.ask, ":TRIG:STAT?", self._state)
        self.write(":STOP")
        # Its state lags its commands: a WAIT or TD left from running must not pass for armed.
        self.wait_until(lambda: state() == "STOP", 10, "it did not stop")
        self.write(":SING")
        self.check_errors(":SING")
        self.await_ready(state, ("WAIT", "TD"), "STOP", acquisition.length_s)
        if not acquisition.trigger:
            self.write(":TFOR")
            self.check_errors(":TFOR")

    def has_finished(self) -> bool:
        return self.link.query(":TRIG:STAT?", self._state) == "STOP"

    @staticmethod
    def _state(reply: str) -> str:
        if reply not in _STATES:
            raise ValueError("a trigger state was due")
        return reply

    def fetch(self, number: int, acquisition: Acquisition) -> Trace:
        self.configure({":WAV:SOUR": f"CHANnel{number}", ":WAV:MODE": "RAW", ":WAV:FORM": "BYTE"})
        pieces = []
        for first in range(1, self._depth + 1, _PIECE):
            last = min(first + _PIECE - 1, self._depth)
            # The start never passes the stop, whatever the last transfer left behind.
            self.write(":WAV:STAR 1")
            self.write(f":WAV:STOP {last}")
            self.write(f":WAV:STAR {first}")
            self.check_errors(":WAV:STAR")
            pieces.append(self.link.ask_block(":WAV:DATA?", last - first + 1))
        self.set(":WAV:STAR", 1)
        # Twice, since nothing else would show that the last field had lost a digit.
        fields = self.ask([":WAV:PRE?"] * 2, self._agreed_preamble)
        _, _, _, _, xinc, xorigin, _, yinc, yorigin, yref = fields
        codes = np.frombuffer(b"".join(pieces), np.uint8)
        clipped = bool(codes.min() == 0 or codes.max() == 255)
        return Trace(codes, yinc, -(yorigin + yref) * yinc, xinc, xorigin, clipped)

    def _agreed_preamble(self, replies: Sequence[str]) -> list[float]:
        if replies[0] != replies[1]:
            raise ValueError("it gave two different preambles")
        return self.preamble(replies[0])
