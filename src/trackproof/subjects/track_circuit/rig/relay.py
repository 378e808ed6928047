"""The rig's view of the relays: a front contact of each, and two stick relays that remember."""

from trackproof.bench.bench import Bench
from trackproof.errors import BenchFault
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.relay import DOWN, UNSTEADY, UP, Relay, Whose
from trackproof.subjects.track_circuit.rig.contactors import Rig

CONTACTS = {"this": "track_relay", "neighbour": "neighbour_relay"}


class RigRelay(Relay):
    instrument = "rig"

    def __init__(self, bench: Bench, rig: Rig, spec: Specification) -> None:
        super().__init__(bench.clock, spec)
        self._rig, self._contacts = rig, bench.contacts
        self.by_eye = bench.contacts.is_manual("track_relay")

    def _look(self, whose: Whose) -> bool:
        return self._rig.read(CONTACTS[whose])

    def start_watch(self) -> None:
        self._rig.start_watch()

    def since_watch(self, expected: str) -> str:
        if self._rig.read(f"stayed_{expected}"):
            return expected
        now = UP if self.is_up() else DOWN
        return UNSTEADY if now == expected else now

    def watch(self, expected: str, seconds: float, whose: Whose = "this") -> str:
        if whose != "this":  # It has no stick relay.
            return super().watch(expected, seconds, whose)
        if self.is_up() != (expected == UP):
            return DOWN if expected == UP else UP
        self.start_watch()
        self._clock.sleep(seconds)
        return self.since_watch(expected)

    def prove_sticks(self, state: str) -> None:
        """With the relay known to be in this state, the other state's stick relay must fall."""
        other = DOWN if state == UP else UP
        self.start_watch()
        if self._rig.read(f"stayed_{other}"):
            raise BenchFault(f"the rig's stayed_{other} is closed, yet the relay is {state}")
        if not self._rig.read(f"stayed_{state}") and self.is_up() == (state == UP):
            raise BenchFault(f"the rig's stayed_{state} is open, yet the relay is {state}")
        self._rig.change(release=["watch"])

    def _between_looks_s(self, seconds: float, whose: Whose) -> float:
        # A person watches the two ends.
        return seconds if self._contacts.is_manual(CONTACTS[whose]) else 0.25
