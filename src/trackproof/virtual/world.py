"""What lies behind the virtual instruments. This base is an empty bench with nothing connected."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackproof.bench.bench_file import Wire


@dataclass(frozen=True)
class Mains:
    volts: float
    hertz: float


@dataclass(frozen=True)
class Sine:
    hertz: float
    rms_v: float
    offset_v: float = 0.0


@dataclass(frozen=True, eq=False)
class Arbitrary:
    volts: NDArray[np.float64]
    interval_s: float


@dataclass(frozen=True)
class Load:
    """What the main supply delivers, averaged over a stretch of time."""

    volts: float = 0.0
    hertz: float = 0.0
    watts: float = 0.0
    rms_amps: float = 0.0
    peak_amps: float = 0.0


class World:
    """True values, free of noise. Instruments set the causes here and read the effects.

    Calls come one at a time. Each change takes effect at `now`, and a question about a stretch of
    time is always about the past.
    """

    def __init__(self) -> None:
        self.now = 0.0

    def advance(self, seconds: float) -> None:
        self.now += seconds

    def set_supply(self, role: str, mains: Mains | None) -> None:
        """None when the output is off or has tripped."""

    def set_relays(self, closed: frozenset[Wire]) -> None:
        """Every closed relay of every switch unit."""

    def set_generator(self, signal: Sine | Arbitrary | None) -> None:
        """At the amplifier's output, unloaded."""

    def set_climate(self, celsius: float, humidity_percent: float) -> None:
        """The air in the chamber now; the equipment follows it in its own time."""

    def inputs(self, unit: str, channel: int) -> int:
        """The eight bits of a digital input. A closed contact reads 1."""
        return 0

    def probe(
        self, channel: int, start_s: float, interval_s: float, count: int
    ) -> NDArray[np.float64]:
        """Volts at an oscilloscope probe's tip. At least the last minute can be asked for."""
        return np.zeros(count)

    def load(self, start_s: float, end_s: float) -> Load:
        return Load()

    def meter(self, function: str) -> float:
        """`dc volts`, `ac volts` or `ohms` at the meter's leads."""
        return float("inf") if function == "ohms" else 0.0

    def celsius(self, unit: str) -> float:
        """The temperature of the `transmitter`'s or the `receiver`'s case."""
        return 23.0

    def operate(self, key: str, values: Mapping[str, float | str]) -> str | None:
        """Do what an operator was asked, and answer. None for a request that it does not know."""
        return None
