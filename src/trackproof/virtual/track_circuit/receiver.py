"""The receiver: two segment detectors, a check on the pulse's shape, a timer and a relay driver."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from trackproof.virtual.track_circuit.parameters import Parameters
from trackproof.virtual.track_circuit.relay import Relay
from trackproof.virtual.track_circuit.signals import Segments, Tone

_LONGEST_MEMORY_S = 3.0


class Charge(NamedTuple):
    level: float
    width_fits: bool


_EMPTY = Charge(0.0, False)


class Detector:
    """Holds the greatest level that it has been charged to within its hold time."""

    def __init__(self, hold_s: float) -> None:
        self.hold_s = hold_s
        self._held: deque[tuple[float, Charge]] = deque()

    @property
    def charge(self) -> Charge:
        return self._held[0][1] if self._held else _EMPTY

    @property
    def due_s(self) -> float:
        return self._held[0][0] if self._held else math.inf

    def take(self, now: float, charge: Charge, replace: bool) -> None:
        while self._held and (replace or self._held[-1][1].level <= charge.level):
            self._held.pop()
        self._held.append((now + self.hold_s, charge))

    def expire(self, now: float) -> None:
        while self._held and self._held[0][0] <= now:
            self._held.popleft()


class Feed(Protocol):
    """What reaches the detectors, from a time when the bench last changed. Volts are as levels."""

    @property
    def start_s(self) -> float: ...

    @property
    def cycle_s(self) -> float:
        """The time after which the pulses repeat."""

    @property
    def coil_v(self) -> float:
        """What the receiver's full output puts on the relay's coil."""

    @property
    def tones(self) -> Sequence[Tone]: ...

    def pulses(self, start_s: float, end_s: float) -> list[tuple[float, Segments]]: ...


@dataclass(frozen=True)
class Discriminator:
    """The receiver's response to levels, apart from time."""

    parameters: Parameters

    def charges(self, pulse: Segments) -> tuple[Charge, Charge]:
        """Of the high and the low detector. A sound pulse charges both to the same level."""
        own, receiver = self.parameters.transmitter, self.parameters.receiver
        high_v, high_s, low_v, low_s = pulse
        if low_v > high_v and (steered := receiver.reverse_gain):
            shift = steered * (low_v - high_v)
            high_v, low_v = high_v + shift, low_v - shift
            if high_v > low_v:
                high_s, low_s = low_s, high_s
        high = Charge(high_v, self._fits(high_s, own.high_ms))
        low = Charge(low_v * own.ratio, self._fits(low_s, own.low_ms))
        leaked = Charge(high.level * receiver.crosstalk, high.width_fits)
        return high, max(low, leaked)

    def _fits(self, half_height_s: float, base_ms: float) -> bool:
        # A half sine is above half its peak for two thirds of its width.
        stretch = half_height_s / (base_ms / 1500)
        tolerance = self.parameters.receiver.width_tolerance
        return 1 / tolerance <= stretch <= tolerance

    def hum(self, tones: Sequence[Tone]) -> tuple[float, float]:
        """The level that tones add to the pulses, and the level to which they ring alone."""
        receiver = self.parameters.receiver
        ringing = sum(
            each.gain
            * tone.peak_v
            / math.hypot(1, 2 * (tone.hertz - each.hertz) / each.bandwidth_hz)
            for each in receiver.resonances
            for tone in tones
        )
        return receiver.tone_gain * sum(tone.peak_v for tone in tones), ringing

    def drive(self, high: Charge, low: Charge, hum: tuple[float, float] = (0.0, 0.0)) -> float:
        """From 0 to 1."""
        receiver, (added, level) = self.parameters.receiver, hum
        if high.width_fits and low.width_fits:
            levels = high.level + added, low.level + added * self.parameters.transmitter.ratio
            if max(levels) <= min(levels) * receiver.ratio_tolerance:
                level = max(level, min(levels))
        return min(max((level - receiver.threshold) / receiver.span, 0.0), 1.0)


class Receiver:
    def __init__(self, parameters: Parameters, relay: Relay) -> None:
        self.relay = relay
        self.coil_v = 0.0
        self._parameters = parameters.receiver
        self._discriminator = Discriminator(parameters)
        self._high = Detector(self._parameters.high_hold_s)
        self._low = Detector(self._parameters.low_hold_s)
        self._feed: Feed | None = None
        self._hum = (0.0, 0.0)
        self._full_v = 0.0
        self._drive = 0.0
        self._changed_s = 0.0
        self._timer_s = math.inf  # When the pick-up delay ends, while there is any drive.

    @property
    def at_rest(self) -> bool:
        return not (self._drive or self.relay.up)

    def run(self, feed: Feed, now: float, end_s: float) -> None:
        """Follow every pulse until the output has settled, then jump over the steady state."""
        if feed is not self._feed:
            self._feed, self._full_v = feed, feed.coil_v
            self._hum = self._discriminator.hum(feed.tones) if feed.tones else (0.0, 0.0)
            self._settle(now)
        holds = self._high.hold_s, self._low.hold_s
        memory_s = min(max(holds), _LONGEST_MEMORY_S) + feed.cycle_s
        while now < end_s:
            # A charge from before the last change of the bench must run out at its proper time.
            until = min([end_s, *(at for hold in holds if (at := feed.start_s + hold) > now)])
            quiet_s = now - max(self._changed_s, feed.start_s)
            if min(quiet_s, until - now) >= memory_s and self._next_timer(now) == math.inf:
                for time, pulse in feed.pulses(until - memory_s, until):
                    self._take(time, pulse)
                self._settle(until)
            else:
                until = min(end_s, now + memory_s)
                for time, pulse in feed.pulses(now, until):
                    self._wait(now, time)
                    self._take(now := time, pulse)
                    self._settle(now)
                self._wait(now, until)
            now = until

    def _next_timer(self, now: float) -> float:
        return min(self.relay.due_s, self._timer_s if self._timer_s > now else math.inf)

    def _wait(self, now: float, end_s: float) -> None:
        while (now := min(self._high.due_s, self._low.due_s, self._next_timer(now))) <= end_s:
            self._settle(now)

    def _take(self, now: float, pulse: Segments) -> None:
        high, low = self._discriminator.charges(pulse)
        above = self._parameters.refresh_above
        replace = above is not None and high.level > above
        self._high.take(now, high, replace)
        self._low.take(now, low, replace)

    def _settle(self, now: float) -> None:
        self._high.expire(now)
        self._low.expire(now)
        drive = self._discriminator.drive(self._high.charge, self._low.charge, self._hum)
        if drive != self._drive:
            if not drive:
                self._timer_s = math.inf
            elif not self._drive:
                self._timer_s = now + self._parameters.pickup_delay_s
            self._drive, self._changed_s = drive, now
        self.coil_v = drive * self._full_v if now >= self._timer_s else 0.0
        self.relay.feed(now, self.coil_v)
