"""Cable and component faults, applied by the rig while the relay is up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, cast, get_args

from trackproof import BenchFault, CableFault, Change, Measure, Request, TrackCircuit, WiredFault

from .circuits import DOWN
from .neighbour import CLEAR, OCCUPIED, neighbour
from .part_way import scale_part_way
from .track import Track

Cable = Literal["feed", "receiver", "relay"]
Mode = Literal["open", "part_open", "short", "part_short"]


@dataclass(frozen=True)
class Fault:
    part: str
    mode: str
    change: Change = field(default_factory=WiredFault)
    how: str = ""

    @property
    def is_wired_by_hand(self) -> bool:
        return isinstance(self.change, WiredFault)

    def __str__(self) -> str:
        return f"{self.part} {self.mode}"


def _cable_faults(cables: tuple[Cable, ...], modes: tuple[Mode, ...]) -> list[Fault]:
    return [
        Fault(f"{cable} cable", mode.replace("part_", "part-way "), CableFault(cable, mode))
        for cable in cables
        for mode in modes
    ]


CABLE_FAULTS = _cable_faults(get_args(Cable), get_args(Mode))
OUTPUT_FAULTS = _cable_faults(("feed", "relay"), ("open", "short"))
PART_WAY_FAULTS = _cable_faults(("feed", "receiver"), ("part_open", "part_short"))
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
        f"Wire the fault leads so that working their switch fails the {fault.part}: "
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
def failure(
    track: Track, change: Change, whose: Literal["this", "neighbour"] = "this"
) -> Iterator[str]:
    """With the relay up, apply a fault. DOWN if that relay drops immediately and permanently."""
    track.prove_up()
    within_s, for_s = track.figure("immediately"), track.figure("permanently")
    with track.rails.fault(change, within_s, for_s, whose) as seen:
        yield seen


def check_fails_safe(track: Track, measure: Measure, fault: Fault) -> None:
    """If this circuit does not show the fault it gets no second try, but the neighbour may."""
    part_way = cast(CableFault, fault.change) if fault in PART_WAY_FAULTS else None
    # By hand each level costs a capture, so the track's own resistor is tried first.
    left = scale_part_way(track, part_way) if part_way and not track.probes.by_hand else {}
    with fitted(track, fault):
        with failure(track, fault.change) as seen:
            shown = seen == DOWN
        if not shown and part_way and not left:
            left = scale_part_way(track, part_way)
            if fault.change in track.part_way_ohms:
                with failure(track, fault.change) as seen:
                    shown = seen == DOWN
        if not shown:
            with neighbour(track), failure(track, fault.change, "neighbour") as seen:
                shown = seen == DOWN
        if not shown and fault.is_wired_by_hand:
            _check_leads(track, fault)
        name, state = "this circuit or its neighbour", OCCUPIED if shown else CLEAR
        track.record(measure, name, state, OCCUPIED, fault=str(fault), **left)


def _check_leads(track: Track, fault: Fault) -> None:
    """No instrument can tell a fault that goes unseen from a lead that has fallen off."""
    text = f"Neither relay showed the fault. Are its leads still wired to give: {fault}?"
    values = {"component": fault.part, "mode": fault.mode}
    request = Request("fault.check", text, "choice", values, choices=("yes", "no"))
    if track.bench.hands_on(request) != "yes":
        raise BenchFault(f"the fault leads were not wired to give: {fault}")
