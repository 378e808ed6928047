"""The physics behind the virtual bench for track circuits."""

from pathlib import Path

from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import place_of, read_yaml
from trackproof.safe_text import quoted
from trackproof.subjects.track_circuit.bench_relays import relays_on
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.virtual.track_circuit.installation import SWITCH
from trackproof.virtual.track_circuit.parameters import Parameters
from trackproof.virtual.track_circuit.world import TrackWorld

SECTION = Parameters


def make_world(equipment: Path, bench: BenchFile) -> TrackWorld:
    declared = read_yaml(equipment, TrackCircuit)
    parameters = read_yaml(equipment, Parameters, at=("virtual",))
    listed = {
        "components": (
            "component_faults",
            [SWITCH, *(each.component for each in declared.component_faults)],
        ),
        "test_points": ("test_points", declared.test_points),
    }
    # A misspelt name would leave the sound default in its place.
    for section, (declaration, names) in listed.items():
        for name in getattr(parameters, section):
            if fold(name) not in map(fold, names):
                raise InputError(
                    f"{quoted(name)} is not in the supplier's `{declaration}`",
                    file=equipment,
                    place=place_of(equipment, "virtual", section, name),
                    cure=f"Spell it as it is in `{declaration}`, or add it there.",
                )
    wiring = bench.rig.model_copy(update={"relays": list(relays_on(bench).values())})
    return TrackWorld(declared, parameters, wiring, bench.track)
