"""`trackproof photo`"""

from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.cli._late import Folder, redrafting
from trackproof.inputs.photographs import photo_argument
from trackproof.plugin.late.photographs import add_photographs

app = new_app()


@app.command(no_args_is_help=True)
def photo(
    folder: Folder,
    files: Annotated[list[str], typer.Argument(help="Each is FILE, or FILE=caption.")],
) -> None:
    """Add photographs of the item, its plate or the set-up to an unsigned run."""
    photos = [photo_argument(each) for each in files]
    with redrafting(folder):
        print(f"Photographs in the run: {len(add_photographs(folder, photos).photographs)}.")
