"""A relay interlocking wired to the virtual switch units."""

from pathlib import Path

from trackproof.bench.bench_file import BenchFile
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.virtual.interlocking.circuits import Circuits, check_names
from trackproof.virtual.interlocking.relay_room import RelayRoom
from trackproof.virtual.world import World

SECTION = Circuits


def make_world(path: Path, bench: BenchFile) -> World:
    layout = read_yaml(path, Interlocking)
    circuits = read_yaml(path, Circuits, at=("virtual",)) if layout.virtual else Circuits()
    check_names(circuits, layout, path)
    return RelayRoom(layout, circuits)
