"""The simple bench or the siding as the operator has left it, and the circuit that follows."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from trackproof.bench.track_section import TrackSection
from trackproof.subjects.track_circuit.by_hand.network import network as plugged_in
from trackproof.subjects.track_circuit.ladder import NEIGHBOUR_LEAK_OHMS, Ladder, fine
from trackproof.subjects.track_circuit.rig.parts import RAILS
from trackproof.virtual.track_circuit.circuit import (
    BOND_OHMS,
    CONTACT_OHMS,
    NEIGHBOUR,
    Build,
    Circuit,
)
from trackproof.virtual.track_circuit.network import EARTH, Network, Pair

Values = Mapping[str, float | str]

_LEADS_OHMS = 0.005
_OPEN_OHMS = 1e9


class Layout(NamedTuple):
    ladder: Ladder | None = None
    """None until something is connected."""
    shunt: tuple[float, float] | None = None
    """Its place and its ohms."""
    broken: tuple[str, float] | None = None
    masts: tuple[tuple[str, float, float], ...] = ()


class HandWork:
    def __init__(self, section: TrackSection, siding_ohm_km: float) -> None:
        self._section, self._siding_ohm_km = section, siding_ohm_km
        self._double = False
        self.layout = Layout()
        self.closed: frozenset[str] = frozenset()
        """The rig's name for each of the other things that the operator has done."""
        self.probe, self.second = "receiver", "contact"
        """Where the oscilloscope's two channels are."""

    def operate(self, key: str, values: Values) -> None:
        if key == "track.probe":
            self.probe, self.second = str(values["probe"]), str(values.get("second", self.second))
            return
        ladder = self.layout.ladder
        if key != "track.set":
            self._double = values["circuit"] == "double rail"
            ladder = self._plug(values) if key == "track.plug" else self._siding()
        shunt = broken = None
        if "shunt_ohm" in values:
            shunt = float(values["shunt_percent"]), max(float(values["shunt_ohm"]), _LEADS_OHMS)
        if "broken_rail" in values:
            broken = str(values["broken_rail"]), float(values["break_percent"])
        places = str(values.get("masts", "")).split()
        masts = tuple((each[0], float(each[1:]), float(values["mast_ohm"])) for each in places)
        self.layout = Layout(ladder, shunt, broken, masts)
        named = {
            "double_rail": self._double,
            "joint_a": "joints" in values,
            "joint_b": "joints" in values,
            str(values.get("cable_fault")): "cable_fault" in values,
            "component_fault": "wired_fault" in values,
            "neighbour_on": "neighbour" in values,
            "inject_track": values.get("injection") == "series",
            "inject_receiver": values.get("injection") == "alone",
        }
        self.closed = frozenset(name for name, closed in named.items() if closed)

    def _plug(self, values: Values) -> Ladder:
        length_m, ohm_km = float(values["length_m"]), float(values["ballast_ohm_km"])
        earthed = values["to_earth"] == "yes"
        return plugged_in(length_m, ohm_km, self._double, earthed, self._section.parts).ladder

    def _siding(self) -> Ladder:
        return fine(self._section.length_m or 0.0, self._siding_ohm_km, self._section.shunt_points)


class HandCircuit(Circuit):
    def __init__(self, build: Build, closed: frozenset[str], layout: Layout) -> None:
        super().__init__(build, closed)
        self._layout = layout

    def _lay_track(self, network: Network) -> Pair:
        ladder, shunt, broken, masts = self._layout
        if ladder is None:
            network.inductor("a end", "b end", 1.0, 1.0)  # The solver needs one inductor.
            return "a end", "b end"
        for node, leak in enumerate(ladder.leaks):
            ways = (f"a{node}", f"b{node}"), (f"a{node}", EARTH), (f"b{node}", EARTH)
            for ends, siemens in zip(ways, leak, strict=True):
                if siemens:
                    network.resistor(*ends, 1 / siemens)
        last = len(ladder.rails)
        cut = broken and (broken[0], last if broken[1] == 100 else ladder.gap(broken[1]))
        for side, rail in enumerate(RAILS):
            for gap, pair in enumerate(ladder.rails):
                if (rail, gap) != cut:
                    network.inductor(f"{rail}{gap}", f"{rail}{gap + 1}", *pair[side])
            network.resistor(
                f"{rail}{last}", f"{rail} end", _OPEN_OHMS if (rail, last) == cut else CONTACT_OHMS
            )
        if shunt:
            node = ladder.node(shunt[0])
            network.resistor(f"a{node}", f"b{node}", shunt[1])
        for rail, percent, ohms in masts:
            network.resistor(f"{rail}{ladder.node(percent)}", EARTH, ohms)
        return "a end", "b end"

    def _lay_neighbour(self, network: Network, a: str, b: str) -> None:
        if "neighbour_on" in self._closed:
            super()._lay_neighbour(network, a, b)
            return
        network.source(NEIGHBOUR, "next a1", "next b1", self._build.source_ohm)
        if "double_rail" in self._closed:
            for ends in (("a0", "b0"), (a, b)):
                network.inductor(*ends, BOND_OHMS, self._build.bond_henries)
            network.winding({a: 0.5, b: 0.5}, NEIGHBOUR_LEAK_OHMS)
        else:
            network.resistor(b, EARTH, NEIGHBOUR_LEAK_OHMS)


hand_circuit = lru_cache(maxsize=256)(HandCircuit)
