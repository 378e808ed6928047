"""What a run lends to each instrument."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from trackproof.bench.clock import Clock
from trackproof.bench.operator.request import Operator
from trackproof.workspace import Workspace

Transcribe = Callable[[str, str, str], None]
"""Takes a role, a mark (`>` sent, `<` received, `!` a mishap) and the text."""


@dataclass(frozen=True)
class Context:
    clock: Clock
    operator: Operator
    transcribe: Transcribe
    keep: Callable[[Path], str]
    """Copies a file into the run as evidence, and returns its name there."""
    workspace: Workspace
    visa_library: str = "@py"
    bench_file: Path | None = None
    """For messages."""
    from_sheet: bool = False
    """The answers were written down beforehand, so one of them may be read twice."""
