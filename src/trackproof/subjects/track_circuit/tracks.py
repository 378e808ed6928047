"""Chooses the track that a bench file describes, and checks that description."""

from collections.abc import Collection
from pathlib import Path

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.track_section import MeasuredPart
from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import place_of
from trackproof.safe_text import quoted
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.bench_relays import relay_role, relays_on
from trackproof.subjects.track_circuit.by_hand import network
from trackproof.subjects.track_circuit.by_hand.siding import Siding
from trackproof.subjects.track_circuit.by_hand.simple import SimpleBench
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig.contactors import check_wiring
from trackproof.subjects.track_circuit.rig.track import RigTrack
from trackproof.subjects.track_circuit.track import TestTrack

_WRONG_PART = 0.15
_MOST_CHOKE_OHMS = 0.25
"""Beyond the rail's own resistance."""


def track_on(bench: Bench, spec: Specification) -> TestTrack:
    """The track that this bench has."""
    if bench.file.track is None:
        return RigTrack(bench, spec)
    return (SimpleBench if bench.file.track.kind == "simple" else Siding)(bench, spec)


def also_needs(bench: BenchFile, equipment: TrackCircuit, needs: Collection[str]) -> set[str]:
    """A variac is read by the meter, and a circuit that is fed takes a relay and a shunt box."""
    used = [entry for role, entry in bench.instruments.items() if role in needs]
    roles = {"meter"} if any(entry.kind == "variac" for entry in used) else set()
    if "supply" in needs:
        roles.add(relay_role(equipment.relay_v or 0))
    if "supply" in needs and bench.track:
        roles.add("shunt_box")
    return roles.intersection(bench.instruments)


def check_track(bench: BenchFile, path: Path, real: bool) -> None:
    def mistake(problem: str, cure: str, *keys: str) -> InputError:
        return InputError(problem, file=path, place=place_of(path, *keys), cure=cure)

    check_wiring(bench, path, real)
    for volts, relay in relays_on(bench).items():
        if relay.release_v >= relay.operate_v:
            problem = f"the {volts} V relay releases at or above its operate voltage"
            raise mistake(
                problem, "Check `operate_v` and `release_v`.", "instruments", relay_role(volts)
            )
    if bench.track is None:
        return
    if bench.rig.has_contactors:
        raise mistake(
            "a bench has one track, and this has a rig too", "Delete `track` or `rig`.", "track"
        )
    for name, measured in bench.track.parts.items():
        if (part := network.nominal(name)) is None:
            cure = "`trackproof bench rig --bench FILE` lists their names."
            raise mistake(
                f"{quoted(name)} is not a part of the simple bench", cure, "track", "parts", name
            )
        if unlike := _unlike(measured, part):
            raise mistake(
                f"{name} {unlike}",
                "Measure it again, or fit the right part.",
                "track",
                "parts",
                name,
            )


def _unlike(measured: MeasuredPart, part: network.Part) -> str | None:
    if part.millihenries is None:
        if measured.millihenries:
            return "is a resistor, and has no `millihenries`"
        wrong = abs(measured.ohms / part.ohms - 1) > _WRONG_PART
        return f"should be near {part.ohms:.4g} Ω" if wrong else None
    if abs((measured.millihenries or 0) / part.millihenries - 1) > _WRONG_PART:
        return f"should have `millihenries` near {part.millihenries:.3g}"
    most = part.ohms + _MOST_CHOKE_OHMS
    return f"should be under {most:.2g} Ω" if measured.ohms > most else None
