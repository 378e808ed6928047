"""results.json, format 1: the one record from which every output is made."""

import datetime
from pathlib import Path
from typing import Literal

from pydantic import Field, ValidationError

from trackproof.errors import InputError
from trackproof.evidence.chart import Chart
from trackproof.evidence.manifest import Manifest, Stored
from trackproof.evidence.terms import Applied, Force, Interpretation, Method, Variation
from trackproof.measure.decision import Decision, Rule
from trackproof.measure.uncertainty import Bound

RESULTS = "results.json"

Verdict = Literal["pass", "fail", "inconclusive", "error", "not-tested", "not-applicable"]
RunVerdict = Literal["compliant", "non-compliant", "incomplete"]
Outcome = Literal["finished", "error", "not-tested", "not-applicable", "interrupted"]
Condition = bool | int | float | str | None


class Exact(Stored):
    """A calculated result and its limits as fractions, such as `324/5`. These are judged."""

    value: str
    lower: str | None = None
    upper: str | None = None


class Inspection(Stored):
    inspector: str
    date: datetime.date
    remark: str = ""
    evidence: list[str] = Field(default_factory=list)
    outside_laboratory: str | None = None


class Typed(Stored):
    """What a reading rests on, where that is the operator's answers and no instrument or file."""

    number: int
    """Counts the run's typed readings, and names this one to `trackproof correct`."""
    answers: dict[int, str]
    """The last few, as typed, by their number in the sitting."""
    numbers: bool = False
    """At least one of them is a number."""
    direct: bool = False
    """The reading's samples are those very numbers."""
    steers: bool = False
    """The plan looks at its verdict, and may have left steps out because of it."""
    tolerances: dict[str, tuple[float, float]] = Field(default_factory=dict)
    """The budget's sources that are a known fraction of the reading plus a fixed amount."""


class Measurement(Stored):
    """A reading, an observed state, a person's finding or a calculation.

    A state or a finding has `observed`; if it also has `expected`, its value is 1 when the two
    agree and 0 when they do not, against a lower limit of 1.
    """

    name: str
    value: float | None
    """None where there is a `problem` and no number."""
    unit: str = ""
    uncertainty: float | None = None
    """Expanded, at 95 %."""
    lower: float | None = None
    upper: float | None = None
    verdict: Decision | None = None
    """None where nothing was judged."""
    conditions: dict[str, Condition] = Field(default_factory=dict)
    test: str = ""
    at_s: float = 0.0
    """Bench time since the run began."""
    instrument: str | None = None
    """A role in the record's `instruments`, or `rig`."""
    entered_by_hand: bool = False
    exclusive: bool = False
    """A value on a limit is outside it."""
    bound: Bound | None = None
    """The truth is only known to be at least, or at most, the value."""
    clipped: bool = False
    problem: str | None = None
    """Why it could not be judged."""
    missing: bool = False
    """The problem is an absent input, and not a fault of the bench."""
    samples: list[float] = Field(default_factory=list)
    """The repeats, where there was more than one."""
    budget: dict[str, float] = Field(default_factory=dict)
    """Standard uncertainties, by source."""
    coverage_factor: float | None = None
    conformance: float | None = None
    """The probability that the true value is within the limits."""
    observed: str | None = None
    expected: str | None = None
    inspection: Inspection | None = None
    exact: Exact | None = None
    working: str | None = None
    claimed: float | None = None
    """The supplier's own figure."""
    trace: str | None = None
    """The evidence file of the waveform that it was read from."""
    typed: Typed | None = None
    """Only a reading that has this can be corrected."""
    corrected: bool = False
    """The record's `corrections` has what stood here before."""


class Attempt(Stored):
    """One go at one test."""

    test: str
    procedure: str = ""
    """The test's docstring."""
    outcome: Outcome
    reason: str | None = None
    started: datetime.datetime | None = None
    bench_time_s: float = 0.0


class EarlierAttempt(Attempt):
    measurements: list[Measurement] = Field(default_factory=list)


class Requirement(Stored):
    id: str
    clause: str
    title: str
    force: Force
    methods: list[Method]
    checks: str
    verdict: Verdict = "not-tested"
    reason: str | None = None
    """Why the verdict is not `pass`."""
    excluded: str | None = None
    """Why the enquiry or the equipment makes it not applicable."""
    tests: list[Attempt] = Field(default_factory=list)
    """The last attempt at every test that the plan has for it, whether or not it was run."""
    measurements: list[Measurement] = Field(default_factory=list)
    earlier_attempts: list[EarlierAttempt] = Field(default_factory=list)
    charts: list[Chart] = Field(default_factory=list)

    @property
    def every_reading(self) -> list[Measurement]:
        """Those of the last attempts, then those of the earlier ones."""
        return self.measurements + [
            each for go in self.earlier_attempts for each in go.measurements
        ]


