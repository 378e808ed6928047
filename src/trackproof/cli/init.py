from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackproof.cli._app import new_app

if TYPE_CHECKING:
    from trackproof.upgrading.update import Update

app = new_app()

_MOST_LINES = 10


@app.command(no_args_is_help=True)
def init(
    folder: Annotated[
        Path, typer.Argument(help="The workspace. No change of yours is overwritten.")
    ],
    laboratory: Annotated[
        str, typer.Option(help="The laboratory's name, as reports should show it.")
    ] = "Unnamed laboratory",
    update: Annotated[
        bool, typer.Option("--update", help="Replace your unchanged copies of an earlier kit.")
    ] = False,
) -> None:
    """Make a workspace: your own copy of the plans, drivers, templates and samples."""
    from trackproof.scaffold import make_workspace

    done = make_workspace(folder, laboratory, update=update)
    _show_changes(done, folder)
    if update:
        _show_update(done)
        return
    if done.held:
        print(
            "This workspace has copies from an earlier release, and nothing was added to those.\n"
            f'To bring them up to date: trackproof init "{folder}" --update'
        )
        return
    print(
        f"The workspace is ready. Next:\n"
        f'  cd "{folder}"\n'
        "  Put your laboratory's name and address in laboratory.yaml.\n"
        "  Copy fixtures/equipment/blank.yaml to unit.yaml, and describe the equipment in it.\n"
        "  trackproof run acceptance --equipment unit.yaml --bench virtual --out runs/first\n"
        '  trackproof keys "Your Name"\n'
        "  trackproof sign runs/first --identity keys/your-name.p12"
    )


def _show_changes(done: "Update", folder: Path) -> None:
    from trackproof.reporting.text import shorten
    from trackproof.safe_text import printable

    for copy in done.changed:
        if copy.origin is None:
            print(f"Kept your {copy.name}, though this version has a file of that name.")
            continue
        print(f"Kept your {copy.name}, which differs from that of {copy.origin.release}:")
        changes = list(copy.origin.changes_in((folder / copy.name).read_bytes()))
        for line in changes[:_MOST_LINES] or ["its contents"]:
            print(f"    {printable(shorten(line, 110))}")
        if changes[_MOST_LINES:]:
            print(f"    and {len(changes) - _MOST_LINES} more")


def _show_update(done: "Update") -> None:
    from trackproof.reporting.text import count
    from trackproof.workspace import builtin_kit

    print(
        f"Replaced {count(len(done.replaced), 'unchanged file')}, added {len(done.added)}, "
        f"and removed {len(done.removed)} that nothing uses any more."
    )
    if not done.held:
        print("The workspace is up to date.")
        return
    print("NOT brought up to date, so that all your files still work:")
    for part, why in sorted(done.held.items()):
        print(f"    {part}: {why}")
    print(
        "These lack later corrections, and each run that uses them says so. To finish, move your\n"
        "files out of the workspace, update again, and make your changes in the new files.\n"
        f"This version's own files are in {builtin_kit()}"
    )
