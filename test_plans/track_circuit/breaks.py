"""Broken rails."""

from trackproof import Measure, Rig, Specification

from .circuits import HIGHEST, Circuit, Corner, wet_to_dry
from .relay import DOWN
from .track import Track


def check_broken_rails(track: Track, measure: Measure, circuit: Circuit) -> None:
    """A break is named by its rail and its quarter of the track, counted from the feed."""
    for ballast in wet_to_dry(track.spec, circuit):
        track.apply(Corner(ballast, HIGHEST))
        places: dict[str, list[str]] = {}
        for contactor, (rail, section) in _breaks_on(circuit).items():
            places.setdefault(track.relay_with(contactor), []).append(f"{rail}{section}")
        for seen, where in places.items():
            name = "relay with a broken rail"
            track.relay.record(measure, name, seen, DOWN, broken_in_turn=", ".join(where))


def broken_rail_seconds(spec: Specification, circuit: Circuit) -> float:
    return len(wet_to_dry(spec, circuit)) * (2 + 5.3 * len(_breaks_on(circuit)))


def _breaks_on(circuit: Circuit) -> dict[str, tuple[str, int]]:
    exempt = Rig.parts.TRACTION_RAIL if circuit.rails == "single" else None
    return {name: place for name, place in Rig.parts.BREAKS.items() if place[0] != exempt}
