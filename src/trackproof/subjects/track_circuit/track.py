"""What a plan may ask of a track, whether it is the rig, a simple bench or a siding.

A track does each thing in its own way and puts what it really made in the bench's conditions, or
raises NotTested because it cannot.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import ClassVar, Literal, cast

import numpy as np
from numpy.typing import NDArray

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import RelayUnderTest
from trackproof.bench.manual.instrument import Manual
from trackproof.bench.roles import Channel
from trackproof.errors import NotTested
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Component, Tolerance
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.bench_relays import relay_role, relays_on
from trackproof.subjects.track_circuit.changes import BrokenRail, CableFault, Change, Shunt
from trackproof.subjects.track_circuit.ladder import Laid, doubts
from trackproof.subjects.track_circuit.relay import DOWN, UP, Relay, Whose

Lean = Literal["wetter", "drier", "nearest"]
Place = Literal[
    "feed end", "relay end", "receiver", "neighbour's receiver", "transmitter", "supply"
]
"""Where the oscilloscope can look."""

_TYPICAL_SHUNT_OHMS = 0.3


@dataclass(frozen=True)
class Passage:
    """A train's arrival or departure on the oscilloscope."""

    pulses: Waveform
    """At the receiver."""
    relay: Waveform
    up: NDArray[np.bool_]
    """For each sample of `relay`."""
    timed: bool
    """Time zero is the moment of the change. Otherwise only the pulses show when that was."""


