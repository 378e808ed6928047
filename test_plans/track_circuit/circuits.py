"""The circuits, corners and shunt points at which a track circuit is tested."""

from dataclasses import dataclass

from trackproof import Specification

WET, DRY = "wet ballast", "dry ballast"
AS_FOUND = "the day's ballast"
LOWEST, NOMINAL, HIGHEST = "lowest supply", "nominal supply", "highest supply"


@dataclass(frozen=True)
class Circuit:
    rails: str
    length_m: float
    nominated: bool = False
    """Asked for by name in the enquiry, beside the usual lengths."""
    wet_ohm_km: float | None = None
    """Its own wettest ballast, if the enquiry states one."""

    @property
    def order(self) -> tuple[bool, bool, float]:
        """All the tests on one circuit run together, so that it is set up only once."""
        return not self.nominated, self.rails == "double", self.length_m

    def __str__(self) -> str:
        return f"{self.rails} rail {self.length_m:g} m"


def every_circuit(spec: Specification) -> list[Circuit]:
    circuits = {
        Circuit(rails, length)
        for rails in spec.enquiry.rails
        for length in spec.figures(f"{rails} rail lengths")
    }
    return sorted(circuits, key=lambda circuit: circuit.order)


def longest_circuits(spec: Specification) -> list[Circuit]:
    """The longest of each kind, which has the least in hand."""
    return list({circuit.rails: circuit for circuit in every_circuit(spec)}.values())


def _shortest_circuits(spec: Specification) -> list[Circuit]:
    return list({circuit.rails: circuit for circuit in reversed(every_circuit(spec))}.values())


def shortest_and_longest(spec: Specification) -> list[Circuit]:
    """Of each kind."""
    return sorted({*_shortest_circuits(spec), *longest_circuits(spec)}, key=lambda each: each.order)


def lightest_circuit(spec: Specification) -> list[Circuit]:
    """The one that loads the transmitter least."""
    return every_circuit(spec)[:1]


def main_circuit(spec: Specification) -> list[Circuit]:
    """The one for tests that need only one: the last to be set up, double rail if there is one."""
    return every_circuit(spec)[-1:]


def shortest_and_main(spec: Specification) -> list[Circuit]:
    """Those between which a pulse's shape differs most. Empty if there is only one circuit."""
    circuits = sorted({*_shortest_circuits(spec), *main_circuit(spec)}, key=lambda each: each.order)
    return circuits if len(circuits) > 1 else []


def short_track(spec: Specification) -> list[Circuit]:
    """Over points, one rail is common to both roads."""
    length = spec.enquiry.short_track_m
    return [Circuit("single", length, nominated=True)] if length else []


def long_track(spec: Specification) -> list[Circuit]:
    km, wet = spec.enquiry.long_track_km, spec.enquiry.long_track_ballast_ohm_km
    return [Circuit("double", km * 1000, nominated=True, wet_ohm_km=wet)] if km else []


EVERY = {"circuit": every_circuit}
EXTREMES = {"circuit": shortest_and_longest}
LONGEST = {"circuit": longest_circuits}
LIGHTEST = {"circuit": lightest_circuit}
MAIN = {"circuit": main_circuit}
"""For a test's `cases`."""


@dataclass(frozen=True)
class Corner:
    """Ballast and supply, each a number or the name of a figure in the catalogue."""

    ballast: str | float
    supply: str | float
    hertz: str | float = "nominal frequency"
    to_earth: bool = False
    """A broken rail or an earthed mast will follow, so the ballast's path to earth matters."""


HARDEST_TO_DETECT = Corner(DRY, HIGHEST)
HARDEST_TO_CLEAR = Corner(WET, LOWEST)
BOTH_CORNERS = (HARDEST_TO_CLEAR, HARDEST_TO_DETECT)


def wet_to_dry(spec: Specification, circuit: Circuit) -> list[str | float]:
    wet, dry = circuit.wet_ohm_km or spec.figure(WET), spec.figure(DRY)
    return [WET, *sorted(step for step in spec.figures("ballast steps") if wet < step < dry), DRY]


FEED_END, MIDDLE, RELAY_END = 0.0, 50.0, 100.0
"""Places on the track, in percent from the feed."""
ENDS_AND_MIDDLE = (FEED_END, MIDDLE, RELAY_END)

UP, DOWN = "up", "down"
"""States of the relay."""
