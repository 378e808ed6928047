from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import Exit
from trackproof.workspace import Workspace

app = new_app()


@app.command()
def demo(
    out: Annotated[Path, typer.Option(help="A new folder for the run and its keys.")] = Path(
        "demo"
    ),
) -> None:
    """Test a sample track circuit against SPS 20 on the virtual bench, and sign the report."""
    from trackproof import issuing
    from trackproof.inputs.laboratory import Laboratory
    from trackproof.inputs.plan import find_plan
    from trackproof.plugin.launch import run_plan
    from trackproof.plugin.options import Options
    from trackproof.plugin.resume import require_empty
    from trackproof.plugin.run_inputs import read_inputs

    kit, run, keys = Workspace(), out / "run", out / "identity"
    (fixtures,) = kit.folders("fixtures")
    require_empty(run, resumable=False)
    issuing.throwaway_identity(keys)
    options = Options(
        equipment=str(fixtures / "equipment" / "compliant.yaml"),
        bench=str(fixtures / "benches" / "virtual.yaml"),
        enquiry=str(fixtures / "enquiries" / "default.yaml"),
        identity=str(keys / "tester.p12"),
        out=run,
    )
    inputs = read_inputs(find_plan("sps20", kit), options, kit)
    inputs.laboratory = Laboratory(
        name="Example Signalling Laboratory (fictional)", address="1 Example Siding, Nowhere"
    )
    status = run_plan(inputs)
    if status == Exit.FINE and (approver := issuing.load_signer(str(keys / "approver.p12"), kit)):
        issuing.sign(run, kit, approver, trust=[keys / "ca.pem"])
        print(f'To check it: trackproof verify "{run}" --trust "{keys / "ca.pem"}"')
    raise typer.Exit(status)
