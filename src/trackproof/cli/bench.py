"""`trackproof bench`: check a bench, print its rig, or serve the virtual one."""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackproof.bench.bench_file import BenchFile
from trackproof.cli._app import new_app
from trackproof.errors import Exit
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.bench.check import Checked

app = new_app("Check a bench, print its rig, or serve the virtual one.")

BenchName = Annotated[
    str, typer.Option("--bench", help="A bench file, or the name of one in fixtures/benches.")
]
_MARGIN = " " * 17


@app.command()
def check(
    name: BenchName,
    exchanges: Annotated[
        bool, typer.Option("--exchanges", help="Show every command and reply.")
    ] = False,
) -> None:
    """Try each instrument and say what to fix."""
    from trackproof.checking import try_bench

    def transcribe(role: str, mark: str, text: str) -> None:
        if exchanges:
            print(f"{role:<11}{mark} {text}")

    def trying(role: str) -> None:
        # A silent instrument takes half a minute. The findings then write over this line.
        if sys.stdout.isatty() and not exchanges:
            print(f"Trying {role:<10}", end="\r", flush=True)

    workspace = Workspace.find()
    path = workspace.fixture("benches", name)
    print(f"Checking '{read_yaml(path, BenchFile).name}' in {path}\n", flush=True)
    checked = try_bench(path, workspace, transcribe, trying)
    _show(checked)
    raise typer.Exit(Exit.BAD_INPUT if checked.fixes else Exit.FINE)


def _show(checked: "Checked") -> None:
    for finding in checked.findings:
        print(f"{finding.part:<12}{'FIX' if finding.fixes else 'ok':<5}{finding.found}")
        for fix in finding.fixes:
            lines = textwrap.wrap(fix, 80, break_long_words=False, break_on_hyphens=False)
            print(f"{_MARGIN}- " + f"\n{_MARGIN}  ".join(lines))
    print()
    if checked.absent:
        print(f"Not on this bench: {', '.join(checked.absent)}. Tests that need one are not run.")
    if checked.simulated:
        print("SIMULATED: this bench is virtual, so calibration and accuracy were not checked.")
    print(f"To fix: {checked.fixes}." if checked.fixes else "The bench is ready.")


@app.command()
def rig(name: BenchName = "automatic") -> None:
    """Print the rig's parts, contactors and channel map."""
    from trackproof.subjects.track_circuit.rig.parts_list import print_rig

    print_rig(read_yaml(Workspace.find().fixture("benches", name), BenchFile))


@app.command()
def serve(
    equipment: Annotated[
        str, typer.Option(help="What stands on the bench: a file, or a name in fixtures/equipment.")
    ] = "compliant",
    name: BenchName = "served",
    write: Annotated[
        Path | None, typer.Option(help="Write a bench file with the true addresses here.")
    ] = None,
) -> None:
    """Serve the virtual instruments on this computer until Ctrl-C."""
    from trackproof.virtual import serve as server

    server.serve(equipment, name, write)