class Instrument(Stored):
    role: str
    driver: str
    identity: str = ""
    """The instrument's own reply, whole."""
    model: str = ""
    serial: str = ""
    address: str | None = None
    virtual: bool = False
    calibrated: datetime.date | None = None
    calibration_due: datetime.date | None = None
    certificate: str = ""
    used: bool = True
    """False if it was only identified and made safe, and no test had the use of it."""


class Item(Stored):
    """What was tested: equipment, or a design table."""

    kind: str
    supplier: str = ""
    model: str = ""
    serial: str = ""
    description: str = ""
    configuration: dict[str, str] = Field(default_factory=dict)
    declared: dict[str, str] = Field(default_factory=dict)
    received: datetime.date | None = None
    condition: str = ""


class Standard(Stored):
    name: str
    title: str
    revision: str
    notices: list[str] = Field(default_factory=list)


class Purchase(Stored):
    """The enquiry, in brief. The file itself is among the inputs."""

    reference: str = ""
    title: str = ""
    customer: str = ""
    scope: dict[str, str] = Field(default_factory=dict)
    """Stage, rails, traction and so on, in words."""
    applied: Applied | None = None
    """The same as data, with every figure and limit. Release 0.1.0 did not store it."""


class Correction(Stored):
    """A slip in a typed reading, or a finding that was changed. `before` is no longer judged."""

    requirement: str
    before: Measurement
    after: Measurement | None = None
    """None where it was only withdrawn."""
    repeat: bool = False
    """The test had to be run again, since it may have acted on the slip."""
    person: str
    reason: str
    made: datetime.datetime

    @property
    def changes_verdict(self) -> bool:
        return self.before.verdict != (self.after.verdict if self.after else None)


class Photograph(Stored):
    file: str
    """An evidence file, as the camera saved it."""
    caption: str
    added: datetime.datetime


class Record(Manifest):
    kind: Literal["run"] = "run"
    verdict: RunVerdict = "incomplete"
    plan: str
    title: str
    standard: Standard
    whole_standard: bool = False
    """The plan answers every requirement of the standard, as a type approval must."""
    item: Item
    enquiry: Purchase = Field(default_factory=Purchase)
    decision_rule: Rule = "non-binary"
    started: datetime.datetime
    finished: datetime.datetime | None = None
    worked_on: datetime.date | None = None
    """The day of the work, where its results were written down and entered later."""
    worked_by: str = ""
    interrupted: bool = False
    bench_time_s: float = 0.0
    """On the bench's clock, which on the virtual bench jumps."""
    bench: str | None = None
    ambient: str = ""
    instruments: list[Instrument] = Field(default_factory=list)
    variations: list[Variation] = Field(default_factory=list)
    interpretations: list[Interpretation] = Field(default_factory=list)
    deviations: list[str] = Field(default_factory=list)
    """Departures from the method: an overridden calibration, a resumed run, a part run."""
    conditions_of_use: list[str] = Field(default_factory=list)
    """What the passes rest on, and so what must hold in service."""
    corrections: list[Correction] = Field(default_factory=list)
    photographs: list[Photograph] = Field(default_factory=list)
    inputs: dict[str, str] = Field(default_factory=dict)
    """The evidence file that is the copy of each input: `equipment`, `bench`, `enquiry`."""
    sources: dict[str, str] = Field(default_factory=dict)
    """The SHA-256 of each plan and driver file."""
    requirements: list[Requirement] = Field(default_factory=list)


def read_record(folder: Path) -> Record:
    path = folder / RESULTS
    try:
        return Record.model_validate_json(path.read_bytes())
    except OSError as error:
        cure = "Give the folder that `--out` named. If the run was cut short, use `--resume`."
        raise InputError(f"cannot be read: {error.strerror}", file=path, cure=cure) from error
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            f"is not a record that this version can read: {first['msg']}",
            file=path,
            place=".".join(map(str, first["loc"])),
            cure="Restore it from the archive, or upgrade trackproof if a later one wrote it.",
        ) from error
