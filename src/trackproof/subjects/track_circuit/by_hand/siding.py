"""A siding as a track: real rails of one length, on whatever ballast the day brings."""

from dataclasses import replace

from trackproof.bench.bench import Bench
from trackproof.errors import NotTested
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.by_hand.track import HandTrack
from trackproof.subjects.track_circuit.changes import Change, Shunt
from trackproof.subjects.track_circuit.track import Lean

_CONNECTING_EFFORT_S = 1200.0


class Siding(HandTrack):
    name = "the siding"
    places = ("feed end", "relay end", "receiver", "transmitter", "supply")
    settings = ("circuit", "length_m", "supply_v")
    moving_the_probe = "Clip the probe of channel 1 across the {}."

    def __init__(self, bench: Bench, spec: Specification) -> None:
        super().__init__(bench, spec)
        section = bench.file.track
        assert section and section.rails and section.length_m
        self._name, self._rails, self._length_m = section.name, section.rails, section.length_m
        self.points = tuple(section.shunt_points)
        self.own_circuit = (self._rails, self._length_m)

    def lay(self, rails: str, length_m: float) -> None:
        if (rails, length_m) != self.own_circuit:
            raise NotTested(
                f"the siding is {self._length_m:g} m of {self._rails} rail track, and not "
                f"{length_m:g} m of {rails} rail; its own plan is field-trial"
            )
        self._bench.conditions |= {"circuit": f"{rails} rail", "length_m": length_m}
        bonds = ", with an impedance bond at each end" if rails == "double" else ""
        text = (
            "With the line protected, connect the transmitter and the receiver to "
            f"{self._name or 'the siding'}"
            f"{bonds}, so that the high pulse makes rail a positive. See that no vehicle is on it."
        )
        request = self._request("track.connect", text)
        values = {name: request.values[name] for name in ("circuit", "length_m")}
        self._bench.hands_on(
            replace(request, values=values, lasting=True, effort_s=_CONNECTING_EFFORT_S)
        )
        self.changes_made += 1

    def set_ballast(self, ohm_km: float, lean: Lean, to_earth: bool = False) -> None:
        raise NotTested(
            f"the siding has the day's ballast, and cannot be set to {ohm_km:g} Ω·km; "
            "its own plan is field-trial"
        )

    def place_name(self, percent: float) -> str:
        if percent in (0, 100):
            return super().place_name(percent)
        return f"chainage {percent * self._length_m / 100:.0f} m"

    def _at(self, percent: float) -> str:
        return super()._at(percent) if percent in (0, 100) else f"at {self.place_name(percent)}"

    def _how(self, change: Change) -> tuple[str, str, tuple[str, ...]]:
        if not isinstance(change, Shunt):
            raise NotTested("the siding can be shunted, but not broken, earthed or given a fault")
        return self._shunting(change)
