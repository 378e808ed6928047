"""What a run lends to each instrument."""

import datetime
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
    worked_on: datetime.date | None = None
    """The day of the work, if the answers were written down then and are only read now."""
