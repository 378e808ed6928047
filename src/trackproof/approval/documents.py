"""certificate.json and batch.json, format 1."""

import datetime
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import Field, ValidationError

from trackproof.errors import InputError
from trackproof.evidence.manifest import Manifest, Stored
from trackproof.evidence.record import Condition, Item, Measurement, Purchase, RunVerdict, Standard
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.evidence.terms import Variation
from trackproof.measure.decision import Rule

M = TypeVar("M", bound=Manifest)


class Citation(Stored):
    """One signed document, beyond doubt."""

    run_id: str
    revision: int
    report_sha256: str
    tester: str
    approver: str | None = None


class Certificate(Manifest):
    """An approval, or the notice that withdraws one. Neither changes once it is signed."""

    kind: Literal["certificate"] = "certificate"
    title: str
    verdict: Literal["type-approved", "withdrawn"]
    item: Item
    standard: Standard
    enquiry: Purchase
    decision_rule: Rule
    report: Citation
    tested: datetime.date
    conditions: list[str] = Field(default_factory=list)
    conditions_of_use: list[str] = Field(default_factory=list)
    """What the type test's passes rest on."""
    trials_answered: dict[str, str] = Field(default_factory=dict)
    """Each field trial that the type had failed, by its number, and why it no longer applies."""
    concessions: list[Variation] = Field(default_factory=list)
    deviations: list[str] = Field(default_factory=list)
    not_covered: dict[str, str] = Field(default_factory=dict)
    """Each requirement that did not apply or, being no `shall`, did not pass; and why."""
    ends: Citation | None = None
    """The certificate that this one withdraws or supersedes."""
    reason: str = ""

    @property
    def trial_remarks(self) -> list[str]:
        return [
            f"This type failed field trial {number}. It is approved nonetheless, because: {why}"
            for number, why in self.trials_answered.items()
        ]


class Comparison(Stored):
    """One unit's reading of one figure."""

    run_id: str
    reading: Measurement
    difference: float
    allowed: float
    drifted: bool


class Figure(Stored):
    """A quantity that the type test and the acceptance tests both read, in the same conditions."""

    name: str
    conditions: dict[str, Condition]
    approved: Measurement
    units: list[Comparison]
    """In the order of testing."""
    trend: Literal["rising", "falling"] | None = None


class Unit(Stored):
    serial: str
    report: Citation
    tested: datetime.date
    verdict: RunVerdict
    simulated: bool
    flags: list[str] = Field(default_factory=list)


class Batch(Manifest):
    kind: Literal["batch"] = "batch"
    title: str = "Batch summary"
    verdict: Literal["consistent", "flagged"]
    item: Item
    """The approved type."""
    report: Citation
    certificate: Citation | None = None
    standing: str = ""
    """What the archive said of the certificate."""
    tolerance_percent: float
    rule: str
    units: list[Unit]
    figures: list[Figure]
    not_compared: list[str] = Field(default_factory=list)
    flags: list[str] = Field(default_factory=list)
    """Those of the batch as a whole."""


def parse(model: type[M], content: bytes, source: object) -> M:
    try:
        return model.model_validate_json(content)
    except ValidationError as error:
        raise InputError(
            "is damaged, or was written by a later trackproof",
            file=str(source),
            cure="Restore it from the archive, or upgrade trackproof.",
        ) from error


def is_withdrawal(folder: Path) -> bool:
    """A notice of withdrawal awaits no approver."""
    path = folder / MANIFESTS["certificate"]
    return path.is_file() and parse(Certificate, path.read_bytes(), path).verdict == "withdrawn"
