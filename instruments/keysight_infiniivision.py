"""Keysight InfiniiVision X-Series oscilloscopes."""

from collections.abc import Sequence

import numpy as np

from trackproof import Acquisition, Figure, Near, Trigger

from ._scope import OFFSET, Scope, Trace, one_two_five, round_up

_RUNNING = 8
_ARMING_S = 0.01
_NO_DATA, _CLIPPED_LOW, _CLIPPED_HIGH = 0x00, 0x01, 0xFF


class KeysightInfiniiVision(Scope):
    description = "Keysight InfiniiVision X-Series"
    identity_pattern = (
        r"(Keysight|Agilent)[^,]*,(?P<model>(DSO|MSO|EDU)-?X ?\d{4}[A-Z]),(?P<serial>[^,]*),"
    )
    most_points = 8_000_000
    accuracy = {
        "vertical": Figure(percent_of_range=2),
        "offset": OFFSET,
        "probe": Figure(percent_of_reading=1),
        "timebase": Figure(percent_of_reading=0.01),
    }

    def set_up(self, acquisition: Acquisition, trigger: Trigger) -> None:
        settings: dict[str, bool | float | str | Near] = {}
        for number, channel in acquisition.channels.items():
            scale = self.volts_per_division(number, channel)
            settings |= self.plain_input(number) | {
                f":CHAN{number}:SCAL": Near(scale, scale * 0.02),
                f":CHAN{number}:OFFS": Near((channel.high_v + channel.low_v) / 2, scale * 0.1),
            }
        span = self._span_s(acquisition)
        scale = self.volts_per_division(trigger.channel, acquisition.channels[trigger.channel])
        self.configure(
            settings
            | {
                # RAW gives nothing in average mode, and peak detect doubles the points.
                ":ACQ:TYPE": "NORMal",
                ":TIM:MODE": "MAIN",
                ":TIM:REF": "CENTer",
                ":TIM:RANG": Near(span, span * 0.02),
                ":TIM:POS": Near(span / 2 - trigger.before_s, span * 0.002),
                ":TRIG:MODE": "EDGE",
                ":TRIG:SWE": "NORMal",
                ":TRIG:SOUR": f"CHANnel{trigger.channel}",
                ":TRIG:EDGE:SLOP": "POSitive" if trigger.rising else "NEGative",
                ":TRIG:LEV": Near(trigger.level_v, scale * 0.1),
                ":WAV:FORM": "BYTE",
                ":WAV:UNS": True,
            }
        )

    @staticmethod
    def _span_s(acquisition: Acquisition) -> float:
        """To two figures, which its vernier can set without rounding down."""
        return round_up(acquisition.length_s)

    def arm(self, acquisition: Acquisition) -> None:
        # :DIGITIZE would block every later query if the transmitter were dead.
        self.ask(["*OPC?", ":AER?"], self._flags, after=[":STOP", "*CLS"])
        self.write(":SINGLE")
        # It is not ready until the part before the trigger has been filled.
        self.clock.sleep(_ARMING_S + (acquisition.trigger.before_s if acquisition.trigger else 0))
        self.wait_until(
            lambda: self.ask([":AER?"], self._flags, about=":SINGLE")[0],
            acquisition.length_s + 10,
            "it did not arm",
        )
        if not acquisition.trigger:
            self.ask([], list, after=":TRIG:FORC")

    def _flags(self, replies: Sequence[str]) -> list[bool]:
        return [self.flag(each) for each in replies]

    def has_finished(self) -> bool:
        return not self.query(":OPER:COND?", self.integer) & _RUNNING

    def fetch(self, number: int, acquisition: Acquisition) -> Trace:
        def describe(replies: Sequence[str]) -> list[float]:
            if replies[0] not in (f"CHAN{number}", f"CHANNEL{number}"):
                raise ValueError(f"channel {number} was due")
            return self.preamble(replies[1])

        points = one_two_five(max(self._span_s(acquisition) / acquisition.interval_s, 1000))
        # It decimates by a whole number, so it may offer fewer points than were asked for.
        for _ in range(3):
            # Only RAW mode takes a count above 1000, and setting the count may alter the mode.
            raw = ":WAV:POIN:MODE RAW"
            choice = [f":WAV:SOUR CHAN{number}", raw, f":WAV:POIN {points:.0f}", raw]
            fields = self.ask([":WAV:SOUR?", ":WAV:PRE?"], describe, after=choice)
            _, kind, count, _, xinc, xorigin, xref, yinc, yorigin, yref = fields
            if xinc <= acquisition.interval_s * 1.001 or points >= self.most_points:
                break
            points = min(one_two_five(points * 1.5), self.most_points)
        if kind != 0 or count < 1:
            raise self.fault(f"channel {number} holds no normal acquisition")
        codes = np.frombuffer(self.link.ask_block(":WAV:DATA?", int(count)), np.uint8)
        lowest, highest = codes.min(), codes.max()
        if lowest == _NO_DATA:
            raise self.fault(f"the record of channel {number} has holes in it")
        clipped = bool(lowest == _CLIPPED_LOW or highest == _CLIPPED_HIGH)
        return Trace(codes, yinc, yorigin - yref * yinc, xinc, xorigin - xref * xinc, clipped)
