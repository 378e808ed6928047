"""What `correct`, `finding` and `photo` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from trackproof import issuing
from trackproof.bench.operator.request import Request
from trackproof.bench.operator.terminal import TerminalOperator, someone_is_there
from trackproof.errors import InputError
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, read_record
from trackproof.workspace import Workspace

Folder = Annotated[Path, typer.Argument(help="The folder that --out named.")]


def ask(text: str, kind: Literal["text", "file", "choice"] = "text", *choices: str) -> str:
    return TerminalOperator().ask(Request("late", text, kind, choices=choices))


def given(value: str | None, flag: str, question: str) -> str:
    """The flag's value, or else the answer to the question."""
    if value is None and not someone_is_there():
        raise InputError(f"{flag} is needed", cure=question)
    while not (value or "").strip() and someone_is_there():
        value = ask(question)
    return value or ""


@contextmanager
def redrafting(folder: Path) -> Iterator[None]:
    """A change deletes the draft report, so make it again, and say how the run now stands."""
    had_draft = (folder / REPORT).exists()
    yield
    if (folder / RESULTS).exists():
        record = read_record(folder)
        print(f"The run is {record.verdict}{' (SIMULATED)' * record.simulated}.")
        if had_draft and not (folder / REPORT).exists():
            print(f"Draft report: {issuing.draft(folder, Workspace.find())}")
