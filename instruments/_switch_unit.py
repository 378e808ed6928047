"""What Keysight's 34970A and DAQ970A families share. Their relays only drive contactors."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import ClassVar

from trackproof import ScpiDriver, Switch

_SLOTS = (1, 2, 3)
_ACTUATOR, _DIGITAL = "903", "907"
# The relays that can be open, by the number in a card's name. An RF or single-ended
# multiplexer (905, 906, 908) always has one closed.
_RELAYS: dict[str, Sequence[int]] = {
    "900": range(1, 21),
    "901": range(1, 21),
    "902": range(1, 17),
    _ACTUATOR: range(1, 21),
    "904": [10 * row + column for row in range(1, 5) for column in range(1, 9)],
}


@lru_cache(maxsize=1024)
def _listed(*channels: int) -> str:
    """`(@101:103,201)`, from sorted channels."""
    members = set(channels)
    firsts = [channel for channel in channels if channel - 1 not in members]
    lasts = [channel for channel in channels if channel + 1 not in members]
    runs = (f"{a}:{b}" if a != b else f"{a}" for a, b in zip(firsts, lasts, strict=True))
    return f"(@{','.join(runs)})"


class SwitchUnit(ScpiDriver, Switch):
    slot_factor: ClassVar[int]
    """SYST:CTYP? calls the first slot 1 on one family, and 100 on the other."""

    _cards: dict[int, str] | None = None
    _commanded: frozenset[int] = frozenset()

    def prepare(self) -> None:
        self.make_safe()
        self.reset()
        self.confirm()

    def make_safe(self) -> None:
        # The relays latch, so they are as a killed run left them.
        self._cards, self._commanded = None, frozenset()
        if relays := self._relays():
            self.force(
                f"ROUT:OPEN {_listed(*relays)}",
                f"ROUT:CLOS? {_listed(*relays)}",
                lambda reply: not self._closed_among(relays, reply),
                "a relay is still closed",
            )

    def confirm(self) -> None:
        if wrong := sorted(self.closed(self._relays()) ^ self._commanded):
            raise self.fault(f"these relays are not as they were set: {_listed(*wrong)}")

    def set_channel(self, channel: int, closed: bool) -> None:
        self.set_channels([channel], closed)

    def set_channels(self, channels: Collection[int], closed: bool) -> None:
        if not (moved := sorted(set(channels))):
            return
        for channel in moved:
            if self._card(channel) != _ACTUATOR or channel % 100 not in _RELAYS[_ACTUATOR]:
                raise self.fault(f"channel {channel} is not a relay of an actuator card (903A)")
        listed = _listed(*moved)

        def read_back(replies: Sequence[str]) -> None:
            found = self._closed_among(moved, replies[1])
            late = set(moved) - found if closed else found
            if late or not self.flag(replies[0]):
                verb = "close" if closed else "open"
                raise ValueError(f"channel {min(late or moved)} did not {verb}")

        # A list promises no order within itself, but it has finished before the next is sent.
        command = f"ROUT:{'CLOS' if closed else 'OPEN'} {listed}"
        queries = ["*OPC?", f"ROUT:CLOS? {listed}"]
        self.link.repeat(lambda: self.ask(queries, read_back, after=command))
        before = self._commanded
        self._commanded = before.union(moved) if closed else before.difference(moved)

    def closed(self, channels: Collection[int]) -> set[int]:
        if not (asked := sorted(set(channels))):
            return set()
        if absent := set(asked).difference(self._relays()):
            raise self.fault(f"it has no relay at {_listed(*sorted(absent))}")
        query = f"ROUT:CLOS? {_listed(*asked)}"
        return self.query(query, lambda reply: self._closed_among(asked, reply))

    def read_inputs(self, channel: int) -> int:
        if self._card(channel) != _DIGITAL or channel % 100 not in (1, 2):
            raise self.fault(f"channel {channel} is not a digital input of a 907A card")

        def byte(reply: str) -> int:
            if not 0 <= (bits := self.integer(reply)) <= 255:
                raise ValueError("a byte was due")
            return bits

        return self.query(f"MEAS:DIG:BYTE? (@{channel})", byte)

    def fitted(self) -> tuple[list[int], list[int]]:
        relays = [channel for channel in self._relays() if self._card(channel) == _ACTUATOR]
        slots = [slot for slot, card in self._fitted().items() if card == _DIGITAL]
        return relays, [100 * slot + byte for slot in slots for byte in (1, 2)]

    def _closed_among(self, channels: Sequence[int], reply: str) -> set[int]:
        states = reply.split(",")
        if len(states) != len(channels) or not set(states) <= {"0", "1"}:
            raise ValueError(f"{len(channels)} relay states were due")
        return {channel for channel, state in zip(channels, states, strict=True) if state == "1"}

    def _relays(self) -> list[int]:
        cards = self._fitted().items()
        return [100 * slot + relay for slot, card in cards for relay in _RELAYS.get(card, ())]

    def _card(self, channel: int) -> str | None:
        return self._fitted().get(channel // 100)

    def _fitted(self) -> dict[int, str]:
        def card(reply: str) -> str:
            found = re.fullmatch(r'"?[^,]+,(?:0|(?:34|DAQM)(9\d\d)A),[^,]*,[^,]+', reply)
            if not found:
                raise ValueError("a card's identity was due")
            return found[1] or ""

        if self._cards is None:
            self._cards = {
                slot: self.link.query(f"SYST:CTYP? {slot * self.slot_factor}", card)
                for slot in _SLOTS
            }
        return self._cards
