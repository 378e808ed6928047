"""The simple bench as a track: networks and ballast are plugged in, and the rest is switched."""

from collections.abc import Sequence
from dataclasses import replace

from trackproof.bench.bench import Bench
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.by_hand import network
from trackproof.subjects.track_circuit.by_hand.track import HandTrack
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
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.track import Lean

_PLUGGING_EFFORT_S = 90.0


class SimpleBench(HandTrack):
    name = "the simple bench"
    places = ("feed end", "relay end", "receiver", "neighbour's receiver", "supply")
    points = network.POINTS
    breaks = tuple(network.BREAKS)
    moving_the_probe = "Turn the probe selector to the {}."

    def __init__(self, bench: Bench, spec: Specification) -> None:
        super().__init__(bench, spec)
        self._circuit: tuple[str, float] = ("", 0.0)
        self._plugged: tuple[tuple[str, float], float, bool] | None = None

    def lay(self, rails: str, length_m: float) -> None:
        # It is plugged in together with its ballast.
        self._circuit, self._on = (rails, length_m), []
        self._bench.conditions |= {"circuit": f"{rails} rail", "length_m": length_m}

    def is_ballast_set(self, ohm_km: float, to_earth: bool) -> bool:
        return self._plugged in ((self._circuit, ohm_km, True), (self._circuit, ohm_km, to_earth))

    def set_ballast(self, ohm_km: float, lean: Lean, to_earth: bool = False) -> None:
        if self.is_ballast_set(ohm_km, to_earth):
            return
        rails, length_m = self._circuit
        plug = network.plug_name(length_m, ohm_km, to_earth)
        text, marks = f"Change the ballast plug for {plug} ({ohm_km:g} Ω·km).", ["ballast"]
        if not self._plugged or self._plugged[0] != self._circuit:
            bonds, tap = (
                ("Connect an impedance bond at each end", "the relay end bond's centre tap")
                if rails == "double"
                else ("Fit no impedance bonds", "rail b at the relay end")
            )
            text = (
                f"Set the bench up as {length_m:g} m of {rails} rail track.\n"
                f"  Plug in the four chokes L{length_m:g} and the ballast plug {plug} "
                f"({ohm_km:g} Ω·km).\n"
                f"  {bonds}, and connect the resistor RN from {tap} to the earth bus.\n"
                "  Connect the transmitter and the receiver, so that the high pulse makes rail "
                "a positive.\n"
                "  See that both rails are whole, and that no shunt, mast or fault is on."
            )
            marks += ["chokes", "RN"]
        self._bench.conditions["ballast_ohm_km"] = ohm_km
        request = self._request("track.plug", text, to_earth="yes" if to_earth else "no")
        values = {name: value for name, value in request.values.items() if name != "supply_v"}
        self._bench.hands_on(
            replace(
                request,
                values=values,
                marks=tuple(marks),
                lasting=True,
                effort_s=_PLUGGING_EFFORT_S,
            )
        )
        section = self._bench.file.track
        assert section
        self.laid = network.network(length_m, ohm_km, rails == "double", to_earth, section.parts)
        self._plugged = self._circuit, ohm_km, to_earth
        self.changes_made += 1

    def put_on(self, *changes: Change) -> None:
        if not _is_rewiring(changes):
            super().put_on(*changes)
            return
        self._bench.hands_on(self._request("track.set", f"Now {self._making(changes)}.", *changes))
        self._on += changes
        self.changes_made += 1

    def take_off(self, *changes: Change) -> None:
        if not _is_rewiring(changes):
            super().take_off(*changes)
            return
        self._on = [each for each in self._on if each not in changes]
        self._bench.hands_on(self._request("track.set", f"Now {self._undoing(changes)}."))
        self.changes_made += 1

    def _ready_for(self, changes: Sequence[Change]) -> None:
        if self._plugged and any(isinstance(each, BrokenRail | EarthedMasts) for each in changes):
            self.set_ballast(self._plugged[1], "nearest", to_earth=True)

    def _how(self, change: Change) -> tuple[str, str, tuple[str, ...]]:
        match change:
            case Shunt():
                return self._shunting(change)
            case BrokenRail():
                switch = network.BREAKS[change]
                return f"open {switch} to break rail {change.rail}", f"close {switch}", (switch,)
            case EarthedMasts(masts, ohms):
                places = " and ".join(f"rail {rail} {self._at(at)}" for rail, at in masts)
                each = ", each" if len(masts) > 1 else ""
                text = f"earth {places}{each} through a mast lead of {ohms:g} Ω"
                return (
                    text,
                    "unplug the mast leads",
                    tuple(f"mast {rail}{at:g}" for rail, at in masts),
                )
            case FailedJoints():
                return "close SJ to bridge both block joints", "open SJ", ("SJ",)
            case CableFault(cable, mode):
                does = parts.CONTACTORS[f"{cable}_{mode}"].does
                text = f"work the fault switch SF, plugged in so that it {does}"
                return text, "put SF back", (f"cable {cable}",)
            case WiredFault():
                return "work the fault switch SF", "put SF back", ()
            case Neighbour():
                length_m = parts.NEIGHBOUR_LENGTH_M
                plug = network.plug_name(length_m, parts.NEIGHBOUR_BALLAST_OHM_KM, True)
                text = (
                    "connect the neighbour in place of RN: a second set on the chokes "
                    f"L{length_m} and "
                    f"the ballast plug {plug}, with its transmitter at the joints and on the "
                    "far supply"
                )
                return text, "disconnect the neighbour and put RN back", ("neighbour",)
            case Injection(alone):
                how = "in place of the rails" if alone else "in series with rail a"
                text = f"connect the amplifier to the receiver's cable, {how}"
                return text, "take the amplifier out of the receiver's cable", ("cable receiver",)


def _is_rewiring(changes: Sequence[Change]) -> bool:
    return any(isinstance(change, Neighbour | Injection) for change in changes)
