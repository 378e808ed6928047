"""evaluation.json, format 1: the one record from which the paper and the workbook are made."""

import datetime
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
