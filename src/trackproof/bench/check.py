"""Tries each instrument of a bench, changing no setting, and says what to fix."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from trackproof.bench.bench_file import MANUAL, BenchFile, InstrumentEntry, Wire
from trackproof.bench.calibration import calibration_problem
from trackproof.bench.context import Context
from trackproof.bench.manual import check_manual
from trackproof.bench.roles import ROLES, Accessory, Identity, Switch
from trackproof.bench.visa import loader
from trackproof.errors import BenchFault, InputError

_BROKEN_WIRE = (
    "A broken wire would read as a closed contact. It is safer to wire each contact to ground, "
    "and to give the option `closed_reads: 0`."
)


@dataclass
class Finding:
    part: str
    """A role, or `rig`."""
    found: str = ""
    identity: Identity | None = None
    usable: bool = False
    """It is the instrument that the bench file names, and it answers."""
    fixes: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)
    """What a proof tried, and found sound."""
    notes: list[str] = field(default_factory=list)
    """Worth knowing, but no bar to a run."""


@dataclass(frozen=True)
class Checked:
    findings: list[Finding]
    simulated: bool
    absent: list[str]
    stopped: str = ""
    """Why a proof was cut short."""
    has_track: bool = True

    @property
    def fixes(self) -> int:
        return sum(len(finding.fixes) for finding in self.findings)


def check_bench(
    bench: BenchFile,
    path: Path,
    context: Context,
    today: datetime.date,
    trying: Callable[[str], None],
    wiring_checks: Iterable[Callable[[BenchFile, Path, bool], None]] = (),
) -> Checked:
    entries = {str(role): each for role, each in bench.instruments.items()}
    findings = []
    for role, entry in entries.items():
        trying(role)
        findings.append(_try(role, entry, bench, path, context))
    simulated = bool(bench.simulator) or any(f.identity and f.identity.virtual for f in findings)
    if not simulated:
        for finding in findings:
            finding.fixes += _paperwork(finding.part, entries[finding.part], context, today)
    rig = Finding("rig", _describe_rig(bench))
    for check_wiring in wiring_checks:
        with _noting(rig):
            check_wiring(bench, path, not simulated)
    absent = [role for role in ROLES if role not in entries and _is_missed(role, bench)]
    return Checked([*findings, rig], simulated, absent, has_track=_describe_rig(bench) != "none")


def _is_missed(role: str, bench: BenchFile) -> bool:
    """A rig has no use for a hand-worked track's accessories, nor that for switch units."""
    return not role.startswith("switch") if bench.track else ROLES[role] is not Accessory


def _describe_rig(bench: BenchFile) -> str:
    if bench.track:
        return "none: the track is worked by hand"
    if bench.rig.contactors:
        return f"{len(bench.rig.contactors)} contactors listed"
    return "by hand" if bench.rig.others == MANUAL else "none"


@contextmanager
def _noting(finding: Finding) -> Iterator[None]:
    try:
        yield
    except BenchFault as fault:
        finding.fixes.append(str(fault).removeprefix(finding.part).lstrip(":, "))
    except InputError as error:
        place = f"{error.place}: " if error.place else ""
        problem = error.problem.removeprefix(f"{finding.part}: ")
        finding.fixes.append(f"{place}{problem}. {error.cure or ''}".rstrip())


def _try(
    role: str, entry: InstrumentEntry, bench: BenchFile, path: Path, context: Context
) -> Finding:
    finding = Finding(role)
    with _noting(finding):
        if entry.driver == MANUAL:
            finding.found = f"by hand: {entry.model}" if entry.model else "by hand"
            check_manual(role, entry, path)
            finding.usable = True
            return finding
        with closing(loader.make_driver(role, entry, context, real=False)) as instrument:
            finding.identity = instrument.identify()
            finding.found = finding.identity.reply
            if bench.simulator and not finding.identity.virtual:
                finding.fixes.append("it is a real instrument, so delete the `simulator` line.")
            finding.usable = not finding.fixes
            if isinstance(instrument, Switch):
                instrument.closed([w.channel for w in _wires(bench.rig.contactors, role)])
                for channel in {w.channel for w in _wires(bench.rig.contacts, role)}:
                    instrument.read_inputs(channel)
                if _wires(bench.rig.contacts, role) and not loader.closed_reads_low(entry):
                    finding.notes.append(_BROKEN_WIRE)
    return finding


def _wires(wiring: dict[str, str], unit: str) -> list[Wire]:
    wires = (Wire.parse(text) for text in wiring.values() if text != MANUAL)
    return [wire for wire in wires if wire.unit == unit]


def _paperwork(
    role: str, entry: InstrumentEntry, context: Context, today: datetime.date
) -> Iterator[str]:
    if problem := calibration_problem(role, entry, today):
        yield f"it {problem}. Give its certificate's `date` and `due` under `calibration`."
    try:
        names = loader.unconfirmed(role, entry, context.workspace)
    except InputError:
        return  # there is no such driver, which has been said
    for name in names:
        figure = loader.driver_class(entry.driver, context.workspace).accuracy[name]
        yield (
            f"the accuracy `{name}` is unconfirmed: ±({figure}). Compare it with the data sheet, "
            f"then under `accuracy` write `{name}: confirmed` or the true figures."
        )
