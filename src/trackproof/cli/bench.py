"""`trackproof bench`: check a bench, print its rig, or serve the virtual one."""

import datetime
import sys
import textwrap
from contextlib import ExitStack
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
    from trackproof.bench.check import check_bench
    from trackproof.bench.clock import WallClock
    from trackproof.bench.context import Context
    from trackproof.bench.lock import bench_locked
    from trackproof.bench.operator.terminal import TerminalOperator
    from trackproof.subjects.subject import every_subject

    def transcribe(role: str, mark: str, text: str) -> None:
        if exchanges:
            print(f"{role:<11}{mark} {text}")

    def trying(role: str) -> None:
        # A silent instrument takes half a minute. The findings then write over this line.
        if sys.stdout.isatty() and not exchanges:
            print(f"Trying {role:<10}", end="\r", flush=True)

    workspace = Workspace.find()
    path = workspace.fixture("benches", name)
    bench = read_yaml(path, BenchFile)
    context = Context(
        WallClock(), TerminalOperator(), transcribe, str, workspace, bench.visa_library, path
    )
    print(f"Checking '{bench.name}' in {path}\n", flush=True)
    with ExitStack() as stack:
        if bench.simulator and "::0::" in bench.simulator:
            from trackproof.virtual.serve import serving

            bench = stack.enter_context(serving(bench, None)).bench
        stack.enter_context(bench_locked(bench, "trackproof bench check"))
        wiring = [subject.check_wiring for subject in every_subject().values()]
        checked = check_bench(bench, path, context, datetime.date.today(), trying, wiring)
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
