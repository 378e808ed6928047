"""`trackproof finding`"""

import datetime
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from trackproof.bench.operator.request import Operators
from trackproof.bench.operator.terminal import TerminalOperator, someone_is_there
from trackproof.cli._app import new_app
from trackproof.cli._late import Folder, given, redrafting
from trackproof.errors import InputError, NotTested
from trackproof.inputs.values import parse_date
from trackproof.plugin.answers.finding import COMPLIES, observed
from trackproof.plugin.answers.questions import INSPECTOR, ask_finding
from trackproof.plugin.late.findings import Asked, add_finding, every_finding, find
from trackproof.safe_text import printable

app = new_app()


@app.command(no_args_is_help=True)
def finding(
    folder: Folder,
    key: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="The requirement, or ID/item.")
    ] = None,
    complies: Annotated[
        bool | None, typer.Option("--complies/--does-not-comply", help="What was found.")
    ] = None,
    inspector: Annotated[str | None, typer.Option(metavar="NAME", help="Who found it.")] = None,
    date: Annotated[str | None, typer.Option(help="When, if not today: 2031-04-28.")] = None,
    remark: Annotated[str, typer.Option(help="What was seen.")] = "",
    evidence: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="May be given several times.")
    ] = None,
    outside_laboratory: Annotated[
        str, typer.Option(metavar="NAME", help="The laboratory whose certificate it rests on.")
    ] = "",
    reason: Annotated[str, typer.Option(help="Why an earlier finding is being changed.")] = "",
) -> None:
    """Add a finding or its evidence to an unsigned run. No bench is needed.

    With no ID, it lists the findings that are still open, and at a terminal asks for each.
    """
    every, day = every_finding(folder), parse_date(date) if date else None
    asked = [find(key, every)] if key else [each for each in every if not each.recorded]
    with redrafting(folder):
        if key and complies is None and evidence and (earlier := asked[0].recorded):
            complies = earlier.verdict == "pass"
        if key and complies is not None:
            record = add_finding(
                folder,
                key,
                complies,
                given(inspector, "--inspector", "Who made this finding?"),
                date=day,
                remark=remark,
                evidence=evidence or (),
                outside_laboratory=outside_laboratory,
                reason=reason,
            )
            verdicts = {each.id: each.verdict for each in record.requirements}
            print(f"{asked[0].requirement.id}: {verdicts[asked[0].requirement.id]}")
        elif complies is not None or evidence or remark or (key and not someone_is_there()):
            cure = "For example: trackproof finding FOLDER ID --complies --inspector NAME"
            raise InputError("a finding needs its ID, and what was found", cure=cure)
        elif someone_is_there():
            _ask_each(folder, asked, inspector, day, reason)
        else:
            for each in asked:
                print(printable(f"{each.key}: {each.text}"))
        still_open = sum(not each.recorded for each in every_finding(folder))
        print(f"Findings still open: {still_open} of {len(every)}.")


def _ask_each(
    folder: Path, asked: list[Asked], inspector: str | None, day: datetime.date | None, reason: str
) -> None:
    """Each is saved as it is given, so the rest can wait for another day."""
    operator = Operators(lambda *_: None)
    operator.person = operator.by_name["terminal"] = terminal = TerminalOperator()
    if inspector:
        operator.standing[INSPECTOR] = inspector
    print("Each finding is saved as you give it. Press Ctrl-C to leave the rest for later.")
    with suppress(KeyboardInterrupt):
        for each in asked:
            try:
                answer = ask_finding(each.key, each.text, each.requirement, operator)
                found = answer.finding
                if each.recorded and each.recorded.observed != observed(answer):
                    reason = given(reason or None, "--reason", "Why is the finding being changed?")
                add_finding(
                    folder,
                    each.key,
                    found.finding == COMPLIES,
                    found.inspector,
                    date=day,
                    remark=found.remark,
                    evidence=answer.files,
                    reason=reason,
                )
            except (NotTested, InputError) as error:
                print(f"  Left open: {error}")
            if terminal.walked_away:
                return
