"""A BR 930 relay: it picks above one voltage, drops below a lower one, and takes time to move."""

import math
from collections import deque
from collections.abc import Reversible

import numpy as np

from trackproof.bench.bench_file import RelayUnderTest
from trackproof.virtual.track_circuit.network import Floats
from trackproof.virtual.track_circuit.parameters import RelayParameters


class Relay:
    def __init__(self, figures: RelayUnderTest, timing: RelayParameters) -> None:
        self.figures = figures
        self._timing = timing
        self.up = False
        self.due_s = math.inf
        """When the armature, if it is moving, will arrive."""
        self._moves = deque([(-math.inf, False)], maxlen=1000)
        """When the front contact changed, and whether it closed."""
        self._coil = deque([(-math.inf, 0.0)], maxlen=1000)

    def feed(self, now: float, coil_v: float) -> None:
        if coil_v != self._coil[-1][1]:
            self._coil.append((now, coil_v))
        if now >= self.due_s:
            self.up, self.due_s = not self.up, math.inf
            self._moves.append((now, self.up))
        pulled = coil_v > self.figures.release_v if self.up else coil_v >= self.figures.operate_v
        if pulled == self.up:
            self.due_s = math.inf
        elif self.due_s == math.inf:
            self.due_s = now + (self._timing.operate_s if pulled else self._timing.release_s)

    def was_up(self, times: Floats) -> Floats:
        """1 or 0 at each of these times, which ascend."""
        return _held(self._moves, times)

    def coil_was(self, times: Floats) -> Floats:
        """Its coil's voltage at each of these times."""
        return _held(self._coil, times)

    def has_stayed(self, up: bool, since_s: float) -> bool:
        return self.up == up and self._moves[-1][0] <= since_s


def _held(changes: Reversible[tuple[float, float]], times: Floats) -> Floats:
    levels, end = np.zeros(len(times)), len(times)
    for time, level in reversed(changes):
        begin = int(np.searchsorted(times, time))
        levels[begin:end], end = level, begin
        if not end:
            break
    return levels
