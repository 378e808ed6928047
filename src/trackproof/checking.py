"""Checks or proves the bench of a bench file, for the command and for the web page."""

import datetime
import platform
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from trackproof import __version__
from trackproof.bench.bench import UnsafeBench
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.check import Checked, check_bench
from trackproof.bench.clock import Clock, WallClock
from trackproof.bench.context import Context, Transcribe
from trackproof.bench.lock import bench_locked
from trackproof.bench.operator.request import Operator, Operators, Request
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.bench.proving.commands import SAFE_V
from trackproof.bench.proving.prove import prove_bench
from trackproof.bench.simulator import Simulator
from trackproof.errors import InputError, NotTested
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.subject import every_subject
from trackproof.workspace import Workspace

_DISCONNECT = (
    "Disconnect all equipment under test from the supplies, the track and the switch units. "
    f"Every contactor will move, and the supplies will give {SAFE_V:g} V."
)


def try_bench(
    path: Path,
    workspace: Workspace,
    transcribe: Transcribe = lambda role, mark, text: None,
    trying: Callable[[str], None] = lambda role: None,
) -> Checked:
    with ExitStack() as stack:
        bench = _take(path, stack, "trackproof bench check")
        context = Context(
            WallClock(), TerminalOperator(), transcribe, str, workspace, bench.visa_library, path
        )
        return _check(bench, path, context, trying)


def prove_empty_bench(
    path: Path,
    workspace: Workspace,
    transcribe: Transcribe,
    trying: Callable[[str], None],
    alarm: Callable[[str], None],
    *,
    disconnected: bool,
) -> Checked:
    """Unless it is said to be `disconnected`, the operator must first confirm that it is."""
    with ExitStack() as stack:
        bench = _take(path, stack, "trackproof bench prove")
        for line in _setting(bench):
            transcribe("proof", "!", line)
        operator = Operators(transcribe)
        clock: Clock = WallClock()
        if bench.simulator:
            clock = operator.at_bench = simulator = Simulator(bench.simulator)
            stack.callback(simulator.close)
            operator.by_name["simulator"] = simulator
        else:
            operator.at_bench = operator.by_name["terminal"] = TerminalOperator()
            if not disconnected:
                _have_equipment_disconnected(operator)
        context = Context(clock, operator, transcribe, str, workspace, bench.visa_library, path)
        checked = _check(bench, path, context, trying)
        proofs = [subject.prove_wiring for subject in every_subject().values()]
        try:
            prove_bench(bench, context, checked, trying, alarm, proofs)
        except UnsafeBench as error:
            alarm(str(error))
            return replace(checked, stopped=f"Stopped: the bench could not be made safe. {error}")
        except KeyboardInterrupt:
            return replace(checked, stopped="The proof was interrupted.")
        return checked


def _take(path: Path, stack: ExitStack, holder: str) -> BenchFile:
    """Lock the bench, having started it if it is the built-in virtual one."""
    bench = read_yaml(path, BenchFile)
    if bench.simulator and "::0::" in bench.simulator:
        from trackproof.virtual.serve import serving
        from trackproof.virtual.track_circuit.empty_rig import EmptyRig

        bench = stack.enter_context(serving(bench, None, world=EmptyRig(bench.rig))).bench
    stack.enter_context(bench_locked(bench, holder))
    return bench


def _check(
    bench: BenchFile, path: Path, context: Context, trying: Callable[[str], None]
) -> Checked:
    wiring = [subject.check_wiring for subject in every_subject().values()]
    return check_bench(bench, path, context, datetime.date.today(), trying, wiring)


def _have_equipment_disconnected(operator: Operator) -> None:
    try:
        operator.ask(Request("prove.empty", _DISCONNECT))
    except NotTested:
        raise InputError(
            "nobody has confirmed that the bench is empty",
            cure=f"{_DISCONNECT} Then run this at a terminal, or add --disconnected.",
        ) from None


def _setting(bench: BenchFile) -> Iterator[str]:
    """What whoever reads the transcript will want to know first."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("pyvisa", "pyvisa-py"))
    yield f"trackproof {__version__}, {libraries}, Python {platform.python_version()}"
    yield f"{platform.platform()}, VISA library {bench.visa_library}"
    for role, entry in bench.instruments.items():
        yield f"{role}: {entry.driver} {entry.address or ''} {entry.options or ''}".rstrip()
