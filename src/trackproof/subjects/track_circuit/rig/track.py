"""The rig as a track: every change is a contactor, and a drop shunt is found by bisection."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

import numpy as np

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Acquisition, Channel, Trigger
from trackproof.errors import BenchFault, NotTested
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Component, Tolerance
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.changes import (
    BrokenRail,
    CableFault,
    Change,
    EarthedMasts,
    FailedJoints,
    Injection,
    Neighbour,
    Shunt,
    WiredFault,
)
from trackproof.subjects.track_circuit.ladder import Laid, lumped
from trackproof.subjects.track_circuit.relay import DOWN, UP, Whose
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.rig.asked_shunt import ask_for_shunt, can_be_asked
from trackproof.subjects.track_circuit.rig.contactors import Rig
from trackproof.subjects.track_circuit.rig.drop_shunts import DropShunts
from trackproof.subjects.track_circuit.rig.relay import CONTACTS, RigRelay
from trackproof.subjects.track_circuit.rig.shunts import search
from trackproof.subjects.track_circuit.track import Lean, Passage, Place, TestTrack

_SECTION_PERCENT = 100 / parts.SECTIONS
_POINTS = tuple(node * _SECTION_PERCENT for node in parts.NODES)
_SHARES = [(0.5 if at in (0, 100) else 1) / parts.SECTIONS for at in _POINTS]
_BREAKS = {
    BrokenRail(rail, min((section - 0.5) * _SECTION_PERCENT, 100)): name
    for name, (rail, section) in sorted((parts.BREAKS | parts.MORE_BREAKS).items())
}
_MASTS = {(rail, node * _SECTION_PERCENT): name for name, (rail, node) in parts.MASTS.items()}
_EARTHS = {ohms: name for name, ohms in parts.MAST_EARTHS.items()}
_PROBES: dict[str, tuple[int, str, bool]] = {
    "feed end": (parts.FEED_PROBE, "probe_relay_end", False),
    "relay end": (parts.FEED_PROBE, "probe_relay_end", True),
    "receiver": (parts.RECEIVER_PROBE, "probe_neighbour", False),
    "neighbour's receiver": (parts.RECEIVER_PROBE, "probe_neighbour", True),
}
"""For each place: its probe, the contactor that moves that probe, and whether that is closed."""
_HALF_SIGNAL_V = parts.SIGNAL_V / 2
_SIGNALS = {
    number: Channel(name, -_HALF_SIGNAL_V, 3 * _HALF_SIGNAL_V)
    for number, name in ((parts.SHUNT_PROBE, "shunt"), (parts.RELAY_PROBE, "relay"))
}
_TOLERANCE = 0.02
_BEFORE_S, _INTERVAL_S = 1.5, 200e-6
_LATEST_LOOK_S = 0.5
_TWO_HANDS_S = 0.15


class RigTrack(TestTrack):
    name = "the rig"
    steps_ballast = True
    places = ("feed end", "relay end", "receiver", "neighbour's receiver")
    points = _POINTS
    dead_short_ohms = parts.SHUNT_BASE_OHMS
    relay: RigRelay

    def __init__(self, bench: Bench, spec: Specification) -> None:
        super().__init__(bench, spec)
        self._rig = Rig(bench)
        self.relay = RigRelay(bench, self._rig, spec)
        self._length_m, self._double = 0.0, False
        listed = {*parts.BREAKS, *bench.file.rig.contactors}
        self.breaks = tuple(place for place, name in _BREAKS.items() if name in listed)
        self._shunts = DropShunts(self, bench.clock, spec)

    def lay(self, rails: str, length_m: float) -> None:
        if not self._bench.file.rig.has_contactors:
            raise NotTested("the bench file describes no track: give it a `track` or a `rig`")
        self._rig.lay(rails, length_m)
        self._length_m, self._double = length_m, rails == "double"
        self.changes_made += 1

    def set_ballast(self, ohm_km: float, lean: Lean, to_earth: bool = False) -> None:
        self._rig.set_ballast(ohm_km, lean)
        made = self._bench.conditions["ballast_ohm_km"]
        made = made if isinstance(made, float) else math.inf
        ladder = lumped(self._length_m, made, _POINTS, _SHARES)
        self.laid = Laid(ladder, self._length_m, made, self._double, _TOLERANCE, _TOLERANCE)
        self.changes_made += 1

    def put_on(self, *changes: Change) -> None:
        self._select(*changes)
        self._rig.change([name for change in changes for name in _contactors(change)])
        self.changes_made += 1

    def take_off(self, *changes: Change) -> None:
        self._rig.change(
            release=["watch", *(name for each in changes for name in _contactors(each))]
        )
        self.changes_made += 1

    def _select(self, *changes: Change) -> None:
        """Set the contactors that only choose. They are left as they are afterwards."""
        for change in changes:
            if isinstance(change, Shunt):
                already = "shunt_on" in self._bench.contacts.closed
                node = _POINTS.index(change.percent)
                self._rig.choose_shunt(change.ohms, node, applied=already)
            elif isinstance(change, EarthedMasts):
                self._rig.change([_MASTS[mast] for mast in change.masts], parts.MASTS)

    def prove(self) -> None:
        self._rig.prove()

    @contextmanager
    def fault(
        self, change: Change, within_s: float, for_s: float, whose: Whose = "this"
    ) -> Iterator[str]:
        bench, contact = self._bench, CONTACTS[whose]
        by_eye = any(map(bench.contacts.is_manual, (*_contactors(change), contact)))
        relay = contact.replace("_", " ")
        if by_eye:
            bench.operator.tell(f"Time the {relay} from when {_contactors(change)[0]} closes.")
        began = bench.clock.now()
        with self.applied(change):
            bench.clock.sleep(within_s)
            if by_eye:
                text = (
                    f"How was the {relay}'s front contact {within_s:g} s after the fault was "
                    "applied?"
                )
                look = Request(
                    "rig.read", text, "choice", {"contact": contact}, choices=("open", "closed")
                )
                late = bench.operator.ask(look) == "closed"
            else:
                late = self.relay.is_up(whose)
                if not late and bench.clock.now() - began > within_s + _LATEST_LOOK_S:
                    raise BenchFault("the switch unit answered too late to time the relay")
            yield UP if late else self.relay.watch(DOWN, for_s, whose)

    def shows_clear(self) -> str | None:
        if (seen := super().shows_clear()) is None:
            self._check_seen_up()
        return seen

    def prove_relay(self) -> bool:
        self.relay.prove_sticks(UP)
        with self.applied(Shunt(self.dead_short_ohms)):
            self.relay.settle()
            if self.relay.is_up():
                self._check_seen_up()
                return False
            self.relay.prove_sticks(DOWN)
        # Timed from the lifting of the short, so that every dwell outlasts a slow receiver.
        self.relay.picks()
        return True

    def shunt_from(self, ohms: float) -> float:
        step = parts.SHUNT_STEP_OHMS
        return round(max(math.ceil(ohms / step - 1e-9) * step, self.dead_short_ohms), 6)

    def shunt_tolerance(self) -> Tolerance:
        return self._rig.tolerance("shunt")

    def insulation_tolerance(self) -> Tolerance:
        if "insulation_tester" in self._bench.file.instruments:
            return super().insulation_tolerance()
        return self._rig.tolerance("insulation tester")

    def relay_with(self, *changes: Change) -> str:
        return self._shunts.eased_in(*changes) or super().relay_with(*changes)

    def drop_shunt(self, percent: float, *also: Change) -> Reading:
        if found := self._asked("drop", percent, *also):
            return found
        below, above = self._shunts.find(percent, *also)
        if below is None and self.relay.picks():
            self._check_seen_up()
        return self._between(below, above)

    def prevent_shunt(self, percent: float) -> Reading:
        if found := self._asked("prevent", percent):
            return found
        short = Shunt(self.dead_short_ohms, percent)

        def prevents(ohms: float) -> bool:
            if self.relay.is_up():
                self.put_on(short)
                self.relay.settle()
                if self.relay.is_up():
                    raise NotTested("the relay does not drop under a dead short")
            self.put_on(Shunt(ohms, percent))
            self._bench.clock.sleep(self.relay.dwell_s)
            return not self.relay.is_up()

        self.relay.require_up()
        bracket = search(prevents)
        self.take_off(short)
        return self._between(*bracket)

    def _asked(
        self, which: Literal["drop", "prevent"], percent: float, *also: Change
    ) -> Reading | None:
        changes = Shunt(self.dead_short_ohms, percent), *also
        closing = [name for change in changes for name in _contactors(change)]
        if not can_be_asked(self._bench, closing) or self._bench.contacts.closed & set(closing):
            return None
        self._select(*changes)
        watch_s = self._spec.figure("settling time") + self._spec.figure("steady time")
        wait_s = watch_s if which == "drop" else self.relay.dwell_s
        bracket = ask_for_shunt(self._bench, which, closing, wait_s)
        self.changes_made += 1
        if bracket is None:
            return None
        below, above = bracket
        if above is None:
            # A relay that never picks is down under every shunt too.
            self.relay.require_up()
        if below is None and self.relay.picks():
            self._check_seen_up()
        return self._between(below, above)

    def _between(self, below: float | None, above: float | None) -> Reading:
        ends = [ohms for ohms in (below, above) if ohms is not None]
        middle = sum(ends) / len(ends)
        budget = (self.shunt_tolerance().at(middle),)
        reading = Reading((middle,), "Ω", budget, "rig", self.relay.by_eye)
        if below is None or above is None:
            return replace(reading, bound="at-most" if below is None else "at-least")
        step = Component.rectangular("step between shunts", (above - below) / 2)
        return replace(reading, budget=(*budget, step))

    def probe_name(self, place: Place) -> str:
        return f"probe {_PROBES[place][0]}"

    def capture(self, place: Place, screen: Channel, seconds: float, interval_s: float) -> Waveform:
        probe = self._aim(place)
        return self._record(Acquisition({probe: screen}, seconds, interval_s))[probe]

    def arrival(
        self,
        change: Shunt | CableFault,
        screen: Channel,
        after_s: float,
        wait: Callable[[], None] | None = None,
    ) -> Passage:
        timed = isinstance(change, Shunt)  # Only the shunt has a pole that signals.
        by_hand = any(map(self._bench.contacts.is_manual, _contactors(change)))

        def arrive() -> None:
            if not timed:
                self._bench.clock.sleep(_BEFORE_S)
            elif wait:
                wait()
            self.put_on(change)

        self._select(change)
        self.relay.require_up()
        # With no trigger, a person needs time to read the request and act on it.
        spare_s = 0 if timed else 10 if by_hand else 1
        passage = self._passage(screen, after_s + spare_s, arrive, True if timed else None)
        self._check_contact(passage)
        self.take_off(change)
        return passage

    def departure(self, shunt: Shunt, screen: Channel, after_s: float) -> Passage:
        self.relay.require_up()
        self.put_on(shunt)
        if self.relay.drops() != DOWN:
            raise NotTested("the train shunt is not detected to begin with; see SPS20-3.1-shunt")
        passage = self._passage(screen, after_s, lambda: self.take_off(shunt), False)
        if passage.up[0]:
            raise BenchFault(
                f"probe {parts.RELAY_PROBE} shows the relay up while its contact reads down"
            )
        if not passage.up.any() and self.relay.picks():
            self._check_seen_up()
        return passage

    def relay_travel(self) -> Reading:
        """The relay's cable is closed again together with a shunt that is connected nowhere."""
        both = ("relay_open", "shunt_on")
        self.relay.require_up()
        self._rig.change(both, release=parts.SHUNT_POINTS)
        self.relay.settle()
        trigger = Trigger(parts.SHUNT_PROBE, _HALF_SIGNAL_V, False, 0.5)
        acquisition = Acquisition(_SIGNALS, 0.5 + self.relay.dwell_s, _INTERVAL_S, trigger)
        trace = self._record(acquisition, lambda: self._rig.change(release=both))[parts.RELAY_PROBE]
        up = trace.volts > _HALF_SIGNAL_V
        if up[0] or not up.any():
            raise BenchFault("the relay did not follow its own cable, so its travel is unknown")
        by_hand = any(map(self._bench.contacts.is_manual, both))
        skew = Component.rectangular(
            "relay's travel", _TWO_HANDS_S if by_hand else parts.CONTACTOR_S
        )
        travel = trace.duration(trace.times[up.argmax()])
        return replace(travel, budget=(*travel.budget, skew), trace=None)

    def _aim(self, place: Place) -> int:
        if place not in _PROBES:
            raise NotTested(f"the rig has no probe on the {place}")
        probe, contactor, closed = _PROBES[place]
        self._rig.change([contactor] if closed else [], [contactor])
        return probe

    def _record(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        self._rig.prove()
        traces = self._bench.scope.capture(acquisition, stimulus)
        self._rig.prove()
        return traces

    def _passage(
        self, screen: Channel, after_s: float, stimulus: Callable[[], None], rising: bool | None
    ) -> Passage:
        probe = self._aim("receiver")
        trigger = (
            None
            if rising is None
            else Trigger(parts.SHUNT_PROBE, _HALF_SIGNAL_V, rising, _BEFORE_S)
        )
        acquisition = Acquisition(
            {probe: screen, **_SIGNALS}, _BEFORE_S + after_s, _INTERVAL_S, trigger
        )
        traces = self._record(acquisition, stimulus)
        relay = traces[parts.RELAY_PROBE]
        return Passage(
            traces[probe], relay, relay.volts > _HALF_SIGNAL_V, timed=trigger is not None
        )

    def _check_contact(self, passage: Passage) -> None:
        if not passage.up.any() or (not passage.up[-1] and self.relay.is_up()):
            raise BenchFault(
                f"probe {parts.RELAY_PROBE} shows the relay down while its contact reads up"
            )

    def _check_seen_up(self) -> None:
        """The relay's spare contact must agree with the one that is usually read."""
        probe = parts.RELAY_PROBE
        trace = self._record(Acquisition({probe: _SIGNALS[probe]}, 0.1, _INTERVAL_S))[probe]
        if not np.median(trace.volts) > _HALF_SIGNAL_V:
            raise BenchFault(f"the relay's contacts disagree: check track_relay and probe {probe}")


def _contactors(change: Change) -> list[str]:
    """Those that make the change, once `_select` has chosen it."""
    match change:
        case Shunt():
            return ["shunt_on"]
        case BrokenRail():
            return [_BREAKS[change]]
        case EarthedMasts(ohms=ohms):
            if ohms not in _EARTHS:
                raise NotTested(f"the rig has no structure earth of {ohms:g} Ω")
            return [_EARTHS[ohms]]
        case FailedJoints():
            return ["joint_a", "joint_b"]
        case CableFault(cable, mode):
            return [f"{cable}_{mode}"]
        case WiredFault():
            return ["component_fault"]
        case Neighbour():
            return ["neighbour_on"]
        case Injection(alone):
            return ["inject_receiver" if alone else "inject_track"]
