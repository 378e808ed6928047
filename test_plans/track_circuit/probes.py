"""Looking at the rails and the receiver through the oscilloscope.

An automatic oscilloscope is fitted to each signal by trial. One that is worked by hand gets a
screen that is fixed beforehand, and one long record serves for as many figures as it can.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trackproof import (
    Bench,
    BenchFault,
    Change,
    Channel,
    Component,
    NotTested,
    Place,
    PulseTrain,
    Reading,
    Specification,
    TestTrack,
    TrackCircuit,
    Waveform,
    find_pulses,
)

from .comparison import gain_against

FEED: Place = "feed end"
FAR_END: Place = "relay end"
RECEIVER: Place = "receiver"
NEIGHBOUR: Place = "neighbour's receiver"
FINE_S = 50e-6
"""The sample interval for a pulse's height and shape."""
GLANCE_S = 2.0
"""Holds whole pulses even from a transmitter that is much too slow."""
OVER_LIMIT = 1.15
"""A screen this much taller than the limit: clipping then proves a failure."""

_WIDEST_V, _NARROWEST_V = 400.0, 2.0
_ROOM, _FULL_ENOUGH = 1.2, 0.6
_LEVEL_S = 1.2
_PEAK_BELOW, _SET_UP_ABOVE, _SET_UP_BELOW = 0.35, 1.12, 0.6


class NoPulses(BenchFault):
    """The bench's fault, unless the same probe shows pulses at another corner."""


