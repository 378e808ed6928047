"""Any length of track on any ballast, solved directly: no rig, contactor or instrument."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.circuit import Build, unit_pulse
from trackproof.virtual.track_circuit.ladder import Ladder
from trackproof.virtual.track_circuit.network import EARTH, Network
from trackproof.virtual.track_circuit.signals import Segments

SECTIONS = 12
"""Three times as fine as the rig, so that the truth holds places that the rig lacks."""
CONTACT_OHMS = 0.002
OPEN_OHMS = 1e9


class State(NamedTuple):
    """Places are shares of the length, from the feed."""

    rails: str
    length_m: float
    ballast: float
    shunt: tuple[float, float] | None = None
    """Its ohms and its place."""
    broken: tuple[str, float] | None = None
    masts: tuple[tuple[str, float, float], ...] = ()
    """Each with its rail, place and ohms to earth."""
    feed_across_ohms: float = OPEN_OHMS
    joints_failed: bool = False
    sections: int = SECTIONS
    cut_at_shunt: bool = False
    """The shunt lies exactly at its place, not at the nearest node. Masts must be at the ends."""


class Solution:
    """Responses to a pulse, or a tone, of one volt."""

    def __init__(self, build: Build, state: State) -> None:
        self._build, self._pulse = build, unit_pulse(build)
        self._paths, self.times = _network(build, state), self._pulse.times

    def volts(self, output, source="transmitter"):
        return self._paths[source, output].respond(self._pulse.parts, self._pulse.times)

    def segments(self, output, source="transmitter") -> Segments:
        return Segments.of(self.volts(output, source), self._pulse.intervals)

    @cached_property
    def received(self) -> Segments:
        return self.segments("receiver")

    def tone_gain(self, hertz):
        return np.abs(self._paths["interference", "receiver"].gain(np.asarray(hertz, float)))

    @cached_property
    def joules(self) -> tuple[float, float]:
        """Drawn from the transmitter, and left in it as heat."""
        ohms = self._build.source_ohm
        amps = (self._pulse.volts - self.volts("terminals")) / ohms
        charge = amps * self._pulse.intervals
        return float(charge @ self._pulse.volts), float(charge @ amps) * ohms


solve = lru_cache(maxsize=12_000)(Solution)


def _lay(network: Network, state: State) -> list[tuple[float, str, str]]:
    """Gives each place with its two nodes. A fine ladder is cut exactly where it is broken."""
    last, (rail, place) = state.sections, state.broken or ("", 0.0)
    if state.cut_at_shunt:
        place = state.shunt[1]
    if not place or (last < SECTIONS and place < 1):
        Ladder(state.length_m, state.ballast, last).lay(network, [(rail, int(place * last))])
        return [(node / last, f"a{node}", f"b{node}") for node in range(last + 1)]
    near, far = math.ceil(place * last), math.ceil((1 - place) * last)
    Ladder(place * state.length_m, state.ballast, near).lay(network)
    if far:
        Ladder((1 - place) * state.length_m, state.ballast, far, "far ").lay(network)
    for whole in "ab".replace(rail, ""):
        network.resistor(f"{whole}{near}", f"far {whole}0", 1e-4)
    return [(0, "a0", "b0"), (place, f"a{near}", f"b{near}"), (1, f"far a{far}", f"far b{far}")]


def _network(build: Build, state: State):
    network = Network()
    nodes = _lay(network, state)
    _, a, b = nodes[-1]

    def at(place):
        return min(nodes, key=lambda node: abs(node[0] - place))[1:]

    if state.shunt:
        network.resistor(*at(state.shunt[1]), state.shunt[0])
    for rail, place, ohms in state.masts:
        network.resistor(at(place)["ab".index(rail)], EARTH, ohms)

    network.source("transmitter", "terminal", "b0", build.source_ohm)
    network.resistor("terminal", "a0", build.cable_ohm)
    network.resistor("terminal", "b0", state.feed_across_ohms)
    network.source("interference", "cable", a, CONTACT_OHMS)
    network.resistor("cable", "input", build.cable_ohm)
    network.resistor("input", b, build.input_ohm)

    Ladder(parts.NEIGHBOUR_LENGTH_M, parts.NEIGHBOUR_BALLAST_OHM_KM, 1, "next ").lay(network)
    network.source("neighbour", "next a0", "next b0", build.source_ohm + build.cable_ohm)
    network.resistor("next a1", "next b1", build.input_ohm + build.cable_ohm)
    if state.joints_failed:
        network.resistor(a, "next a0", CONTACT_OHMS)
    if state.joints_failed or state.rails == "single":
        network.resistor(b, "next b0", CONTACT_OHMS)
    if state.rails == "double":
        for ends in (("a0", "b0"), (a, b), ("next a0", "next b0"), ("next a1", "next b1")):
            network.inductor(*ends, CONTACT_OHMS, build.bond_henries)
        network.winding({a: 0.5, b: 0.5, "next a0": -0.5, "next b0": -0.5}, CONTACT_OHMS)
    outputs = {"feed end": ("a0", "b0"), "relay end": (a, b), "terminals": ("terminal", "b0")}
    return network.solve(outputs | {"receiver": ("input", b)})