class TestTrack(ABC):
    __test__ = False

    name: ClassVar[str]
    """As a message calls it: `the rig`."""
    steps_ballast: ClassVar[bool] = False
    """It can make any ballast at once, so a search between the catalogue's steps costs nothing."""
    places: ClassVar[tuple[Place, ...]]
    relay: Relay
    points: tuple[float, ...]
    """Where it can be shunted, in percent from the feed."""
    breaks: tuple[BrokenRail, ...] = ()
    dead_short_ohms: float
    own_circuit: tuple[str, float] | None = None
    """The rails and the length in metres, where it can be no other."""

    def __init__(self, bench: Bench, spec: Specification) -> None:
        self._bench, self._spec = bench, spec
        self.changes_made = 0
        """Goes up with each change, after which an earlier capture is out of date."""
        self.laid: Laid | None = None
        """The ladder as it stands, where the track is one."""

    # The circuit

    @abstractmethod
    def lay(self, rails: str, length_m: float) -> None:
        """A bare track of this kind and length. `set_ballast` must follow."""

    @abstractmethod
    def set_ballast(self, ohm_km: float, lean: Lean, to_earth: bool = False) -> None:
        """`to_earth` says that a broken rail or a mast will follow, so earth must carry current."""

    def is_ballast_set(self, ohm_km: float, to_earth: bool) -> bool:
        """False if `set_ballast` would need the supply off."""
        return True

    @abstractmethod
    def put_on(self, *changes: Change) -> None:
        """A shunt replaces any that is already on."""

    @abstractmethod
    def take_off(self, *changes: Change) -> None: ...

    @contextmanager
    def applied(self, *changes: Change) -> Iterator[None]:
        """An exception leaves them on: the run then makes the whole bench safe."""
        self.put_on(*changes)
        yield
        self.take_off(*changes)

    def prove(self) -> None:  # noqa: B027
        """Raise BenchFault unless the track is as it was set."""

    def place_name(self, percent: float) -> str:
        names = {0: "feed end", 25: "first quarter", 50: "middle", 75: "third quarter"}
        return "relay end" if percent == 100 else names[round(percent)]

    def ladder_doubts(
        self, set_up: Laid | None, change: Shunt | BrokenRail | None = None
    ) -> tuple[Component, ...]:
        """Errors in the receiver's level beside that at set-up, as fractions. Rails have none.

        With no `set_up`, they are those of the voltage at the feed end.
        """
        if self.laid is None:
            return ()
        if isinstance(change, Shunt):
            change = Shunt(_TYPICAL_SHUNT_OHMS, change.percent)
        coarse, tolerance = doubts(self.laid, set_up, change)
        return (
            Component.rectangular("departure from a fine ladder", coarse),
            Component.rectangular("the ladder's tolerance", tolerance),
        )

    # The relay

    def relay_with(self, *changes: Change) -> str:
        """With the relay up, make these changes for a moment. DOWN if it drops and stays down."""
        self.relay.require_up()
        with self.applied(*changes):
            return self.relay.drops()

    def misses(self, ohms: float, points: Sequence[float], *also: Change) -> list[float]:
        """The points at which this shunt does not drop the relay."""
        return [at for at in points if self.relay_with(Shunt(ohms, at), *also) != DOWN]

    def shows_clear(self) -> str | None:
        """UP if the relay picks when a dead short is lifted, and stays up. None if it held."""
        with self.applied(Shunt(self.dead_short_ohms)):
            self.relay.settle()
            if self.relay.is_up():
                return None
        return self.relay.watch(UP, self.relay.dwell_s) if self.relay.picks() else DOWN

    @abstractmethod
    def fault(
        self, change: Change, within_s: float, for_s: float, whose: Whose = "this"
    ) -> AbstractContextManager[str]:
        """Keep a fault on for the block. Gives DOWN if that relay drops in time and stays down."""

    @abstractmethod
    def prove_relay(self) -> bool:
        """With the relay up, show that it is seen to move. False if a dead short leaves it up."""

    def fit_relay(self, nominal_v: int) -> RelayUnderTest | None:
        """Take the bench's test relay of this voltage into use. None if the file lists none."""
        if (role := relay_role(nominal_v)) in self._bench.file.instruments:
            self._bench.instrument(role)
        return relays_on(self._bench.file).get(nominal_v)

    # Shunts

    @abstractmethod
    def shunt_from(self, ohms: float) -> float:
        """The least shunt that it can make of this resistance or more."""

    @abstractmethod
    def shunt_tolerance(self) -> Tolerance: ...

    @abstractmethod
    def drop_shunt(self, percent: float, *also: Change) -> Reading:
        """The largest resistance that releases the relay. Its budget ends with the step."""

    @abstractmethod
    def prevent_shunt(self, percent: float) -> Reading:
        """The largest resistance that stops the relay from picking."""

    def insulation_tolerance(self) -> Tolerance:
        return cast(Manual, self._bench.instrument("insulation_tester")).tolerance("megohms")

    # The oscilloscope

    @property
    def scope_by_hand(self) -> bool:
        """Each capture costs a person minutes, and must not hang on an earlier one."""
        return False

    @abstractmethod
    def capture(self, place: Place, screen: Channel, seconds: float, interval_s: float) -> Waveform:
        """An untriggered record, so that silence is recorded too."""

    def probe_name(self, place: Place) -> str:
        return f"channel 1, on the {place},"

    def read_drop_level(self, screen: Channel) -> Reading:
        """Where the oscilloscope is worked by hand: the receiver's peak under the drop shunt."""
        raise NotTested(f"{self.name} reads no peak by eye")

    def read_peak(self, place: Place, screen: Channel, *changes: Change) -> Reading:
        """Where the oscilloscope is worked by hand: the pulses' height, off its screen."""
        raise NotTested(f"{self.name} reads no peak by eye")

    @abstractmethod
    def arrival(
        self,
        change: Shunt | CableFault,
        screen: Channel,
        after_s: float,
        wait: Callable[[], None] | None = None,
    ) -> Passage:
        """With the relay up, record a change and the front contact, then take the change off.

        A track that can time the change calls `wait` just before it.
        """

    @abstractmethod
    def departure(self, shunt: Shunt, screen: Channel, after_s: float) -> Passage:
        """Record a shunt being lifted, and the relay's coil or else its front contact."""

    def relay_travel(self) -> Reading | None:
        """From the receiver's output to the front contact. None if `departure` shows the coil."""
        return None
