"""A length of track as a ladder: rails `a` and `b`, and ballast between them and to earth."""

from collections.abc import Collection
from dataclasses import dataclass

from trackproof.virtual.track_circuit.network import EARTH, Network

LOOP_OHM_PER_KM = 0.3
LOOP_HENRY_PER_KM = 1.3e-3


@dataclass(frozen=True)
class Ladder:
    """Its nodes are `a0` and `b0` at the feed, up to the number of sections at the receiver."""

    length_m: float
    ballast_ohm_km: float
    sections: int = 20

    def lay(self, network: Network, breaks: Collection[tuple[str, int]] = ()) -> None:
        """A break is a rail and the node after which it is open."""
        km = self.length_m / 1000 / self.sections
        for node in range(self.sections + 1):
            ohms = self.ballast_ohm_km / km * (2 if node in (0, self.sections) else 1)
            network.resistor(f"a{node}", f"b{node}", 2 * ohms)
            for rail in "ab":
                network.resistor(f"{rail}{node}", EARTH, ohms)
                if node < self.sections and (rail, node) not in breaks:
                    network.inductor(
                        f"{rail}{node}",
                        f"{rail}{node + 1}",
                        LOOP_OHM_PER_KM * km / 2,
                        LOOP_HENRY_PER_KM * km / 2,
                    )
