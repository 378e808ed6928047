"""A stretch of time in which nothing on the bench changes, and the signals during it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.circuit import (
    AMPLIFIER,
    FEED_END,
    NEIGHBOUR,
    RELAY_END,
    TERMINALS,
    THIS,
    Circuit,
)
from trackproof.virtual.track_circuit.network import Floats
from trackproof.virtual.track_circuit.signals import Injected, Segments, Tone, Train
from trackproof.virtual.world import Arbitrary, Mains, Sine

_OUTPUTS = {
    "feed end": FEED_END,
    "relay end": RELAY_END,
    "transmitter": TERMINALS,
    "receiver": THIS,
    "neighbour's receiver": NEIGHBOUR,
}
_injected = lru_cache(maxsize=8)(Injected)


@dataclass(frozen=True)
class Stretch:
    start_s: float
    closed: frozenset[str]
    circuit: Circuit
    mains: Mains | None
    trains: Mapping[str, Train]
    """By source."""
    signal: Sine | Arbitrary | None
    signal_start_s: float
    adjustments: Mapping[str, float]
    """By receiver: its input over the volts on its cable, negative when reversed."""

    def injected(self, output: str) -> Injected | None:
        if self.signal is None or self.closed.isdisjoint(("inject_track", "inject_receiver")):
            return None
        return _injected(self.signal, self.circuit.paths[AMPLIFIER, output])

    def add_probe(self, channel: int, end_s: float, times: Floats, volts: Floats) -> None:
        """Add this stretch's part of the trace on one of the rig's probes."""
        if channel == parts.SHUNT_PROBE:
            during = slice(*times.searchsorted((self.start_s, end_s)))
            volts[during] += parts.SIGNAL_V * ("shunt_on" in self.closed)
        elif channel == parts.FEED_PROBE:
            moved = "probe_relay_end" in self.closed
            self.add_place("relay end" if moved else "feed end", end_s, times, volts)
        else:
            moved = "probe_neighbour" in self.closed
            self.add_place("neighbour's receiver" if moved else "receiver", end_s, times, volts)

    def add_place(self, place: str, end_s: float, times: Floats, volts: Floats) -> None:
        """Add this stretch's part of a trace. A pulse that begins in it may outlast it."""
        during = slice(*times.searchsorted((self.start_s, end_s)))
        if place == "supply":
            if mains := self.mains:
                volts[during] += (
                    2**0.5 * mains.volts * np.sin(2 * np.pi * mains.hertz * times[during])
                )
            return
        output = _OUTPUTS[place]
        gain = self.adjustments.get(output, 1.0)
        if during.start < during.stop and (injected := self.injected(output)):
            volts[during] += gain * injected.volts(times[during] - self.signal_start_s)
        offsets = self.circuit.pulse.times
        earliest, latest = max(self.start_s, times[0] - offsets[-1]), min(end_s, times[-1])
        for source, train in self.trains.items():
            for time, peak_v in train.between(earliest, latest):
                span = slice(*times.searchsorted((time, time + offsets[-1])))
                response = gain * peak_v * self.circuit.response(source, output)
                volts[span] += np.interp(times[span], time + offsets, response)


@dataclass(frozen=True)
class ReceiverFeed:
    """What one receiver's detectors get during a stretch."""

    stretch: Stretch
    output: str
    gain: float
    """Levels for each volt on the cable."""
    coil_v: float

    @property
    def start_s(self) -> float:
        return self.stretch.start_s

    @cached_property
    def cycle_s(self) -> float:
        trains = [*self.stretch.trains.values(), *(train for train, _ in self._played)]
        return max((train.cycle_s for train in trains), default=0.0)

    @cached_property
    def tones(self) -> Sequence[Tone]:
        injected = self.stretch.injected(self.output)
        tones = injected.tones if injected else []
        return [Tone(hertz, abs(self.gain) * peak_v) for hertz, peak_v in tones]

    @cached_property
    def _played(self) -> list[tuple[Train, Segments]]:
        if not (injected := self.stretch.injected(self.output)):
            return []
        start_s, rate = self.stretch.signal_start_s, 1 / injected.period_s
        return [(Train(start_s + at, rate, (1.0,)), pulse) for at, pulse in injected.pulses]

    def pulses(self, start_s: float, end_s: float) -> list[tuple[float, Segments]]:
        return sorted(self._pulses(start_s, end_s))

    def _pulses(self, start_s: float, end_s: float) -> Iterator[tuple[float, Segments]]:
        for source, train in self.stretch.trains.items():
            for time, peak_v in train.between(start_s, end_s):
                pulse = self.stretch.circuit.segments(source, self.output)
                yield time, pulse.times(self.gain * peak_v)
        for train, pulse in self._played:
            for time, _ in train.between(start_s, end_s):
                yield time, pulse.times(self.gain)
