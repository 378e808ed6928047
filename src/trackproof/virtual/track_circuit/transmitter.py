"""The transmitter: its pulses follow the supply and its temperature, and overload destroys it."""

import math

import numpy as np

from trackproof.virtual.track_circuit.parameters import (
    NOMINAL_SUPPLY_V,
    ROOM_C,
    TransmitterParameters,
)
from trackproof.virtual.track_circuit.signals import Train

_CASE_C_PER_W = 0.5  # a metal case of about 0.2 m², in still air


class Transmitter:
    def __init__(self, parameters: TransmitterParameters, pace: float, phase: float) -> None:
        """No two keep step. `pace` scales the rate; `phase` is where in a cycle it starts."""
        self._parameters, self._pace = parameters, pace
        self._zero_s, self._rate = -phase, 1.0
        self._heat_w = 0.0
        self.burnt_out = False
        self._pattern = _pattern(parameters)

    def train(self, now: float, supply_v: float, celsius: float, gain: float) -> Train | None:
        """Its pulses from now on, as unloaded high peaks, in step with those before."""
        own = self._parameters
        if self.burnt_out or not gain or supply_v <= own.lowest_supply_v:
            return None
        supply, warmer = supply_v / NOMINAL_SUPPLY_V, celsius - ROOM_C
        peak_v = gain * own.high_v * supply**own.supply_exponent
        peak_v *= (1 + own.peak_percent_per_c / 100) ** warmer
        rate = self._pace * own.pulses_per_s * supply**own.rate_supply_exponent
        rate *= (1 + own.rate_percent_per_c / 100) ** warmer
        if rate != self._rate:
            self._zero_s, self._rate = now - (now - self._zero_s) * self._rate / rate, rate
        return Train(self._zero_s, rate, tuple(peak_v * scale for scale in self._pattern))

    @property
    def case_rise_c(self) -> float:
        """How much warmer its own heat keeps its case."""
        return _CASE_C_PER_W * self._heat_w

    def warm(self, joules: float, seconds: float) -> None:
        """Heat left in the output stage over this time."""
        share = -math.expm1(-seconds / self._parameters.heating_s)
        self._heat_w += (joules / seconds - self._heat_w) * share
        self.burnt_out |= self._heat_w > self._parameters.rating_w


def _pattern(parameters: TransmitterParameters) -> list[float]:
    skip, tall = parameters.skip_every, parameters.tall_every
    scales = np.ones(math.lcm(skip or 1, tall or 1))
    if tall:
        scales[1::tall] = parameters.tall_factor
    if skip:
        scales[::skip] = 0
    return [float(scale) for scale in scales]
