"""Reading the track relay, and proving that what is read can be trusted."""

from trackproof import Bench, BenchFault, Measure, Rig, Specification

UP, DOWN, UNSTEADY = "up", "down", "unsteady"


class Relay:
    def __init__(self, bench: Bench, rig: Rig, spec: Specification) -> None:
        self._clock, self._rig, self._spec = bench.clock, rig, spec
        self._slowest_pickup_s = 0.0
        self._last_seen_down = False
        self.by_hand = bench.contacts.is_manual("track_relay")

    def record(
        self,
        measure: Measure,
        name: str,
        seen: str,
        expected: str | None,
        **conditions: float | str,
    ) -> None:
        """Judge a state that was read from the rig's contacts."""
        measure.state(name, seen, expected, instrument="rig", by_hand=self.by_hand, **conditions)

    @property
    def dwell_s(self) -> float:
        """Long enough for this relay to pick, if a stimulus is going to pick it."""
        slowest = self._slowest_pickup_s + self._spec.figure("steady time")
        return max(self._spec.figure("stimulus dwell"), slowest)

    def is_up(self) -> bool:
        self._last_seen_down = not self._rig.read("track_relay")
        return not self._last_seen_down

    def settle(self) -> None:
        self._clock.sleep(self._spec.figure("settling time"))

    def picks(self, contact: str = "track_relay") -> bool:
        """Wait for it to be up. False if it never is."""
        waited, step = 0.0, max(self._spec.figure("settling time"), 0.1)
        worth_a_look = not self._last_seen_down or contact != "track_relay"
        while not (worth_a_look and self._rig.read(contact)):
            if waited >= self._spec.figure("longest wait for pick-up"):
                return False
            self._clock.sleep(step)
            waited, worth_a_look = waited + step, True
        self._slowest_pickup_s = max(self._slowest_pickup_s, waited)
        self._last_seen_down = False
        return True

    def watch(self, expected: str, seconds: float) -> str:
        """`expected` if it is so for the whole time; else what it does instead."""
        if self.is_up() != (expected == UP):
            return DOWN if expected == UP else UP
        self._rig.start_watch()
        self._clock.sleep(seconds)
        return self.since_watch(expected)

    def since_watch(self, expected: str) -> str:
        if self._rig.read(f"stayed_{expected}"):
            return expected
        now = UP if self.is_up() else DOWN
        return UNSTEADY if now == expected else now

    def drops(self, within_s: float | None = None, for_s: float | None = None) -> str:
        """DOWN if it is down in time and stays so."""
        self._clock.sleep(within_s or self._spec.figure("settling time"))
        return self.watch(DOWN, for_s or self._spec.figure("steady time"))

    def prove_sticks(self, state: str) -> None:
        """With the relay known to be in this state, the other state's stick relay must fall."""
        other = DOWN if state == UP else UP
        self._rig.start_watch()
        if self._rig.read(f"stayed_{other}"):
            raise BenchFault(f"the rig's stayed_{other} is closed, yet the relay is {state}")
        if not self._rig.read(f"stayed_{state}") and self.is_up() == (state == UP):
            raise BenchFault(f"the rig's stayed_{state} is open, yet the relay is {state}")
        self._rig.change(release=["watch"])
