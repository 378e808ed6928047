"""Looking at the rails and the receiver through the oscilloscope."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trackproof import (
    Acquisition,
    Bench,
    BenchFault,
    Channel,
    Component,
    PulseTrain,
    Reading,
    Rig,
    Waveform,
    find_pulses,
)

RAILS, RECEIVER = Rig.parts.FEED_PROBE, Rig.parts.RECEIVER_PROBE
SHUNT, RELAY = Rig.parts.SHUNT_PROBE, Rig.parts.RELAY_PROBE
HALF_SIGNAL_V = Rig.parts.SIGNAL_V / 2
SIGNALS = {
    number: Channel(name, -HALF_SIGNAL_V, 3 * HALF_SIGNAL_V)
    for number, name in ((SHUNT, "shunt"), (RELAY, "relay"))
}
FINE_S, COARSE_S = 50e-6, 200e-6
"""Sample intervals: for a pulse's height and shape, and for its time."""
GLANCE_S = 2.0
"""Holds whole pulses even from a transmitter that is much too slow."""

_WIDEST_V, _NARROWEST_V = 400.0, 2.0
_ROOM, _FULL_ENOUGH = 1.2, 0.6


class NoPulses(BenchFault):
    """The bench's fault, unless the same probe shows pulses at another corner."""


class Probes:
    def __init__(self, bench: Bench, rig: Rig) -> None:
        self._bench, self._rig = bench, rig
        self.screens = {
            RAILS: Channel("rails", -_WIDEST_V, _WIDEST_V),
            RECEIVER: Channel("receiver input", -_WIDEST_V, _WIDEST_V),
        }
        """What last fitted each probe's signal."""

    def capture(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        self._rig.prove()
        traces = self._bench.scope.capture(acquisition, stimulus)
        self._rig.prove()
        return traces

    def record(
        self, probe: int, screen: Channel, seconds: float, interval_s: float = FINE_S
    ) -> Waveform:
        return self.capture(Acquisition({probe: screen}, seconds, interval_s))[probe]

    def glance(self, probe: int) -> Waveform:
        """A short record that fills the screen, since the error is a share of the screen."""
        for _ in range(5):
            screen = self.screens[probe]
            trace = self.record(probe, screen, GLANCE_S)
            span = screen.high_v - screen.low_v
            if trace.clipped:
                reach = max(_WIDEST_V, 2 * span)
                self.screens[probe] = replace(screen, low_v=-reach, high_v=reach)
                continue
            fitted = _fit(screen, trace)
            self.screens[probe] = fitted
            if fitted.high_v - fitted.low_v > _FULL_ENOUGH * span:
                return trace
        raise BenchFault(f"probe {probe}: the signal will not keep to any range")

    def expect(self, probe: int, factor: float) -> None:
        """The signal is about to grow by this factor, so the next glance need not be retaken."""
        screen = self.screens[probe]
        low_v, high_v = (_tidy(1.1 * factor * volts) for volts in (screen.low_v, screen.high_v))
        if high_v - low_v > _NARROWEST_V:
            self.screens[probe] = replace(screen, low_v=low_v, high_v=high_v)

    def pulses(self, probe: int) -> tuple[Waveform, PulseTrain]:
        """A glance that must show pulses: the trace and its train."""
        trace = self.glance(probe)
        train = find_pulses(trace)
        if not train.whole:
            raise NoPulses(
                f"probe {probe} shows no pulses ({train.why_none or 'none is whole'}): "
                "a probe or a lead is loose, or the equipment is dead"
            )
        return trace, train

    def high_peak(self, probe: int) -> Reading:
        """The usual height of the high pulse, which one odd pulse does not move."""
        trace, train = self.pulses(probe)
        peak = float(np.median([pulse.high_peak_v for pulse in train.whole]))
        return peak_reading(trace.for_heights(), peak)

    def reach_v(self, probe: int) -> float:
        """The furthest that the signal strays from zero, pulses or not."""
        return float(np.abs(self.glance(probe).volts).max())

    def relay_is_up(self) -> bool:
        """By its spare contact, as a check on the one that is usually read."""
        trace = self.record(RELAY, SIGNALS[RELAY], 0.1, COARSE_S)
        return float(np.median(trace.volts)) > HALF_SIGNAL_V


def _fit(screen: Channel, trace: Waveform) -> Channel:
    low, high = min(float(trace.volts.min()), 0.0), max(float(trace.volts.max()), 0.0)
    edge = max((high - low) * (_ROOM - 1) / 2, _NARROWEST_V / 2)
    return replace(screen, low_v=_tidy(low - edge), high_v=_tidy(high + edge))


def peak_reading(trace: Waveform, volts: float) -> Reading:
    """The true crest may fall between samples: by up to an eighth of the bend there."""
    size = np.abs(trace.volts)
    at = int(np.clip(size.argmax(), 1, len(size) - 2))
    bend = float(2 * size[at] - size[at - 1] - size[at + 1])
    reading = trace.voltage(volts)
    missed = Component.rectangular("crest between samples", bend / 8)
    return replace(reading, budget=(*reading.budget, missed))


def _tidy(volts: float) -> float:
    return float(f"{volts:.3g}")
