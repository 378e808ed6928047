"""`trackproof web`"""

from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.workspace import Workspace

app = new_app()


@app.command()
def web(
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="On this computer only. 0 takes any free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
) -> None:
    """Serve this workspace to a browser on this computer, until Ctrl-C."""
    from trackproof.web.server import serve

    serve(Workspace.find().root or Path.cwd(), port, open_browser=not no_browser)
