"""Cable and component faults, applied by the rig while the relay is up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from trackproof import BenchFault, Measure, Request, Rig, TrackCircuit

from .neighbour import CLEAR, OCCUPIED, neighbour, neighbour_state
from .relay import DOWN, UP
from .track import Track

_LATEST_LOOK_S = 0.5
_CABLE_MODES = {
    "open": "open",
    "part_open": "part-way open",
    "short": "short",
    "part_short": "part-way short",
}


@dataclass(frozen=True)
class Fault:
    part: str
    mode: str
    contactor: str = "component_fault"
    how: str = ""

    @property
    def is_wired_by_hand(self) -> bool:
        return self.contactor == "component_fault"

    def __str__(self) -> str:
        return f"{self.part} {self.mode}"


def _cable_fault(cable: str, fault: str) -> Fault:
    return Fault(f"{cable} cable", _CABLE_MODES[fault], f"{cable}_{fault}")


CABLE_FAULTS = [
    _cable_fault(cable, fault) for cable in Rig.parts.CABLES for fault in Rig.parts.CABLE_FAULTS
]
OUTPUT_FAULTS = [
    _cable_fault(cable, fault) for cable in ("feed", "relay") for fault in ("open", "short")
]
PART_WAY_FAULTS = [
    _cable_fault(cable, fault)
    for cable in ("feed", "receiver")
    for fault in ("part_open", "part_short")
]
"""Each makes a divider with the track, so what it leaves of the pulse depends on the circuit."""
STUCK_SWITCH = [Fault("transmitter switch", mode) for mode in ("open", "short")]


def component_faults(equipment: TrackCircuit) -> list[Fault]:
    listed = equipment.component_faults
    faults = (Fault(each.component, mode, how=each.how) for each in listed for mode in each.modes)
    return list(dict.fromkeys(faults))


@contextmanager
def fitted(track: Track, fault: Fault) -> Iterator[None]:
    """A component's fault is wired with the supply off, and does nothing until the rig applies it.

    Forcing it with the supply off would drop the relay, and hide a fault that only holds it up.
    """
    if not fault.is_wired_by_hand:
        yield
        return
    text = (
        f"Wire the rig's fault leads so that closing component_fault fails the {fault.part}: "
        f"{fault.mode}. Until then the equipment must work as usual. {fault.how}"
    )
    values = {"component": fault.part, "mode": fault.mode}
    track.bench.hands_on(Request("fault.fit", text.strip(), values=values))
    yield
    text = (
        f"Remove the fault leads, and restore the {fault.part}. Replace anything that is damaged."
    )
    track.bench.hands_on(Request("fault.remove", text))


@contextmanager
def failure(track: Track, contactor: str, contact: str = "track_relay") -> Iterator[str]:
    """With the relay up, apply a fault. DOWN if `contact` drops immediately and permanently."""
    bench, within_s, for_s = track.bench, track.figure("immediately"), track.figure("permanently")
    ours = contact == "track_relay"
    by_eye = any(map(bench.contacts.is_manual, (contactor, contact)))
    track.prove_up()
    if by_eye:
        bench.operator.tell(f"Time the {contact.replace('_', ' ')} from when {contactor} closes.")
    began = bench.clock.now()
    with track.rig.closed(contactor):
        bench.clock.sleep(within_s)
        late = _was_up_after(track, contact, within_s) if by_eye else track.rig.read(contact)
        if not (late or by_eye) and bench.clock.now() - began > within_s + _LATEST_LOOK_S:
            raise BenchFault("the switch unit answered too late to time the relay")
        if late:
            yield UP
        else:
            yield track.relay.watch(DOWN, for_s) if ours else neighbour_state(track, for_s)


def check_fails_safe(track: Track, measure: Measure, fault: Fault) -> None:
    """If this circuit does not show the fault it gets no second try, but the neighbour may."""
    with fitted(track, fault):
        with failure(track, fault.contactor) as seen:
            shown = seen == DOWN
        if not shown:
            with neighbour(track), failure(track, fault.contactor, "neighbour_relay") as seen:
                shown = seen == DOWN
        if not shown and fault.is_wired_by_hand:
            _check_leads(track, fault)
        name, state = "this circuit or its neighbour", OCCUPIED if shown else CLEAR
        track.relay.record(measure, name, state, OCCUPIED, fault=str(fault))


def _was_up_after(track: Track, contact: str, seconds: float) -> bool:
    relay = contact.replace("_", " ")
    text = f"How was the {relay}'s front contact {seconds:g} s after the fault was applied?"
    request = Request("rig.read", text, "choice", {"contact": contact}, choices=("open", "closed"))
    return track.bench.operator.ask(request) == "closed"


def _check_leads(track: Track, fault: Fault) -> None:
    """No instrument can tell a fault that goes unseen from a lead that has fallen off."""
    text = f"Neither relay showed the fault. Are its leads still wired to give: {fault}?"
    values = {"component": fault.part, "mode": fault.mode}
    request = Request("fault.check", text, "choice", values, choices=("yes", "no"))
    if track.bench.hands_on(request) != "yes":
        raise BenchFault(f"the fault leads were not wired to give: {fault}")
