from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.scaffold import make_workspace

app = new_app()


@app.command(no_args_is_help=True)
def init(
    folder: Annotated[Path, typer.Argument(help="The workspace. No file in it is overwritten.")],
    laboratory: Annotated[
        str, typer.Option(help="The laboratory's name, as reports should show it.")
    ] = "Unnamed laboratory",
) -> None:
    """Make a workspace: your own copy of the plans, drivers, templates and samples."""
    for name in make_workspace(folder, laboratory):
        print(f"Kept your {name}, which differs from this version's.")
    print(
        f"The workspace is ready. Next:\n"
        f'  cd "{folder}"\n'
        "  Put your laboratory's name and address in laboratory.yaml.\n"
        "  Copy fixtures/equipment/blank.yaml to unit.yaml, and describe the equipment in it.\n"
        "  trackproof run acceptance --equipment unit.yaml --bench virtual --out runs/first\n"
        '  trackproof keys "Your Name"\n'
        "  trackproof sign runs/first --identity keys/your-name.p12"
    )
