"""Mishaps on the virtual bench's links, for tests. No command can set one off."""

import random
import threading
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from trackproof.bench.bench_file import Wire
from trackproof.virtual.dialects.instrument import VirtualInstrument

LINK_FAULTS = ("late", "half", "garbage", "drop")
KINDS = (*LINK_FAULTS, "trip", "gone")
_NEED_A_REPLY = ("late", "half", "garbage")


class Injected(NamedTuple):
    role: str
    kind: str
    message: str


@dataclass
class _Planned:
    role: str
    kind: str
    matching: str
    after: int


class Faults:
    """`late` holds a reply back, and `half` its second half, until the next message comes.

    `garbage` spoils a reply, `drop` cuts the connection, `trip` sets off the instrument's
    protection, and `gone` takes it off the network until it is restored.
    """

    def __init__(
        self, lock: threading.RLock, instruments: Mapping[str, VirtualInstrument], seed: int
    ) -> None:
        self.injected: list[Injected] = []
        self.gone: set[str] = set()
        self.random = random.Random(seed)
        self._lock, self._instruments = lock, instruments
        self._planned: list[_Planned] = []
        self._rate, self._most = 0.0, 0.0
        self._kinds: tuple[str, ...] = ()
        self._roles: Collection[str] | None = None

    def inject(self, role: str, kind: str, *, matching: str = "", after: int = 0) -> None:
        """Once, on a message that holds `matching`, when `after` of them have gone by."""
        _check(kind)
        with self._lock:
            self._planned.append(_Planned(role, kind, matching.upper(), after))

    def at_random(
        self,
        rate: float,
        *,
        seed: int = 0,
        kinds: Collection[str] = LINK_FAULTS,
        roles: Collection[str] | None = None,
        most: int | None = None,
    ) -> None:
        """From now on, give each message this chance of a fault."""
        _check(*kinds)
        with self._lock:
            self.random.seed(seed)
            self._rate, self._kinds, self._roles = rate, tuple(sorted(kinds)), roles
            self._most = float("inf") if most is None else len(self.injected) + most

    def trip(self, role: str) -> None:
        with self._lock:
            self._instruments[role].trip()

    def raise_alarm(self, role: str, bits: int) -> None:
        """Set these bits of a source's questionable status, and leave its output as it is."""
        self._instruments[role].alarms = bits

    def break_wire(self, wire: str) -> None:
        """Break the wire to a digital input, such as `switch:301.4`."""
        broken = Wire.parse(wire)
        self._instruments[broken.unit].broken_wires.add(broken)

    def remove(self, role: str) -> None:
        self.gone.add(role)

    def restore(self, role: str) -> None:
        self.gone.discard(role)

    def clear(self) -> None:
        """No more faults, and every instrument back on the network."""
        with self._lock:
            self._planned, self._rate = [], 0.0
            self.gone.clear()

    def draw(self, role: str, message: str, *, answered: bool) -> str | None:
        """The fault, if any, that befalls this message."""
        if not (self._planned or self._rate):
            return None
        kind = self._next_planned(role, message, answered) or self._by_chance(role, answered)
        if kind:
            self.injected.append(Injected(role, kind, message[:200]))
        return kind

    def _next_planned(self, role: str, message: str, answered: bool) -> str | None:
        for plan in self._planned:
            possible = answered or plan.kind not in _NEED_A_REPLY
            if possible and plan.role == role and plan.matching in message.upper():
                plan.after -= 1
                if plan.after < 0:
                    self._planned.remove(plan)
                    return plan.kind
        return None

    def _by_chance(self, role: str, answered: bool) -> str | None:
        if len(self.injected) >= self._most or (self._roles and role not in self._roles):
            return None
        kinds = [kind for kind in self._kinds if answered or kind not in _NEED_A_REPLY]
        return self.random.choice(kinds) if kinds and self.random.random() < self._rate else None

    def spoil(self, reply: bytes) -> bytes:
        """What a wrong baud rate or a noisy line makes of a reply, before its terminator."""
        noise = bytes(self.random.choices(range(0x80, 0x100), k=self.random.randint(1, 12)))
        symbols = bytes(self.random.choices(b"!$%&<>@^`{}~", k=self.random.randint(1, 12)))
        cut = self.random.randrange(len(reply[:8]) or 1)
        return self.random.choice(
            (noise, symbols, noise + reply, reply[:cut] + symbols + reply[cut + 1 :])
        )


def _check(*kinds: str) -> None:
    if unknown := set(kinds) - set(KINDS):
        raise ValueError(f"no such fault: {sorted(unknown)}; there are {KINDS}")
