"""The rig's contactors, worked by the switch units or by hand."""

import math
from collections import deque

from trackproof.bench.bench_file import MANUAL, RigWiring, Wire
from trackproof.subjects.track_circuit.rig.parts import CONTACTORS
from trackproof.virtual.track_circuit.parameters import Mishaps

TRAVEL_S = 0.015


class Switchgear:
    def __init__(self, wiring: RigWiring, mishaps: Mishaps) -> None:
        self._names = {
            Wire.parse(channel): name
            for name, channel in wiring.contactors.items()
            if channel != MANUAL and name in CONTACTORS
        }
        self._wired = frozenset(self._names.values())
        self._mishaps = mishaps
        self._commanded: frozenset[str] = frozenset()
        self._driven: frozenset[str] = frozenset()
        self._by_hand: set[str] = set()
        self._moving: deque[tuple[float, frozenset[str]]] = deque()

    @property
    def closed(self) -> frozenset[str]:
        closed = self._driven.union(self._by_hand, self._mishaps.stuck_closed)
        return closed.difference(self._mishaps.stuck_open)

    @property
    def proved(self) -> bool:
        """Whether every driven contactor stands as its channel says, and the chain is whole."""
        closed = self.closed
        return closed & self._wired == self._commanded and "chain_test" not in closed

    @property
    def due_s(self) -> float:
        return self._moving[0][0] if self._moving else math.inf

    def command(self, now: float, relays: frozenset[Wire]) -> None:
        commanded = frozenset(self._names[wire] for wire in relays if wire in self._names)
        if commanded != self._commanded:
            self._commanded = commanded
            self._moving.append((now + TRAVEL_S, commanded))

    def arrive(self, now: float) -> bool:
        """Whether any contactor has finished moving."""
        arrived = self.due_s <= now
        while self.due_s <= now:
            self._driven = self._moving.popleft()[1]
        return arrived

    def work_by_hand(self, name: str, closed: bool) -> None:
        if closed:
            self._by_hand.add(name)
        else:
            self._by_hand.discard(name)
