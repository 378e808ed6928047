"""evaluation.json, format 1: the one record from which the paper and the workbook are made."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field, PlainSerializer

from trackproof.evidence.manifest import Manifest, Stored
from trackproof.evidence.record import Purchase, Standard
from trackproof.evidence.terms import Force, Variation
from trackproof.measure.decision import Rule
from trackproof.subjects.track_circuit.enquiry import Rails

EVALUATION = "evaluation.json"
WORKBOOK = "evaluation.xlsx"

# Up to 15 figures, the JSON number has exactly the decimal's digits.
Amount = Annotated[Decimal, PlainSerializer(float, when_used="json")]
Standing = Literal[
    "proven", "supplied", "claimed", "departure", "conceded", "open", "failed", "not-applicable"
]
Status = Literal["eligible", "conditional", "awaiting-clarification", "ineligible"]
Criterion = Literal["price", "margins", "preferences"]
SinceIssue = Literal["same", "changed", "not-fixed"]


class Terms(Stored):
    """How offers are compared, as the tender file fixed it."""

    currency: str
    rates: dict[str, Amount]
    spares_percent: Amount
    life_years: int
    energy_price_per_kwh: Amount
    discount_percent: Amount
    weights: dict[Criterion, Amount]
    full_margin_percent: Amount
    claim_percent: Amount
    tax: str = ""
    """Prices are without it. Empty, as is `delivery`, in an evaluation of release 0.1.0."""
    delivery: str = ""


class Asked(Stored):
    id: str
    clause: str
    title: str
    force: Force


class Section(Stored):
    name: str
    length_m: Amount
    rails: Rails
    traction: str


class Clause(Stored):
    """Where one offer stands on one requirement."""

    standing: Standing
    answer: str = ""
    """As the supplier typed it."""
    note: str = ""


class Comment(Stored):
    """What a supplier wrote beside an answer, whole."""

    key: str
    """The requirement's ID, or `ID/item`."""
    text: str
    where: str


class Override(Stored):
    """Something that was not evaluated as the supplier's statement has it."""

    subject: str
    offered: str
    """Empty if the statement does not give it."""
    where: str
    evaluated: str
    source: str
    replaced: bool = False
    """A later reply took its place."""
    conversion: bool = False
    """It is the supplier's own price, brought to the tender's basis."""


class DatedReply(Stored):
    date: datetime.date
    text: str
    source: str = ""
    file: str = ""


class CitedRun(Stored):
    label: str
    """What the evaluation's sentences call it."""
    run_id: str
    plan: str
    serial: str
    tested: datetime.date
    verdict: str
    simulated: bool
    signers: list[str] = Field(default_factory=list)
    report_sha256: str | None = None
    """None for a run that an example made for itself."""
    deviations: list[str] = Field(default_factory=list)


class Quantity(Stored):
    """The sets of one kind that an offer needs, and what they cost."""

    rails: Rails
    declared_reach_m: Amount | None
    reach_m: Amount
    reach_proven: bool
    sets: int
    spares: int
    quoted_sets: int | None
    unit_price: Amount | None
    """In the offer's currency."""


class Price(Stored):
    """In the tender's currency. Each part is rounded once, to the cent."""

    sets: Amount
    spares: Amount
    other: Amount
    energy: Amount
    maintenance: Amount = Decimal(0)

    @property
    def total(self) -> Decimal:
        return self.sets + self.spares + self.other + self.energy + self.maintenance


class Margin(Stored):
    name: str
    limit: str
    unit: str
    value: float | None = None
    """The worst reading, or None where the limit was not proven by test."""
    uncertainty: float | None = None
    percent: float | None = None
    """What is in hand after the uncertainty, as a share of the limit."""


class Assessment(Stored):
    """One offer."""

    supplier: str
    model: str
    name: str
    """The supplier, with the model if it made more than one offer."""
    eligible: bool
    status: Status
    reasons: list[str]
    """Why it is not eligible; or else the conditions, concessions and departures it carries."""
    total_price: Amount | None
    """Whole-of-life. None while a price is missing."""
    rank: int | None = None
    tied: bool = False
    score: Amount | None = None
    scores: dict[Criterion, Amount] = Field(default_factory=dict)
    new_to_principal: bool
    conditions: list[str]
    concessions: list[str]
    departures: list[str]
    contradictions: list[str]
    clarifications: list[str]
    allocation_faults: list[str]
    clauses: dict[str, Clause]
    runs: list[CitedRun]
    currency: str
    quantities: list[Quantity]
    sets_by_section: list[int]
    power_w: Amount
    power_measured: bool
    price: Price | None
    margins: list[Margin]
    comments: list[Comment] = Field(default_factory=list)
    changes: list[str] = Field(default_factory=list)
    """The names of the changes to the returnable that are among its clarifications."""
    overrides: list[Override] = Field(default_factory=list)
    replies: list[DatedReply] = Field(default_factory=list)
    entries: dict[str, str] = Field(default_factory=dict)
    """The Offer sheet as the supplier wrote it, by label."""
    basis_stated: bool = False
    """That sheet told the supplier the tax and delivery basis."""
    commercial: dict[str, str] = Field(default_factory=dict)
    """Validity, lead time and warranty as evaluated, by label."""
    yearly_maintenance: Amount | None = None
    """For one set, in the tender's currency."""
    maintenance_assumed: bool = False
    since_issue: dict[str, SinceIssue] | None = None
    """By each part whose fingerprint its returnable carries. None in release 0.1.0."""

    @property
    def replacements(self) -> list[Override]:
        """The overrides in force that replace something, and do not merely fill a blank."""
        changed = (each for each in self.overrides if each.offered not in ("", each.evaluated))
        return [each for each in changed if not (each.replaced or each.conversion)]

    def comments_on_shalls(self, asked: Sequence[Asked]) -> list[Comment]:
        gates = {each.id for each in asked if each.force == "shall"}
        return [each for each in self.comments if each.key.partition("/")[0] in gates]


class Shift(Stored):
    """The nearest weight, one way, past which the winner changes."""

    to_percent: float
    winner: str


class Sensitivity(Stored):
    criterion: Criterion
    percent: float
    lower: Shift | None = None
    higher: Shift | None = None


class Evaluation(Manifest):
    kind: Literal["tender"] = "tender"
    title: str
    reference: str
    example: bool
    verdict: Literal["recommended", "tied", "none-eligible"]
    recommended: list[str]
    """The name of each offer that ranks first."""
    notices: list[str]
    """What the committee should know before it accepts the recommendation."""
    standard: Standard
    enquiry: Purchase
    decision_rule: Rule
    variations: list[Variation]
    terms: Terms
    requirements: list[Asked]
    sections: list[Section]
    offers: list[Assessment]
    """By rank, then by name."""
    sensitivity: list[Sensitivity]
