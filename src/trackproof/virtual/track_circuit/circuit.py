"""The rig and the equipment on it as one network, which follows from the closed contactors."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.ladder import Ladder
from trackproof.virtual.track_circuit.network import EARTH, Floats, HalfSine, Network, Pair, Path
from trackproof.virtual.track_circuit.parameters import Parameters
from trackproof.virtual.track_circuit.signals import Segments

Value = TypeVar("Value")

THIS, NEIGHBOUR, AMPLIFIER = "this", "neighbour", "amplifier"
FEED_END, RELAY_END, TERMINALS = "feed end", "relay end", "transmitter terminals"
"""Sources and outputs. As outputs, THIS and NEIGHBOUR are the receivers, before adjustment."""

TAIL_S = 0.1
"""How long after its end a pulse's response is followed."""
CONTACT_OHMS = 0.002
_AMPLIFIER_OHMS = 0.1
BOND_OHMS = 0.002
_SHORTEST_M = 1.0  # With no length cell in circuit, there is still the wiring.
_SHUNT = frozenset({*parts.SHUNT_CELLS, *parts.SHUNT_POINTS})
_OUTSIDE = frozenset(
    {"watch", "probe_relay_end", "probe_neighbour", "neighbour_on", "component_fault"}
    | {f"relay_{fault}" for fault in parts.CABLE_FAULTS}
)


class Build(NamedTuple):
    """The parameters that the network and the pulse's shape depend on."""

    source_ohm: float
    input_ohm: float
    cable_ohm: float
    bond_henries: float
    high_s: float
    low_s: float
    ratio: float
    refitted: frozenset[tuple[str, float]] = frozenset()
    """Each part-way fault whose resistor has been changed, with its ohms."""

    @classmethod
    def of(cls, parameters: Parameters) -> "Build":
        transmitter = parameters.transmitter
        return cls(
            transmitter.source_ohm,
            parameters.receiver.input_ohm,
            parameters.cable_ohm,
            parameters.bond_mh / 1000,
            transmitter.high_ms / 1000,
            transmitter.low_ms / 1000,
            transmitter.ratio,
        )


@dataclass(frozen=True, eq=False)
class Pulse:
    """A pulse of one volt as it leaves its source, sampled closely where it changes fast."""

    parts: tuple[HalfSine, HalfSine]
    times: Floats
    intervals: Floats
    volts: Floats


@lru_cache(maxsize=8)
def unit_pulse(build: Build) -> Pulse:
    high, low = build.high_s, build.low_s
    shape = (HalfSine(0, high, 1), HalfSine(high, low, -1 / build.ratio))
    steps = np.arange(64) / 64
    tail = TAIL_S * np.linspace(0, 1, 32) ** 3
    times = np.concatenate([high * steps, high + low * steps**1.5, high + low + tail])
    volts = Path(1.0, np.empty(0), np.empty(0)).respond(shape, times)
    return Pulse(shape, times, np.gradient(times), volts)


