"""`trackproof bench`: check or prove a bench, print its rig, or serve the virtual one."""

from pathlib import Path
from typing import Annotated

import typer

from trackproof.bench.bench_file import BenchFile
from trackproof.cli._app import new_app
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.workspace import Workspace

app = new_app("Check or prove a bench, print its rig, or serve the virtual one.")

BenchName = Annotated[
    str, typer.Option("--bench", help="A bench file, or the name of one in fixtures/benches.")
]
Exchanges = Annotated[bool, typer.Option("--exchanges", help="Show every command and reply.")]


@app.command()
def check(name: BenchName, exchanges: Exchanges = False) -> None:
    """Ask each instrument who it is, and say what to fix. Changes no setting."""
    from trackproof.cli._bench_trials import check_and_show

    raise typer.Exit(check_and_show(name, exchanges))


@app.command()
def prove(
    name: BenchName,
    out: Annotated[Path | None, typer.Option(help="Where to save the transcript.")] = None,
    disconnected: Annotated[
        bool, typer.Option("--disconnected", help="No equipment is connected, so do not ask.")
    ] = False,
    exchanges: Exchanges = False,
) -> None:
    """With no equipment connected, try every command at safe levels, and compare instruments."""
    from trackproof.cli._bench_trials import prove_and_show

    raise typer.Exit(prove_and_show(name, out, disconnected, exchanges))


@app.command()
def rig(
    name: BenchName = "automatic",
    plan: Annotated[
        str, typer.Option(help="For a simple bench: the plan to list the parts of.")
    ] = "acceptance",
    equipment: Annotated[
        str, typer.Option(help="For a simple bench: your equipment file.")
    ] = "compliant",
    enquiry: Annotated[
        str | None, typer.Option(help="For a simple bench: your enquiry file.")
    ] = None,
    diagram: Annotated[
        Path | None, typer.Option(help="Also save the wiring diagram.", metavar="FILE.svg")
    ] = None,
) -> None:
    """Print the parts and the wiring of the rig, or of a simple bench."""
    from trackproof.subjects.track_circuit.build_sheet import print_rig, print_simple_bench
    from trackproof.subjects.track_circuit.diagram import diagram as draw

    workspace = Workspace.find()
    bench = read_yaml(workspace.fixture("benches", name), BenchFile)
    if bench.track is None:
        print_rig(bench)
    elif bench.track.kind == "siding":
        print("A siding needs no parts: only the shunt box, and a 9 V battery for channel 2.")
    else:
        from trackproof.plugin.preview.rehearsal import rehearse
        from trackproof.plugin.setting_out.options import Options
        from trackproof.plugin.setting_out.run_inputs import read_inputs
        from trackproof.subjects.plan import find_plan

        options = Options(equipment=equipment, bench=name, enquiry=enquiry, dry_run=True)
        inputs = read_inputs(find_plan(plan, workspace), options, workspace)
        print_simple_bench(bench, inputs.plan.name, rehearse(inputs).requests)
    if diagram and (svg := draw(bench)):
        diagram.write_text(svg, encoding="utf-8")
        print(f"Wiring diagram: {diagram}")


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
