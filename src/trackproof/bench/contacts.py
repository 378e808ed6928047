"""The rig's contactors and relay contacts by name, whether a switch unit or a person works them."""

from collections.abc import Callable, Collection
from typing import Protocol, cast

from trackproof.bench.bench_file import MANUAL, RigWiring, Wire
from trackproof.bench.clock import Clock
from trackproof.bench.operator.request import Operator, Request
from trackproof.bench.roles import Instrument, Switch
from trackproof.errors import NotTested


class Host(Protocol):
    """What the contacts need of the bench."""

    clock: Clock
    operator: Operator

    def instrument(self, role: str) -> Instrument: ...

    def hands_on(self, request: Request) -> str: ...


class Contacts:
    def __init__(self, wiring: RigWiring, bench: Host) -> None:
        self._wiring, self._bench = wiring, bench
        self._closed: set[str] = set()
        self._wires = {
            name: Wire.parse(channel)
            for name, channel in (wiring.contactors | wiring.contacts).items()
            if channel != MANUAL
        }
        self.opened_on_test: dict[str, bool] = {}
        """For each contact that this run has tried to open on purpose, whether it did."""

    @property
    def closed(self) -> frozenset[str]:
        return frozenset(self._closed)

    def is_manual(self, name: str) -> bool:
        return name not in self._wires

    def has(self, name: str) -> bool:
        wiring = self._wiring
        return name in wiring.contactors or name in wiring.contacts or wiring.others == MANUAL

    def set(
        self, closed: Collection[str], describe: Callable[[str], str] = str, live: bool = False
    ) -> None:
        """Leave exactly these closed. Opens before it closes, so that no two settings overlap.

        `live` says that the manual ones are enclosed switches, worked with the supply on.
        """
        for name in closed:
            self._require(name)
        changes = dict.fromkeys(sorted(self._closed - set(closed)), False)
        changes |= dict.fromkeys(sorted(set(closed) - self._closed), True)
        by_hand = {name: state for name, state in changes.items() if self.is_manual(name)}
        driven = {name: state for name, state in changes.items() if name not in by_hand}
        self._drive([name for name, state in driven.items() if not state], False)
        if by_hand:
            # Counted as closed first, so that a request cut short is still undone afterwards.
            self._closed.update(by_hand)
            ask = self._bench.operator.ask if live else self._bench.hands_on
            ask(_setting_request(by_hand, describe))
            self._closed -= {name for name, state in by_hand.items() if not state}
        self._drive([name for name, state in driven.items() if state], True)

    def read(self, name: str) -> bool:
        """True if the contact is closed."""
        self._require(name)
        if wire := self._wires.get(name):
            return bool(self._switch(wire.unit).read_inputs(wire.channel) >> (wire.bit or 0) & 1)
        request = Request(
            "rig.read",
            f"Without touching the rig, look at the contact '{name}' (closed if its relay is up).",
            "choice",
            {"contact": name},
            choices=("open", "closed"),
        )
        return self._bench.operator.ask(request) == "closed"

    def open_by_hand(self, everything: bool = False) -> None:
        """With the switch units made safe, have the operator open whatever they cannot."""
        self._closed -= self._wires.keys()
        any_manual = self._wiring.others == MANUAL or MANUAL in self._wiring.contactors.values()
        if self._closed or (everything and any_manual):
            values = dict.fromkeys(sorted(self._closed), "open")
            text = "Open every contactor and link of the rig that is worked by hand."
            self._bench.hands_on(Request("rig.set", text, values=values))
            self._closed.clear()

    def _drive(self, names: list[str], closed: bool) -> None:
        for unit in dict.fromkeys(self._wires[name].unit for name in names):
            own = [name for name in names if self._wires[name].unit == unit]
            self._switch(unit).set_channels([self._wires[name].channel for name in own], closed)
            (self._closed.update if closed else self._closed.difference_update)(own)
        if names:
            self._bench.clock.sleep(self._wiring.settle_s)

    def _require(self, name: str) -> None:
        if not self.has(name):
            raise NotTested(f"the bench's rig has no '{name}'")

    def _switch(self, unit: str) -> Switch:
        return cast(Switch, self._bench.instrument(unit))


def _setting_request(changes: dict[str, bool], describe: Callable[[str], str]) -> Request:
    steps = [f"{'Close' if state else 'Open'} {describe(name)}." for name, state in changes.items()]
    values = {name: "closed" if state else "open" for name, state in changes.items()}
    return Request("rig.set", "\n".join(steps), values=values)