class Circuit:
    """Solved only when asked, since most states last no longer than a contactor takes to move."""

    def __init__(self, build: Build, closed: frozenset[str]) -> None:
        self._build, self._closed = build, closed
        self.pulse = unit_pulse(build)
        self._responses: dict[Pair, Floats] = {}
        self._segments: dict[Pair, Segments] = {}

    def response(self, source: str, output: str) -> Floats:
        """To a pulse of one volt, at `pulse.times`."""
        if (key := (source, output)) not in self._responses:
            self._responses[key] = self.paths[key].respond(self.pulse.parts, self.pulse.times)
        return self._responses[key]

    def segments(self, source: str, output: str) -> Segments:
        if (key := (source, output)) not in self._segments:
            self._segments[key] = Segments.of(self.response(*key), self.pulse.intervals)
        return self._segments[key]

    @cached_property
    def joules(self) -> tuple[float, float]:
        """What a pulse of one volt draws from the transmitter, and how much of it stays as heat."""
        amps = (self.pulse.volts - self.response(THIS, TERMINALS)) / self._build.source_ohm
        charge = amps * self.pulse.intervals
        heat = (charge * amps).sum() * self._build.source_ohm
        return float((charge * self.pulse.volts).sum()), float(heat)

    @cached_property
    def paths(self) -> dict[Pair, Path]:
        network = Network()
        a, b = self._lay_track(network)
        self._lay_neighbour(network, a, b)
        network.source(THIS, "transmitter", "b0", self._build.source_ohm)
        self._lay_cable(network, "feed", "a0", "transmitter", "b0")
        # Fed by the amplifier alone, the receiver's cable shares only its return with the rails.
        if "inject_receiver" in self._closed:
            network.source(AMPLIFIER, "cable", b, _AMPLIFIER_OHMS)
        elif "inject_track" in self._closed:
            network.source(AMPLIFIER, "cable", a, _AMPLIFIER_OHMS)
        else:
            network.resistor("cable", a, CONTACT_OHMS)
        self._lay_cable(network, "receiver", "cable", "receiver", b)
        network.resistor("receiver", b, self._build.input_ohm)
        return network.solve(
            {
                FEED_END: ("a0", "b0"),
                RELAY_END: ("cable", b),
                TERMINALS: ("transmitter", "b0"),
                THIS: ("receiver", b),
                NEIGHBOUR: ("next a1", "next b1"),
            }
        )

    def _chosen(self, contactors: Mapping[str, Value]) -> list[Value]:
        return [value for name, value in contactors.items() if name in self._closed]

    def _lay_track(self, network: Network) -> Pair:
        """Returns the nodes at the relay end."""
        length_m = max(sum(self._chosen(parts.LENGTH_CELLS)), _SHORTEST_M)
        siemens = max(sum(self._chosen(parts.BALLAST_BANKS)), 1e-6)
        broken = self._chosen(parts.BREAKS | parts.MORE_BREAKS)
        breaks = [(rail, section - 1) for rail, section in broken]
        Ladder(length_m, length_m / 1000 / siemens, parts.SECTIONS).lay(network, breaks)
        shunt_ohms = parts.SHUNT_BASE_OHMS + sum(self._chosen(parts.SHUNT_CELLS))
        for node in self._chosen(parts.SHUNT_POINTS):
            network.resistor(f"a{node}", f"b{node}", shunt_ohms)
        for rail, node in self._chosen(parts.MASTS):
            for ohms in self._chosen(parts.MAST_EARTHS):
                network.resistor(f"{rail}{node}", EARTH, ohms)
        a, b = (
            f"{rail}{parts.END if (rail, parts.END) in broken else parts.SECTIONS}"
            for rail in parts.RAILS
        )
        return a, b

    def _lay_neighbour(self, network: Network, a: str, b: str) -> None:
        build, double = self._build, "double_rail" in self._closed
        Ladder(parts.NEIGHBOUR_LENGTH_M, parts.NEIGHBOUR_BALLAST_OHM_KM, 1, "next ").lay(network)
        network.source(NEIGHBOUR, "next a0", "next b0", build.source_ohm + build.cable_ohm)
        network.resistor("next a1", "next b1", build.input_ohm + build.cable_ohm)
        if "joint_a" in self._closed:
            network.resistor(a, "next a0", CONTACT_OHMS)
        if "joint_b" in self._closed or not double:
            network.resistor(b, "next b0", CONTACT_OHMS)
        if double:
            for ends in (("a0", "b0"), (a, b), ("next a0", "next b0"), ("next a1", "next b1")):
                network.inductor(*ends, BOND_OHMS, build.bond_henries)
            # Traction current passes the block joints from one bond's centre tap to the other's.
            network.winding({a: 0.5, b: 0.5, "next a0": -0.5, "next b0": -0.5}, BOND_OHMS)

    def _lay_cable(self, network: Network, name: str, track: str, unit: str, back: str) -> None:
        series, across = cable_fault(name, self._closed, dict(self._build.refitted))
        network.resistor(track, unit, self._build.cable_ohm + series)
        network.resistor(unit, back, across)


def cable_fault(
    name: str, closed: frozenset[str], refitted: Mapping[str, float]
) -> tuple[float, float]:
    """The ohms in series with a cable, and across its end away from the track."""
    cable, series, across = parts.CABLES[name], 0.0, 1e9
    if f"{name}_part_open" in closed:
        series = refitted.get(f"{name}_part_open", cable.part_open_ohms)
    if f"{name}_open" in closed:
        series = 1e9
    if f"{name}_part_short" in closed:
        across = refitted.get(f"{name}_part_short", cable.part_short_ohms)
    if f"{name}_short" in closed:
        across = CONTACT_OHMS
    return series, across


def circuit_for(build: Build, closed: frozenset[str]) -> Circuit:
    """States that differ only in contactors which carry no track current share one solution."""
    return _circuit(
        build, closed - _OUTSIDE if "shunt_on" in closed else closed - _OUTSIDE - _SHUNT
    )


_circuit = lru_cache(maxsize=512)(Circuit)
