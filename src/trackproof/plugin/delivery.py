"""A delivery: the same plan on each of a list of units, with a folder for each."""

from dataclasses import dataclass, replace
from pathlib import Path

from trackproof import issuing
from trackproof.errors import Exit, InputError
from trackproof.evidence.journal import JOURNAL
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, Record, read_record
from trackproof.evidence.run_folder import evidence_name
from trackproof.plugin import resume
from trackproof.plugin.launch import run_plan
from trackproof.plugin.progress.display import Display
from trackproof.plugin.setting_out.options import Options
from trackproof.plugin.setting_out.run_inputs import RunInputs, read_inputs
from trackproof.safe_text import quoted
from trackproof.workspace import Workspace

SERIAL = "{serial}"
"""In the name of an answers file or a photograph, this stands for each unit's serial number."""


@dataclass(frozen=True)
class Unit:
    serial: str
    folder: Path

    @property
    def record(self) -> Record | None:
        return read_record(self.folder) if (self.folder / RESULTS).is_file() else None

    @property
    def is_done(self) -> bool:
        """Nothing is left that `--resume` could add."""
        if (record := self.record) is None:
            return False
        tests = {test.test for each in record.requirements for test in each.tests}
        whole = not record.interrupted and tests <= resume.finished_tests(record)
        return whole or issuing.is_signed(self.folder)


def units_of(serials: list[str], out: Path) -> list[Unit]:
    units: dict[str, Unit] = {}
    for serial in serials:
        name = evidence_name("", serial.replace(".", "-")).lstrip("/")
        if other := units.get(name.casefold()):
            both = f"{quoted(other.serial)} and {quoted(serial)} would share the folder {name}"
            problem = f"{quoted(serial)} is listed twice" if other.serial == serial else both
            raise InputError(problem, file="--serials", cure="Take one out of the list.")
        units[name.casefold()] = Unit(serial, out / name)
    return list(units.values())


def run_delivery(plan: Path, options: Options, workspace: Workspace, serials: list[str]) -> Exit:
    """A unit that fails does not stop it. An interruption or a mistake in the set-up does."""
    if options.serial is not None:
        raise InputError("--serial and --serials were both given", cure="Give one of them.")
    if options.dry_run or options.out is None:
        print(f"A delivery of {len(serials)}. For each unit:")
        first = _for_unit(options, serials[0], options.out)
        return run_plan(read_inputs(plan, first, workspace))
    units = units_of(serials, options.out)
    # Every unit's inputs are checked before the first is tested.
    waiting = [
        (unit, _inputs(plan, options, workspace, unit)) for unit in units if _waits(unit, options)
    ]
    wanted = waiting and not options.no_report
    signer = issuing.load_signer(options.identity, workspace) if wanted else None
    display, stopped = Display(with_progress=False), None
    for unit, inputs in waiting:
        display.show("", f"Unit {units.index(unit) + 1} of {len(units)}: {unit.serial}")
        inputs.in_delivery, inputs.signer = True, signer
        before = unit.record
        status = run_plan(inputs)
        record = unit.record
        if status == Exit.BAD_INPUT or record is None or record == before or record.interrupted:
            stopped = Exit.BAD_INPUT if status == Exit.BAD_INPUT else Exit.INCOMPLETE
            break
    return _summarise(units, display, stopped, wants_reports=not options.no_report)


def _waits(unit: Unit, options: Options) -> bool:
    if not (options.resume and (unit.folder / JOURNAL).is_file()):
        resume.require_empty(unit.folder)
        return True
    if (record := unit.record) and record.item.serial != unit.serial:
        problem = f"holds the run of {quoted(record.item.serial)}, not of {quoted(unit.serial)}"
        raise InputError(problem, file=unit.folder, cure="Name another folder with --out.")
    return not unit.is_done or not (options.no_report or (unit.folder / REPORT).exists())


def _inputs(plan: Path, options: Options, workspace: Workspace, unit: Unit) -> RunInputs:
    own = _for_unit(options, unit.serial, unit.folder)
    return read_inputs(plan, replace(own, resume=(unit.folder / JOURNAL).is_file()), workspace)


def _for_unit(options: Options, serial: str, out: Path | None) -> Options:
    return replace(
        options,
        serial=serial,
        out=out,
        answers=options.answers and options.answers.replace(SERIAL, serial),
        photo=[each.replace(SERIAL, serial) for each in options.photo],
    )


def _summarise(
    units: list[Unit], display: Display, stopped: Exit | None, wants_reports: bool
) -> Exit:
    rows, verdicts = [], set()
    for unit in units:
        record = unit.record
        verdict = record.verdict if record else "not tested"
        report = "draft" if (unit.folder / REPORT).exists() else "none"
        report = "signed" if issuing.is_signed(unit.folder) else report
        verdicts.add("incomplete" if wants_reports and report == "none" else verdict)
        verdicts.add(verdict)
        simulated = " (SIMULATED)" if record and record.simulated else ""
        rows.append((unit.serial, verdict + simulated, report, str(unit.folder)))
    display.delivery(rows)
    if stopped or not all(unit.is_done for unit in units):
        display.show("To carry on, repeat the command with --resume.")
    if stopped == Exit.BAD_INPUT:
        return stopped
    if "non-compliant" in verdicts:
        return Exit.FAILED
    return Exit.FINE if verdicts == {"compliant"} and not stopped else Exit.INCOMPLETE
