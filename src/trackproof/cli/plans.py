from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import Exit
from trackproof.workspace import Workspace

app = new_app()


@app.command()
def plans(
    plan: Annotated[str | None, typer.Argument(help="One plan. Left out, all of them.")] = None,
) -> None:
    """Print the traceability matrix: clause, requirement, method and test."""
    from trackproof.plugin.matrix import gaps, trace
    from trackproof.subjects.plan import find_plan, plan_folders, read_plan

    workspace, faults = Workspace.find(), []
    for folder in [find_plan(plan, workspace)] if plan else plan_folders(workspace).values():
        read = read_plan(folder, workspace)
        tests = trace(read)
        rows = [("clause", "requirement", "force", "method", "test")]
        for entry in read.entries:
            first, *others = tests[entry.id] or ["NONE"]
            rows.append((entry.clause, entry.id, entry.force, ", ".join(entry.methods), first))
            rows += [("", "", "", "", test) for test in others]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(f"{read.name}: {read.file.title}")
        for row in rows:
            print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
        print()
        faults += [f"{read.name}: {gap}." for gap in gaps(read, tests)]
    for fault in faults:
        print(fault)
    raise typer.Exit(Exit.FAILED if faults else Exit.FINE)
