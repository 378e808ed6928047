"""One channel of an oscilloscope record."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackproof.measure.uncertainty import Bound, Reading, Tolerance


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
