"""A reading, and the oscilloscope record that one may be taken from."""

import math
import statistics
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trackproof.measure.uncertainty import Bound, Component, Tolerance, is_readable

_NOT_LINEAR = 0.25
"""The share of a full-scale gain error that is kept when the gain itself drops out.

Makers allow about 0.5 % of the screen, beside a gain error of 2 %, between two cursors.
"""


@dataclass(frozen=True)
class Reading:
    """One quantity, read once or repeatedly, with what is known of its errors.

    `bound` marks a value that only limits the true one: a relay still up when the record ends
    has a release time of *at least* the record's length.
    """

    samples: tuple[float, ...]
    unit: str
    budget: tuple[Component, ...] = ()
    instrument: str | None = None
    by_hand: bool = False
    bound: Bound | None = None
    trace: "Waveform | None" = None

    @property
    def value(self) -> float:
        return statistics.fmean(self.samples)

    @property
    def readable(self) -> bool:
        numbers = (*self.samples, *(part.u for part in self.budget))
        return bool(self.samples) and all(map(is_readable, numbers))

    @property
    def components(self) -> tuple[Component, ...]:
        """The budget, led by the scatter of the repeats where there are any."""
        count = len(self.samples)
        if count < 2:
            return self.budget
        scatter = statistics.stdev(self.samples) / math.sqrt(count)
        return (Component("repeatability", scatter, count - 1), *self.budget)


@dataclass(frozen=True, eq=False)
class Waveform:
    """Evenly spaced samples. Time zero is the trigger; `volts` are at the probe's tip."""

    volts: NDArray[np.float64]
    interval_s: float
    start_s: float = 0.0
    name: str = ""
    clipped: bool = False
    volt_tolerances: tuple[Tolerance, ...] = ()
    time_tolerances: tuple[Tolerance, ...] = ()
    instrument: str | None = None
    by_hand: bool = False

    @property
    def times(self) -> NDArray[np.float64]:
        return self.start_s + self.interval_s * np.arange(len(self.volts), dtype=np.float64)

    @property
    def length_s(self) -> float:
        return self.interval_s * len(self.volts)

    def voltage(self, *volts: float) -> Reading:
        """A voltage taken from this trace, with the oscilloscope's and the probe's errors."""
        return self._reading(volts, "V", self.volt_tolerances, "at-least" if self.clipped else None)

    def for_heights(self) -> "Waveform":
        """Without its offset error, for voltages that are measured from its own baseline."""
        kept = tuple(each for each in self.volt_tolerances if not each.of_zero)
        return replace(self, volt_tolerances=kept)

    def ratio(self, top_v: float, bottom_v: float) -> Reading:
        """Of two heights above this trace's baseline. The errors of gain and offset cancel."""
        value = top_v / bottom_v
        spread = abs(value) * float(np.hypot(1 / top_v, 1 / bottom_v))
        kept = self.for_heights()._beside_gain()
        left = tuple(replace(each, absolute=each.absolute * spread) for each in kept)
        return self._reading((value,), "", left, None)

    def with_gain(self, gain: Reading) -> "Waveform":
        """Corrected by a check of this channel, on this range, against a better instrument.

        `gain` is what the channel showed over the true voltage.
        """
        checked = tuple(
            Tolerance(part.name, fraction=3**0.5 * part.u / gain.value) for part in gain.components
        )
        tolerances = (*self._beside_gain(), *checked)
        return replace(self, volts=self.volts / gain.value, volt_tolerances=tolerances)

    def _beside_gain(self) -> tuple[Tolerance, ...]:
        return tuple(
            Tolerance(f"{each.name} linearity", absolute=_NOT_LINEAR * each.absolute)
            if each.of_gain
            else replace(each, fraction=0.0)
            for each in self.volt_tolerances
            if each.absolute
        )

    def duration(self, *seconds: float, bound: Bound | None = None) -> Reading:
        """A time between two events on this trace, each known to within one sample."""
        sampling = Tolerance("sample interval", absolute=self.interval_s)
        return self._reading(seconds, "s", (*self.time_tolerances, sampling), bound)

    def _reading(
        self,
        samples: tuple[float, ...],
        unit: str,
        tolerances: tuple[Tolerance, ...],
        bound: Bound | None,
    ) -> Reading:
        largest = max(map(abs, samples), default=0.0)
        budget = tuple(tolerance.at(largest) for tolerance in tolerances)
        return Reading(
            tuple(map(float, samples)), unit, budget, self.instrument, self.by_hand, bound, self
        )
