"""`trackproof correct`"""

from typing import Annotated

import typer

from trackproof.bench.operator.terminal import someone_is_there
from trackproof.cli._app import new_app
from trackproof.cli._late import Folder, ask, given, redrafting
from trackproof.errors import InputError
from trackproof.evidence.retyping import has_exact_budget
from trackproof.evidence.verdicts import describe
from trackproof.inputs.values import BadValue
from trackproof.measure.decision import Rule
from trackproof.plugin.late.corrections import (
    Correctable,
    correct_reading,
    correctable_readings,
    corrected,
)
from trackproof.plugin.late.open_run import unsigned_record
from trackproof.reporting.run.conditions import in_words
from trackproof.safe_text import printable

app = new_app()
_WITHDRAW = "withdraw"


@app.command(no_args_is_help=True)
def correct(
    folder: Folder,
    reading: Annotated[int | None, typer.Option(help="Its number in the list.")] = None,
    value: Annotated[
        str | None, typer.Option(help="The right result or state. Put ; between repeats.")
    ] = None,
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Give no value: its test is to be repeated.")
    ] = False,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who corrects it.")] = None,
    reason: Annotated[str | None, typer.Option(help="How the slip is known.")] = None,
) -> None:
    """List the typed readings of an unsigned run, and correct one.

    The report keeps both values, the person and the reason. What an instrument sent, or a capture
    file holds, is never corrected. At a terminal, whatever you leave out is asked for.
    """
    if value is not None and withdraw:
        raise InputError("--value and --withdraw were both given", cure="Give one of them.")
    typed = {each.number: each for each in correctable_readings(folder)}
    if reading is None:
        print("\n".join(map(_line, typed.values())) or "This run has no typed reading.")
        if not (typed and someone_is_there()):
            if value is not None or withdraw:
                raise InputError("--reading is needed", cure="Give its number in the list.")
            return
        if (chosen := _choose(typed)) is None:
            return
        reading = chosen
    if value is None and not withdraw and reading in typed:
        value = _right_value(typed[reading], unsigned_record(folder).decision_rule)
    by = given(by, "--by", "Who is making this correction?")
    reason = given(reason, "--reason", "How is it known to be a slip?")
    with redrafting(folder):
        made = correct_reading(folder, reading, value, by, reason).corrections[-1]
        print(f"Was: {printable(describe(made.before))}, {made.before.verdict or 'reported'}")
        if after := made.after:
            print(f"Now: {printable(describe(after))}, {after.verdict or 'reported'}")
        if made.repeat:
            print("The test may have acted on the slip. Repeat the run's command with --resume.")
        elif after and after.verdict not in (None, "pass") and not has_exact_budget(after):
            print("Its uncertainty may be overstated. If that matters, --withdraw it and resume.")


def _line(each: Correctable) -> str:
    reading = each.reading
    about = "; ".join(filter(None, [each.requirement, in_words(reading.conditions)]))
    return "\n".join(
        map(
            printable,
            [
                f"{each.number:>3}  {describe(reading)}: {reading.verdict or 'reported'}",
                f"     {about}",
            ],
        )
    )


def _choose(typed: dict[int, Correctable]) -> int | None:
    while answer := ask("Which reading is the slip? Give its number, or nothing to leave."):
        if answer.isdecimal() and int(answer) in typed:
            return int(answer)
    return None


def _right_value(slip: Correctable, rule: Rule) -> str | None:
    reading = slip.reading
    if slip.takes == "nothing" and someone_is_there():
        text = "This was worked out from several answers. Withdraw it, and repeat its test?"
        if ask(text, "choice", "no", "yes") == "no":
            raise typer.Exit
        return None
    was = "; ".join(f"{each:g}" for each in reading.samples) or reading.observed
    was = was or f"{reading.value or 0:g}"
    question = f"What should {reading.name} be, in place of {was} {reading.unit}".rstrip()
    while True:
        value = given(None, "--value or --withdraw", f"{question}? Or type {_WITHDRAW}.")
        if value.casefold() == _WITHDRAW:
            return None
        try:
            corrected(slip, value, rule)
        except BadValue as error:
            print(f"  {printable(error.problem)}. {error.cure}")
        else:
            return value
