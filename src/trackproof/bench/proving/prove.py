"""The order of a proof: make the bench safe, try it, and leave it safe."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack

from trackproof.bench.bench import LIVE_ROLES, Bench
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.check import Checked
from trackproof.bench.context import Context
from trackproof.bench.opening import connect
from trackproof.bench.proving.commands import try_commands
from trackproof.bench.proving.comparisons import compare_instruments
from trackproof.bench.proving.proof import Proof
from trackproof.errors import BenchFault


def prove_bench(
    file: BenchFile,
    context: Context,
    checked: Checked,
    trying: Callable[[str], None],
    alarm: Callable[[str], None],
    wiring_proofs: Iterable[Callable[[Proof], None]] = (),
) -> None:
    """Adds to the findings of the check. Raises UnsafeBench if an output may still be on."""
    usable = {finding.part for finding in checked.findings if finding.usable}
    entries = {role: entry for role, entry in file.instruments.items() if role in usable}
    with ExitStack() as stack:
        answering = file.model_copy(update={"instruments": entries})
        instruments, _, silent = connect(answering, context, stack, real=False)
        spare = instruments.keys() - LIVE_ROLES
        bench = Bench(file, instruments, context.clock, context.operator, spare, alarm)
        for role in file.instruments:
            if role not in instruments:
                bench.lose(role, silent.get(role, BenchFault(f"{role}: it failed the check")))
        stack.callback(bench.make_safe)
        bench.make_safe()
        proof = Proof(bench, checked.findings, trying)
        for lost in usable & bench.set_aside.keys():
            proof.fix(lost, bench.set_aside[lost])
        for role in filter(proof.is_driven, file.instruments):
            trying(role)
            proof.prepare(role)
        try_commands(proof)
        for prove_wiring in wiring_proofs:
            prove_wiring(proof)
        compare_instruments(proof)
