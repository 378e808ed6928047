"""Cable and component faults, applied by the rig while the relay is up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from trackproof import Measure, Request, Rig, TrackCircuit

from .neighbour import either_occupied, neighbour
from .relay import DOWN
from .track import Track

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
    def conditions(self) -> dict[str, str]:
        return {"fault": str(self)}

    def __str__(self) -> str:
        return f"{self.part} {self.mode}"


def cable_fault(cable: str, fault: str) -> Fault:
    return Fault(f"{cable} cable", _CABLE_MODES[fault], f"{cable}_{fault}")


CABLE_FAULTS = [
    cable_fault(cable, fault) for cable in Rig.parts.CABLES for fault in Rig.parts.CABLE_FAULTS
]
OUTPUT_FAULTS = [
    cable_fault(cable, fault) for cable in ("feed", "relay") for fault in ("open", "short")
]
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
    if fault.contactor != "component_fault":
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


def check_fails_safe(track: Track, measure: Measure, fault: Fault) -> None:
    """The neighbour is brought in only where this circuit alone does not show the fault."""
    within_s, for_s = track.figure("immediately"), track.figure("permanently")
    with fitted(track, fault):
        with track.failure(fault.contactor) as seen:
            shown = "occupied" if seen == DOWN else "clear"
        if seen != DOWN:
            with neighbour(track):
                track.prove_up()
                with track.rig.closed(fault.contactor):
                    shown = either_occupied(track, within_s, for_s)
        conditions = fault.conditions | track.relay.read_by
        measure.state("this circuit or its neighbour", shown, "occupied", **conditions)
