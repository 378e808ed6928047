"""A network of resistors and inductors, solved exactly in time by its natural modes.

With the node voltages eliminated, the inductors' currents obey L di/dt + K i = B u, where K is
symmetric. One symmetric eigenproblem turns that into independent first-order lags, whose response
to a half sine or a steady tone is known in closed form. There is no time step to choose.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

Floats = NDArray[np.float64]
Pair = tuple[str, str]
Terminals = Mapping[str, float]
"""A branch's voltage as a weighted sum of node voltages, which also describes a transformer."""

EARTH = "earth"
_NEGLIGIBLE_V = 1e-5
_LEAK_SIEMENS = 1e-7  # From every node, so that a part which is cut off still has a voltage.


@dataclass(frozen=True)
class HalfSine:
    start_s: float
    width_s: float
    peak_v: float


@dataclass(frozen=True, eq=False)
class Path:
    """From one source to one output: direct + sum(residues / (s + rates))."""

    direct: float
    residues: Floats
    rates: Floats

    def gain(self, hertz: Floats) -> NDArray[np.complex128]:
        lags = self.residues / (2j * np.pi * hertz[:, None] + self.rates)
        return np.asarray(self.direct + lags.sum(axis=1), dtype=np.complex128)

    def respond(self, pulse: Sequence[HalfSine], times: Floats) -> Floats:
        """Volts at the given times, which ascend."""
        volts = np.zeros(len(times))
        for part in pulse:
            omega = np.pi / part.width_s
            weights = part.peak_v * self.residues / (self.rates**2 + omega**2)
            begin, end = np.searchsorted(times, (part.start_s, part.start_s + part.width_s))
            during = times[begin:end] - part.start_s
            in_phase = part.peak_v * self.direct + (weights * self.rates).sum()
            volts[begin:end] += (
                in_phase * np.sin(omega * during)
                - omega * weights.sum() * np.cos(omega * during)
                + self._decay(omega * weights, during)
            )
            left = omega * weights * (1 + np.exp(-self.rates * part.width_s))
            volts[end:] += self._decay(left, times[end:] - part.start_s - part.width_s)
        return volts

    def _decay(self, amplitudes: Floats, times: Floats) -> Floats:
        """Most modes die within microseconds, so each stretch of time sums only the living."""
        volts = np.zeros(len(times))
        begin = 0
        while begin < len(times):
            end = 32 * begin + 8
            alive = np.abs(amplitudes) * np.exp(-self.rates * times[begin]) > _NEGLIGIBLE_V
            terms = np.exp(np.multiply.outer(-self.rates[alive], times[begin:end]))
            volts[begin:end] = np.einsum("m,mt->t", amplitudes[alive], terms)
            begin = end
        return volts


class Network:
    def __init__(self) -> None:
        self._nodes = {EARTH: 0}
        self._resistors: list[tuple[Terminals, float]] = []
        self._inductors: list[tuple[Terminals, float, float]] = []
        self._sources: dict[str, tuple[Terminals, float]] = {}

    def resistor(self, a: str, b: str, ohms: float) -> None:
        self.winding({a: 1.0, b: -1.0}, ohms)

    def inductor(self, a: str, b: str, ohms: float, henries: float) -> None:
        self.winding({a: 1.0, b: -1.0}, ohms, henries)

    def winding(self, terminals: Terminals, ohms: float, henries: float = 0.0) -> None:
        for node in terminals:
            self._nodes.setdefault(node, len(self._nodes))
        if henries:
            self._inductors.append((terminals, ohms, henries))
        else:
            self._resistors.append((terminals, ohms))

    def source(self, name: str, plus: str, minus: str, ohms: float) -> None:
        """A voltage source behind a resistance."""
        self.resistor(plus, minus, ohms)
        self._sources[name] = ({plus: 1.0, minus: -1.0}, ohms)

    def solve(self, outputs: Mapping[str, Pair]) -> dict[Pair, Path]:
        """The path from every source to every output, by (source, output)."""
        # For matrices this small, BLAS's threads only spin, and double the CPU time.
        with _threads().limit(limits=1, user_api="blas"):
            return self._solve(outputs)

    def _solve(self, outputs: Mapping[str, Pair]) -> dict[Pair, Path]:
        resistors = self._incidence([each[0] for each in self._resistors])
        inductors = self._incidence([each[0] for each in self._inductors])
        sources = self._incidence([each[0] for each in self._sources.values()])
        sources /= [each[1] for each in self._sources.values()]
        taps = self._incidence([{a: 1.0, b: -1.0} for a, b in outputs.values()])

        siemens = np.array([1 / each[1] for each in self._resistors])
        conductance = (resistors * siemens) @ resistors.T
        impedance = np.linalg.inv(conductance + _LEAK_SIEMENS * np.eye(len(conductance)))
        henries = np.array([each[2] for each in self._inductors])
        scaled = inductors / np.sqrt(henries)
        coupling = impedance @ scaled
        losses = np.diag([each[1] for each in self._inductors] / henries)
        rates, modes = np.linalg.eigh(scaled.T @ coupling + losses)
        rates = np.maximum(rates, 1e-6)  # Rounding must not make a slow mode grow.

        direct = taps.T @ impedance @ sources
        seen = -(taps.T @ coupling) @ modes
        driven = (sources.T @ coupling) @ modes
        return {
            (source, output): Path(float(direct[row, column]), seen[row] * driven[column], rates)
            for row, output in enumerate(outputs)
            for column, source in enumerate(self._sources)
        }

    def _incidence(self, branches: Sequence[Terminals]) -> Floats:
        matrix = np.zeros((len(self._nodes), len(branches)))
        for column, terminals in enumerate(branches):
            for node, weight in terminals.items():
                matrix[self._nodes[node], column] = weight
        return matrix[1:]


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()
