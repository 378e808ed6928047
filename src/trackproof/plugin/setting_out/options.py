"""What a run is asked to do. `trackproof run` and pytest take the same options."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

HELP = {
    "equipment": "The equipment file: a path, or a name in fixtures/equipment.",
    "bench": "The bench file: a path, or a name in fixtures/benches such as `virtual`.",
    "out": "A new folder for the record and the report.",
    "enquiry": "The enquiry file, if not the plan's default.",
    "design": "The designer's table, CSV or XLSX, for sds02 and sds09.",
    "braking": "Your table of braking distances, for sds02 and sds09.",
    "answers": "A file of the operator's answers, for an unattended run.",
    "sheet": "A filled results sheet from `trackproof sheet`, to be judged in place of a live run.",
    "only": "Run only these requirements: ID,ID. The others are recorded as not tested.",
    "serial": "The unit's serial number, in place of the equipment file's.",
    "photo": "A photograph for the report: FILE, or FILE=caption. May be given several times.",
    "identity": "The tester's PKCS#12 file or PKCS#11 URI, to sign the report with.",
    "uncalibrated": "Run although a calibration is overdue or missing. The report prints why.",
    "resume": "Carry on the run in --out, keeping every finished test.",
    "no_report": "Write the record but no PDF.",
    "dry_run": "List the steps, what will not be tested, and the time. Touch nothing.",
}


@dataclass(frozen=True)
class Options:
    equipment: str | None = None
    bench: str | None = None
    out: Path | None = None
    enquiry: str | None = None
    design: str | None = None
    braking: str | None = None
    answers: str | None = None
    sheet: str | None = None
    only: str | None = None
    serial: str | None = None
    photo: Sequence[str] = ()
    identity: str | None = None
    uncalibrated: str | None = None
    resume: bool = False
    no_report: bool = False
    dry_run: bool = False
    events: bool = False
    """Started by `trackproof web`, which follows its events and signs the report itself."""


SWITCHES = frozenset(field.name for field in fields(Options) if field.default is False)
