"""The virtual bench's time, and the things that share it: the world and the instruments."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable

import numpy as np

from trackproof.bench.bench_file import InstrumentEntry, Wire
from trackproof.inputs.text import fold
from trackproof.inputs.values import parse_quantity
from trackproof.virtual.world import Arbitrary, Mains, Sine, World


class Stage:
    def __init__(self, world: World, seed: int = 0) -> None:
        self.now = world.now
        self.seed = seed
        self.supplies: dict[str, Mains | None] = {}
        self.closed: dict[str, set[int]] = {}
        self.relays: frozenset[Wire] = frozenset()
        self.signal: Sine | Arbitrary | None = None
        self._world = world
        self._alarms: dict[Callable[[], None], float] = {}
        self._quiet_until = math.inf
        """No alarm is due before this, so most commands need not look through them."""

    @property
    def world(self) -> World:
        """Brought up to date only when wanted: most commands never touch it."""
        if self.now > self._world.now:
            self._world.advance(self.now - self._world.now)
        return self._world

    def advance(self, seconds: float) -> None:
        end = self.now + seconds
        while self._alarms and self._quiet_until <= end:
            job = min(self._alarms, key=self._alarms.__getitem__)
            self._quiet_until = self._alarms[job]
            if self._quiet_until <= end:
                self.now = max(self.now, self._alarms.pop(job))
                job()
        self.now = end

    def schedule(self, job: Callable[[], None], at: float | None) -> None:
        """Call `job` once at that time, in place of any earlier plan for it. None cancels."""
        if at is None:
            self._alarms.pop(job, None)
        else:
            self._alarms[job] = at
            self._quiet_until = min(self._quiet_until, at)

    def set_supply(self, role: str, mains: Mains | None) -> None:
        if mains != self.supplies.setdefault(role, None):
            self.supplies[role] = mains
            self.world.set_supply(role, mains)

    def set_relays(self, unit: str, closed: set[int]) -> None:
        if moved := closed ^ self.closed.get(unit, set()):
            self.closed[unit] = closed
            self.relays ^= {Wire(unit, channel) for channel in moved}
            self.world.set_relays(self.relays)

    def set_generator(self, signal: Sine | Arbitrary | None) -> None:
        if signal != self.signal:
            self.signal = signal
            self.world.set_generator(signal)


class Apparatus:
    """Anything that stands in a role on the stage, with errors and noise of its own."""

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        self.role, self.entry, self.stage = role, entry, stage
        self.random = self._generator("noise")
        self._biases: dict[str, float] = {}
        self._options = {fold(name): text for name, text in entry.options.items()}

    def _generator(self, name: str) -> np.random.Generator:
        return np.random.default_rng([self.stage.seed, zlib.crc32(f"{self.role} {name}".encode())])

    def bias(self, name: str, limit: float) -> float:
        """This unit's own fixed error, within half of the data sheet's limit."""
        if name not in self._biases:
            self._biases[name] = self._generator(name).uniform(-0.5, 0.5)
        return self._biases[name] * limit

    def sense(self, name: str, true: float, fraction: float, absolute: float) -> float:
        """A reading by an instrument whose limit of error is `fraction` of it plus `absolute`."""
        limit = abs(true) * fraction + absolute
        return true + self.bias(name, limit) + self.random.normal(0, limit / 20)

    def option(self, name: str) -> float | None:
        """A number among the bench file's options, such as the ratio of the fitted probe."""
        try:
            return parse_quantity(self._options[name], "")
        except (KeyError, ValueError):
            return None
