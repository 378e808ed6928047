"""From a bench file to a bench that is identified, safe, in calibration and ready."""

import datetime
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from trackproof.bench.bench import LIVE_ROLES, SOURCES, Bench, UnsafeBench
from trackproof.bench.bench_file import MANUAL, BenchFile, InstrumentEntry
from trackproof.bench.calibration import calibration_problem
from trackproof.bench.context import Context
from trackproof.bench.manual import check_manual, make_manual
from trackproof.bench.roles import Identity, Instrument
from trackproof.bench.visa import loader
from trackproof.errors import BenchFault, InputError
from trackproof.evidence import record
from trackproof.inputs.yaml.reader import place_of
from trackproof.workspace import Workspace


@dataclass
class Opened:
    bench: Bench
    instruments: list[record.Instrument]
    deviations: list[str] = field(default_factory=list)


def check_bench_file(file: BenchFile, path: Path, workspace: Workspace) -> None:
    """Raise InputError for whatever can be seen without touching an instrument."""
    for role, entry in file.instruments.items():
        if entry.driver == MANUAL:
            check_manual(role, entry, path)
        else:
            loader.check_entry(role, entry, workspace, path)


def open_bench(
    file: BenchFile,
    path: Path,
    context: Context,
    stack: ExitStack,
    needed: Collection[str],
    uncalibrated: str | None,
    alarm: Callable[[str], None] = lambda reason: None,
) -> Opened:
    """`stack` closes the connections. The bench is safe, or the alarm raised, however this ends.

    Only the `needed` roles can stop the run. Any other that is unfit is set aside.
    """
    instruments, identities, silent = connect(file, context, stack, real=file.simulator is None)
    spare = set(file.instruments).difference(_with_implied(needed, file))
    bench = Bench(file, instruments, context.clock, context.operator, spare, alarm)
    if silent.keys() - spare:
        _refuse_silent(bench, silent, path, alarm)
    for role, fault in silent.items():
        bench.lose(role, fault)
    # A killed run may have left the supply on.
    bench.make_safe()

    entries: dict[str, InstrumentEntry] = {
        role: entry for role, entry in file.instruments.items() if role in instruments
    }
    opened = Opened(bench, [_describe(role, entries[role], identities[role]) for role in entries])
    _refuse_mixed_clock(file, path, opened.instruments)
    bench.real = file.simulator is None and not any(each.virtual for each in opened.instruments)
    if bench.real:
        reason, day = (uncalibrated or "").strip(), context.worked_on or datetime.date.today()
        for role in sorted(spare & entries.keys()):
            if problem := _unfit(role, entries[role], context.workspace, None if reason else day):
                bench.set_aside.setdefault(role, problem)
        entries = {role: entry for role, entry in entries.items() if bench.has(role)}
        _require_accuracy(entries, path, context.workspace)
        opened.deviations += _require_calibration(entries, path, reason, day)
    opened.deviations += bench.notes
    return opened


def _with_implied(needed: Collection[str], file: BenchFile) -> set[str]:
    roles = set(needed)
    if roles & set(SOURCES):
        # Relays latch, so the rig that a source feeds is in doubt unless all its units answer.
        roles |= file.rig.units
    if any(entry.kind == "variac" for role, entry in file.instruments.items() if role in roles):
        roles.add("meter")
    return roles


def connect(
    file: BenchFile, context: Context, stack: ExitStack, *, real: bool
) -> tuple[dict[str, Instrument], dict[str, Identity], dict[str, BenchFault]]:
    """By role: the instruments that answer, who they are, and why the others do not."""
    instruments: dict[str, Instrument] = {}
    identities: dict[str, Identity] = {}
    silent: dict[str, BenchFault] = {}
    for role, entry in file.instruments.items():
        if entry.driver == MANUAL:
            instrument = make_manual(role, entry, context)
        else:
            instrument = loader.make_driver(role, entry, context, real=real)
        stack.callback(instrument.close)
        try:
            identities[role], instruments[role] = instrument.identify(), instrument
        except BenchFault as error:
            silent[role] = error
        except Exception as error:  # the other instruments must still be made safe
            silent[role] = BenchFault(f"{role}: its driver failed with {error!r}")
    return instruments, identities, silent


def _refuse_silent(
    bench: Bench, silent: dict[str, BenchFault], path: Path, alarm: Callable[[str], None]
) -> NoReturn:
    said = "\n  ".join(map(str, silent.values()))
    if live := [role for role in silent if role in LIVE_ROLES]:
        said += f"\n  Not known to be off: {', '.join(live)}. Check by hand."
    bench.not_known_off += [role for role in silent if role in SOURCES]
    try:
        bench.make_safe()
    except UnsafeBench as error:
        raise UnsafeBench(f"{error}\n  {said}\n  No test was run.") from error
    if sources := [role for role in silent if role in SOURCES]:
        alarm(f"Not known to be off: {', '.join(sources)}.")
    raise InputError(
        said,
        file=path,
        place=place_of(path, "instruments", next(iter(silent))),
        cure="No test was run. `trackproof bench check` says what to fix.",
    )


def _unfit(
    role: str, entry: InstrumentEntry, space: Workspace, day: datetime.date | None
) -> str | None:
    """With no `day`, it may be overdue."""
    if names := loader.unconfirmed(role, entry, space):
        return f"its accuracy is unconfirmed ({', '.join(names)})"
    problem = day and calibration_problem(role, entry, day)
    return f"it {problem}" if problem else None


def _describe(role: str, entry: InstrumentEntry, identity: Identity) -> record.Instrument:
    calibration = entry.calibration
    return record.Instrument(
        role=role,
        driver=entry.driver,
        identity=identity.reply,
        model=identity.model,
        # Some models answer 0 for a serial number.
        serial=entry.serial or identity.serial,
        address=entry.address,
        virtual=identity.virtual,
        calibrated=calibration.date if calibration else None,
        calibration_due=calibration.due if calibration else None,
        certificate=calibration.certificate if calibration else "",
    )


def _refuse_mixed_clock(file: BenchFile, path: Path, found: list[record.Instrument]) -> None:
    real = [each.role for each in found if not each.virtual and each.driver != MANUAL]
    if file.simulator and real:
        raise InputError(
            f"a simulator's clock cannot time a real instrument ({', '.join(real)})",
            file=path,
            place=place_of(path, "simulator"),
            cure="Delete the `simulator` line.",
        )


def _require_accuracy(entries: dict[str, InstrumentEntry], path: Path, space: Workspace) -> None:
    doubts = {
        role: names
        for role, entry in entries.items()
        if entry.driver != MANUAL and (names := loader.unconfirmed(role, entry, space))
    }
    if doubts:
        listed = "; ".join(f"{role}: {', '.join(names)}" for role, names in doubts.items())
        raise InputError(
            f"a real run cannot rest on unconfirmed accuracy ({listed})",
            file=path,
            place=place_of(path, "instruments", next(iter(doubts))),
            cure="Under `accuracy`, give each one's figures from the data sheet, or `confirmed`.",
        )


def _require_calibration(
    entries: dict[str, InstrumentEntry], path: Path, reason: str, day: datetime.date
) -> list[str]:
    problems = {
        role: f"{role} {problem}"
        for role, entry in entries.items()
        if (problem := calibration_problem(role, entry, day))
    }
    listed = "; ".join(problems.values())
    if problems and not reason:
        raise InputError(
            listed,
            file=path,
            place=place_of(path, "instruments", next(iter(problems))),
            cure='Record its `calibration`, or run with --uncalibrated "the reason".',
        )
    return [f"Run out of calibration: {listed}. Reason given: {reason}"] if problems else []