class Probes:
    def __init__(
        self, bench: Bench, rails: TestTrack, spec: Specification, equipment: TrackCircuit
    ) -> None:
        self._bench, self._rails, self._spec = bench, rails, spec
        self._wanted_v = equipment.receiver_v or _WIDEST_V
        self.by_hand = rails.scope_by_hand
        self._screens: dict[Place, Channel] = {}
        self._last: tuple[object, Waveform] | None = None
        self._gain: Reading | None = None
        self._checked_step_v = 0.0
        self.gains: dict[tuple[Place, float], Reading] = {}
        """On the rig: what a check against the multimeter found, by probe and screen height."""

    def screen(self, place: Place) -> Channel:
        """What last fitted the signal there; by hand, what will fit any sound one."""
        if self.by_hand:
            at_rails = place not in (RECEIVER, NEIGHBOUR)
            limit_v = self._spec.limit("high pulse peak").upper or _WIDEST_V
            top = round(OVER_LIMIT * limit_v if at_rails else 4 * self._wanted_v)
            return Channel(place, -top, top)
        return self._screens.get(place, Channel(place, -_WIDEST_V, _WIDEST_V))

    def near_set_up(self, place: Place = RECEIVER) -> Channel:
        """A screen that the supplier's receiver voltage nearly fills."""
        return Channel(place, _tidy(-0.26 * self._wanted_v), _tidy(1.12 * self._wanted_v))

    def record(
        self, place: Place, screen: Channel, seconds: float, interval_s: float = FINE_S
    ) -> Waveform:
        trace = self._rails.capture(place, screen, seconds, interval_s)
        probe = RECEIVER if place in (RECEIVER, NEIGHBOUR) else FEED
        gain = self.gains.get((probe, screen.high_v - screen.low_v))
        return trace.with_gain(gain) if gain else trace

    @property
    def exact_screens(self) -> dict[Place, Channel]:
        """The two on which a verdict most hangs: for the pulse's limit, and for the set-up."""
        top = round(OVER_LIMIT * (self._spec.limit("high pulse peak").upper or _WIDEST_V))
        low, high = (math.ceil(share * self._wanted_v) for share in (_SET_UP_BELOW, _SET_UP_ABOVE))
        return {
            FEED: Channel(FEED, -round(_PEAK_BELOW * top), top),
            RECEIVER: Channel(RECEIVER, -low, high),
        }

    def setting(self, place: Place) -> Reading:
        """A receiver's peak: on the range that was checked, if there is one and the pulse fits."""
        if place == RECEIVER and any(probe == RECEIVER for probe, _ in self.gains):
            trace = self.record(place, self.exact_screens[RECEIVER], GLANCE_S)
            train = find_pulses(trace)
            if train.whole and not trace.clipped and train.high_peak_v > self._wanted_v / 2:
                return _usual_peak(trace, train)
        return self.high_peak(place)

    def long_record(self, place: Place, screen: Channel, interval_s: float = FINE_S) -> Waveform:
        """Of the catalogue's length. By hand, the glance is already that."""
        if self.by_hand:
            return self.glance(place)
        return self.record(place, screen, self._spec.figure("pulse record"), interval_s)

    def forget(self) -> None:
        """The equipment has been touched, so the last capture is out of date."""
        self._last = None

    def glance(self, place: Place, screen: Channel | None = None) -> Waveform:
        """A record that fills the screen, since the error is a share of the screen."""
        if self.by_hand:
            return self._by_hand(place, screen or self.screen(place))
        for _ in range(5):
            screen = self.screen(place)
            trace = self.record(place, screen, GLANCE_S)
            span = screen.high_v - screen.low_v
            if trace.clipped:
                reach = max(_WIDEST_V, 2 * span)
                self._screens[place] = replace(screen, low_v=-reach, high_v=reach)
                continue
            fitted = self._screens[place] = _fit(screen, trace)
            if fitted.high_v - fitted.low_v > _FULL_ENOUGH * span:
                return trace
        raise BenchFault(f"{self._rails.probe_name(place)}: the signal will not keep to any range")

    def expect(self, place: Place, factor: float) -> None:
        """The signal is about to grow by this factor, so the next glance need not be retaken."""
        screen = self.screen(place)
        low_v, high_v = (_tidy(1.1 * factor * volts) for volts in (screen.low_v, screen.high_v))
        if high_v - low_v > _NARROWEST_V:
            self._screens[place] = replace(screen, low_v=low_v, high_v=high_v)

    def pulses(self, place: Place, screen: Channel | None = None) -> tuple[Waveform, PulseTrain]:
        """A glance that must show pulses: the trace and its train."""
        trace = self.glance(place, screen)
        train = find_pulses(trace)
        if not train.whole:
            raise NoPulses(
                f"{self._rails.probe_name(place)} shows no pulses "
                f"({train.why_none or 'none is whole'}): "
                "a probe or a lead is loose, or the equipment is dead"
            )
        return trace, train

    def closer(self, place: Place) -> tuple[Waveform, PulseTrain]:
        """As `pulses`, but by hand a small signal is taken again on a finer scale."""
        trace, train = self.pulses(place)
        screen = self.screen(place)
        if self.by_hand and (spare := screen.high_v / (_ROOM * train.reach_v)) >= 2:
            top = round(screen.high_v / 2 ** math.floor(math.log2(spare)), 1)
            with suppress(NotTested):
                return self.pulses(place, Channel(place, -top, top))
        return trace, train

    def high_peak(self, place: Place, screen: Channel | None = None) -> Reading:
        """The usual height of the high pulse, which one odd pulse does not move."""
        return _usual_peak(*self.pulses(place, screen))

    def reach_v(self, place: Place) -> float:
        """The furthest that the signal strays from zero, pulses or not."""
        return float(np.abs(self.glance(place).volts).max())

    def level(self, *changes: Change) -> Reading:
        """The receiver's peak under these changes, to set beside another such level.

        All are taken on one screen, so the budget leaves out the gain, which cancels.
        """
        screen = self.near_set_up()
        if self.by_hand:
            return without_gain(self._rails.read_peak(RECEIVER, screen, *changes))
        with self._rails.applied(*changes):
            trace = self.record(RECEIVER, screen, _LEVEL_S)
            if trace.volts.max() >= screen.high_v:
                trace = self.glance(RECEIVER)
        # Round a break, the kick that follows the pulse may be the taller of the two.
        upright = [
            each.high.crest_v if each.high.sign > 0 else each.low_peak_v
            for each in find_pulses(trace).whole
        ]
        volts = float(np.median(upright) if upright else trace.volts.max() - np.median(trace.volts))
        parts = trace.ratio(1, 1).budget
        budget = tuple(replace(part, u=part.u / math.sqrt(2)) for part in parts)
        if not upright:  # The highest sample is then mostly noise.
            volts /= 2
            budget += (Component.rectangular("lost in the noise", volts),)
        return Reading((volts,), "V", budget, trace.instrument, trace.by_hand)

    def check_gain(self) -> None:
        """By hand, hold channel 1 against the multimeter, on the supply that the meter has read.

        Its crest is near the limit on pulses, so the check is on the same scale and as tall.
        """
        supply = self._bench.supply.measured()
        if self._gain or not (self.by_hand and supply and "supply" in self._rails.places):
            return
        trace = self.record("supply", self.screen(FEED), 1.0, 200e-6)
        self._checked_step_v = _step_v(trace)
        self._gain = gain_against(trace, supply, "the oscilloscope")

    def _by_hand(self, place: Place, screen: Channel) -> Waveform:
        asked = (place, screen, self._rails.changes_made, dict(self._bench.conditions))
        if self._last is None or self._last[0] != asked:
            at_rails = place not in (RECEIVER, NEIGHBOUR)
            seconds = self._spec.figure("pulse record") if at_rails else GLANCE_S
            trace = self.record(place, screen, seconds)
            if trace.clipped:
                with suppress(NotTested):  # The clipped record may still prove a failure.
                    wider = Channel(place, -2 * screen.high_v, 2 * screen.high_v)
                    trace = self.record(place, wider, seconds)
            elif self._gain and math.isclose(_step_v(trace), self._checked_step_v, rel_tol=0.05):
                # The check holds only for the scale that it was made on.
                trace = trace.with_gain(self._gain)
            self._last = asked, trace
        return self._last[1]


def _step_v(trace: Waveform) -> float:
    """The converter's step, which shows the scale that the operator really chose."""
    return float(np.diff(np.unique(trace.volts)).min(initial=math.inf))


def without_gain(peak: Reading) -> Reading:
    """A peak that was read by eye, with only the errors that do not cancel beside another."""
    return replace(peak, budget=tuple(part for part in peak.budget if part.name == "resolution"))


def _usual_peak(trace: Waveform, train: PulseTrain) -> Reading:
    peak = float(np.median([pulse.high.crest_v for pulse in train.whole]))
    return peak_reading(trace.for_heights(), peak)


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
