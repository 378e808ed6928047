"""What the oscilloscopes share: the order of a capture, and the errors of its trace."""

import math
from abc import abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from trackproof import (
    Acquisition,
    Channel,
    Figure,
    Near,
    Option,
    Oscilloscope,
    ScpiDriver,
    Tolerance,
    Trigger,
    Waveform,
)

CHANNELS = range(1, 9)
# How long a trigger may keep us waiting, once the stimulus is over.
_TRIGGER_WAIT_S = 10.0
# Room above and below, so that the highest wanted voltage is not the clipping code.
_HEADROOM = 1.04
# 1 % of the offset that is set, a tenth of a division, and 2 mV at the input.
OFFSET = Figure(percent_of_reading=1, percent_of_range=1.25, absolute=0.002, assumed=True)


@dataclass(frozen=True)
class Trace:
    """One channel as the instrument sent it. Volts are `codes * step_v + zero_v`."""

    codes: NDArray[np.integer]
    step_v: float
    zero_v: float
    interval_s: float
    start_s: float
    clipped: bool


def round_up(value: float, digits: int = 2) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return float(f"{math.ceil(value / unit - 1e-9) * unit:.{digits}g}")


def one_two_five(value: float) -> float:
    """The least of ... 1, 2, 5, 10 ... that is not below `value`."""
    decade = math.floor(math.log10(value))
    steps = (float(f"{digit}e{decade}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= value * (1 - 1e-9))


class Scope(ScpiDriver, Oscilloscope):
    options = {
        "probe_ratio": Option(100, 1, 10000),
        # 0 stands for `probe_ratio`.
        **{f"probe_ratio_{number}": Option(0, 1, 10000) for number in CHANNELS},
    }
    divisions: ClassVar[int] = 8
    most_points: ClassVar[int]
    reset_s: ClassVar[float] = 3.0
    """A reset can outlast the timeout, and a retry would only start it again."""

    @abstractmethod
    def set_up(self, acquisition: Acquisition, trigger: Trigger) -> None: ...

    @abstractmethod
    def arm(self, acquisition: Acquisition) -> None:
        """Start one acquisition, and return when it is ready. With no trigger, force one."""

    @abstractmethod
    def has_finished(self) -> bool: ...

    @abstractmethod
    def fetch(self, number: int, acquisition: Acquisition) -> Trace: ...

    def prepare(self) -> None:
        self.reset(self.reset_s)

    def capture(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        trigger = self._checked_trigger(acquisition)
        self.set_up(acquisition, trigger)
        # Arming may be repeated; the stimulus never is.
        self.link.repeat(lambda: self.arm(acquisition))
        left_s = acquisition.length_s - trigger.before_s
        if stimulus:
            armed = self.clock.now()
            stimulus()
            left_s -= self.clock.now() - armed
        self.clock.sleep(max(0.0, left_s))
        self.wait_until(
            self.has_finished,
            # A coarse time base can make the record several times as long as was asked.
            3 * acquisition.length_s + _TRIGGER_WAIT_S,
            f"no trigger came on channel {trigger.channel}: check that probe",
        )
        return {
            number: self._waveform(
                self.link.repeat(partial(self.fetch, number, acquisition)), number, acquisition
            )
            for number in acquisition.channels
        }

    def await_ready(
        self, state: Callable[[], str], ready: Collection[str], stopped: str, length_s: float
    ) -> None:
        """`stopped` could be left from the last capture, until some other state has been seen."""
        seen: set[str] = set()

        def is_ready() -> bool:
            seen.add(now := state())
            return now in ready or (now == stopped and len(seen) > 1)

        self.wait_until(is_ready, 3 * length_s + _TRIGGER_WAIT_S, "it did not arm")

    def probe_ratio(self, number: int) -> float:
        return self.option[f"probe_ratio_{number}"] or self.option["probe_ratio"]

    def volts_per_division(self, number: int, channel: Channel) -> float:
        wanted = _HEADROOM * (channel.high_v - channel.low_v) / self.divisions
        return round_up(max(wanted, 0.001 * self.probe_ratio(number)))

    def _checked_trigger(self, acquisition: Acquisition) -> Trigger:
        length, channels = acquisition.length_s, acquisition.channels
        self.require("a record", length, 1e-6, 500, "s")
        self.require(
            "a sample interval", acquisition.interval_s, length / self.most_points, length, "s"
        )
        if not channels or not set(channels) <= set(CHANNELS):
            raise self.fault(f"it has no such channels as {sorted(channels)}")
        for number, channel in channels.items():
            most = 5 * self.divisions * self.probe_ratio(number) / _HEADROOM
            self.require(
                f"on channel {number} a span", channel.high_v - channel.low_v, 1e-9, most, "V"
            )
        first = next(iter(channels))
        trigger = acquisition.trigger or Trigger(first, channels[first].high_v)
        if trigger.channel not in channels:
            raise self.fault(f"the trigger is on channel {trigger.channel}, which is not recorded")
        source = channels[trigger.channel]
        self.require("a trigger level", trigger.level_v, source.low_v, source.high_v, "V")
        self.require("a time before the trigger", trigger.before_s, 0, length, "s")
        return trigger

    def _waveform(self, trace: Trace, number: int, acquisition: Acquisition) -> Waveform:
        length = len(trace.codes) * trace.interval_s
        if (
            trace.interval_s > acquisition.interval_s * 1.001
            or length < acquisition.length_s * 0.995
        ):
            raise self.fault(
                f"it recorded {length:g} s at intervals of {trace.interval_s:g} s, where "
                f"{acquisition.length_s:g} s at {acquisition.interval_s:g} s was needed"
            )
        channel = acquisition.channels[number]
        span = self.divisions * self.volts_per_division(number, channel)
        volts = trace.codes.astype(np.float64)
        volts *= trace.step_v
        volts += trace.zero_v
        return Waveform(
            volts,
            trace.interval_s,
            trace.start_s,
            channel.name,
            trace.clipped,
            (
                replace(self.tolerance("vertical", span), of_gain=True),
                self._offset_error(number, channel, span),
                self.tolerance("probe", span),
                Tolerance(f"{self.role} resolution", absolute=trace.step_v / 2),
            ),
            (self.tolerance("timebase", length),),
            self.role,
        )

    def _offset_error(self, number: int, channel: Channel, span: float) -> Tolerance:
        """It shifts the whole trace. The probe's ratio multiplies its fixed part."""
        ratio = self.probe_ratio(number)
        limit = self.tolerance("offset", span / ratio)
        offset = abs(channel.high_v + channel.low_v) / 2
        volts = limit.fraction * offset + limit.absolute * ratio
        return Tolerance(limit.name, absolute=volts, of_zero=True)

    def plain_input(self, number: int) -> dict[str, bool | float | str | Near]:
        """In the words that Keysight and Rigol share."""
        return {
            f":CHAN{number}:DISP": True,
            f":CHAN{number}:PROB": self.probe_ratio(number),
            f":CHAN{number}:COUP": "DC",
            f":CHAN{number}:INV": False,
        }

    def preamble(self, reply: str) -> list[float]:
        """The ten fields that Keysight and Rigol both send, though with different meanings."""
        fields = self.numbers(reply, 10)
        if not all(abs(field) < 9e37 for field in fields) or min(fields[4], fields[7]) <= 0:
            raise ValueError("it describes no acquisition")
        if fields[0] != 0:
            raise ValueError("the format is not BYTE")
        return fields
