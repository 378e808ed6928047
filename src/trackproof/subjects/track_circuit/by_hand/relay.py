"""A relay that is watched by eye, or whose front contact is wired to a switch unit's input."""

from collections.abc import Callable

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Request
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.relay import DOWN, UP, Relay, Whose
from trackproof.subjects.track_circuit.rig.relay import CONTACTS

YesOrNo = Callable[[str, str, dict[str, float | str]], bool]
"""Asks the operator, given the request's key, its text and its values."""

NAMES = {"this": "the relay", "neighbour": "the neighbour's relay"}


class HandRelay(Relay):
    def __init__(self, bench: Bench, spec: Specification, says_yes: YesOrNo) -> None:
        super().__init__(bench.clock, spec)
        self._bench, self._says_yes = bench, says_yes
        self.by_eye = not self.is_wired("this")
        self.instrument = "by eye" if self.by_eye else "switch"

    def is_wired(self, whose: Whose) -> bool:
        return not self._bench.contacts.is_manual(CONTACTS[whose])

    def _look(self, whose: Whose) -> bool:
        if self.is_wired(whose):
            return self._bench.contacts.read(CONTACTS[whose])
        return self._says_yes("relay.look", f"Is {NAMES[whose]} up?", {"whose": whose})

    def picks(self, whose: Whose = "this") -> bool:
        if self.is_wired(whose):
            return super().picks(whose)
        seconds = self._spec.figure("longest wait for pick-up")
        text = f"Is {NAMES[whose]} up? Give it {seconds:g} s to pick."
        return self._says_yes("relay.picks", text, {"whose": whose, "within_s": seconds})

    def watch(self, expected: str, seconds: float, whose: Whose = "this") -> str:
        if self.is_wired(whose):
            return super().watch(expected, seconds, whose)
        text = f"Watch {NAMES[whose]} for {seconds:g} s. Did it stay {expected} all that time?"
        values: dict[str, float | str] = {"whose": whose, "state": expected, "for_s": seconds}
        return expected if self._says_yes("relay.watch", text, values) else _other(expected)

    def start_watch(self) -> None:
        # Nothing here remembers a movement while the run is busy with another instrument.
        text = "Watch the relay from now on, until you are asked whether it moved."
        self._bench.operator.ask(Request("relay.start-watch", text, marks=("relay",)))

    def since_watch(self, expected: str) -> str:
        text = f"Has the relay stayed {expected} ever since you began to watch it?"
        stayed = self._says_yes("relay.since-watch", text, {"state": expected})
        return expected if stayed else _other(expected)


def _other(state: str) -> str:
    return DOWN if state == UP else UP
