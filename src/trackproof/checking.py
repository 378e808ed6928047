"""Tries each instrument of a bench file, for the command and for the web page."""

import datetime
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from trackproof.bench.bench_file import BenchFile
from trackproof.bench.check import Checked, check_bench
from trackproof.bench.clock import WallClock
from trackproof.bench.context import Context
from trackproof.bench.lock import bench_locked
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.subject import every_subject
from trackproof.workspace import Workspace


def try_bench(
    path: Path,
    workspace: Workspace,
    transcribe: Callable[[str, str, str], None] = lambda role, mark, text: None,
    trying: Callable[[str], None] = lambda role: None,
) -> Checked:
    bench = read_yaml(path, BenchFile)
    context = Context(
        WallClock(), TerminalOperator(), transcribe, str, workspace, bench.visa_library, path
    )
    with ExitStack() as stack:
        if bench.simulator and "::0::" in bench.simulator:
            from trackproof.virtual.serve import serving

            bench = stack.enter_context(serving(bench, None)).bench
        stack.enter_context(bench_locked(bench, "trackproof bench check"))
        wiring = [subject.check_wiring for subject in every_subject().values()]
        return check_bench(bench, path, context, datetime.date.today(), trying, wiring)
