"""A length of track as a ladder: rails `a` and `b`, and ballast between them and to earth."""

from collections.abc import Collection
from dataclasses import dataclass

from trackproof.subjects.track_circuit.rig.parts import LOOP_HENRIES_PER_KM, LOOP_OHMS_PER_KM, RAILS
from trackproof.virtual.track_circuit.network import EARTH, Network


@dataclass(frozen=True)
class Ladder:
    """Its nodes are `a0` and `b0` at the feed, up to the number of sections at the receiver."""

    length_m: float
    ballast_ohm_km: float
    sections: int = 20
    prefix: str = ""
    """Sets its nodes' names apart from another ladder's."""

    def lay(self, network: Network, breaks: Collection[tuple[str, int]] = ()) -> None:
        """A break is a rail and the node after which it is open."""
        km = self.length_m / 1000 / self.sections
        rail_ohms, rail_henries = LOOP_OHMS_PER_KM * km / 2, LOOP_HENRIES_PER_KM * km / 2
        for node in range(self.sections + 1):
            ohms = self.ballast_ohm_km / km * (2 if node in (0, self.sections) else 1)
            network.resistor(f"{self.prefix}a{node}", f"{self.prefix}b{node}", 2 * ohms)
            for rail in RAILS:
                here = f"{self.prefix}{rail}{node}"
                network.resistor(here, EARTH, ohms)
                if node < self.sections and (rail, node) not in breaks:
                    onward = f"{self.prefix}{rail}{node + 1}"
                    network.inductor(here, onward, rail_ohms, rail_henries)
