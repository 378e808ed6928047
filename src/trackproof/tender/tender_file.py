"""The tender file: an enquiry, its track plan, the terms of comparison and the offers."""

import datetime
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from trackproof.inputs.yaml.model import InputFile, InputModel

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
Percent = Annotated[Decimal, Field(ge=0, le=100)]
Metres = Annotated[Decimal, Field(ge=1, le=100_000)]
Rate = Annotated[Decimal, Field(gt=0, le=1000)]
Count = Annotated[int, Field(ge=0)]
MOST_OFFERS = 50
TAX = "GST"
DELIVERY = "delivered to the Principal's store, with freight, duty and insurance paid"


class Prices(InputModel):
    """In the offer's currency, written like 12400, $12,400.00 or 13,640 inc GST."""

    single: str | None = None
    """One complete single rail set."""
    double: str | None = None
    """One complete double rail set."""
    other: str | None = None
    """Everything that is paid once: test equipment, training, delivery."""
    maintenance: str | None = None
    """For one set, for one year."""


class Reach(InputModel):
    """The longest circuit that one set is offered for. Left out, the standard's."""

    single: Metres | None = None
    double: Metres | None = None


class Sets(InputModel):
    """The quantities that the supplier quoted, without spares."""

    single: Count | None = None
    double: Count | None = None


class Departure(InputModel):
    requirement: str | None = None
    """Its ID. Left out, the evaluator has found that it touches no requirement."""
    text: Words


class Simulation(InputModel):
    """A run made on the virtual bench when the tender is evaluated. Only for an example."""

    equipment: str
    only: list[str] = Field(min_length=1)
    """The IDs of the requirements to test."""


class Particulars(InputModel):
    """Each takes the place of the same thing in the supplier's workbook. The paper shows both."""

    answers: dict[str, str | None] = {}
    """By requirement ID."""
    prices: Prices = Prices()
    reach_m: Reach = Reach()
    sets: Sets = Sets()
    power_w: Annotated[Decimal, Field(gt=0, le=100_000)] | None = None
    """The most that the supplier says a transmitter draws."""
    mounted_at_track_level: bool | None = None
    validity: Words | None = None
    """Shown and not scored, like the lead time and the warranty."""
    lead_time: Words | None = None
    warranty: Words | None = None


class Reply(Particulars):
    """A supplier's reply to clarifications, with whatever it changes in the offer."""

    date: datetime.date
    text: Words
    """What it says."""
    source: Name | None = None
    """Such as the letter's own number."""
    file: str | None = None
    """The reply itself, to be kept with the evaluation."""
    settles: list[str] = []
    """The changes that it closes or the departures that it withdraws, like `Offer row 15`."""


class Offer(Particulars):
    """One supplier's offer of one model."""

    supplier: Name
    model: Name
    maker: Name | None = None
    """The supplier that the test reports name, if it is another firm."""
    configuration: dict[str, str] = {}
    """Part numbers and modification states, which every test run must share."""
    new_to_principal: bool = True
    statement: str | None = None
    """The returned workbook; a CSV file of `requirement` and `response`; or a YAML file."""
    replies: list[Reply] = Field(default=[], max_length=100)
    documents: dict[str, str] = {}
    """The file for each item due with the offer. `all` names one that holds the rest."""
    departures: list[Departure] = []
    currency: str | None = None
    allocation: str | None = None
    """A table of the proposed circuits: section, from_m, to_m."""
    runs: list[str] = []
    """Signed run folders or packs, or their numbers in the archive."""
    simulate: Simulation | None = None
    concessions: dict[str, Words] = {}
    """The evaluator's reason for accepting each requirement that is not met, by ID."""


class Weights(InputModel):
    """Each counts as its share of the three together."""

    price: Percent
    margins: Percent
    preferences: Percent

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not self.price + self.margins + self.preferences:
            raise ValueError("every weight is zero\nGive at least one a value above zero.")
        return self


class TenderFile(InputFile):
    """Paths are relative to this file."""

    reference: str = ""
    title: str = ""
    example: bool = False
    """Allows simulated runs, and marks every page."""
    standard: str = "sps20"
    enquiry: str
    """A file, or the name of one in fixtures/enquiries."""
    track_plan: str
    """A table of sections: section, length_m, rails, traction."""
    currency: str = "AUD"
    rates: dict[str, Rate] = {}
    """What one unit of each other currency is worth in `currency`."""
    tax: Name = TAX
    """Its name. Prices are compared without it."""
    tax_percent: Percent | None = None
    """Its rate, for a price that includes it. Left out, 10 for GST in AUD."""
    delivery: Words = DELIVERY
    """What prices must cover, to follow the words "for goods"."""
    spares_percent: Percent
    """Of each kind of set, rounded up."""
    life_years: int = Field(ge=1, le=100)
    energy_price_per_kwh: Decimal = Field(ge=0, le=1000)
    discount_percent: Percent = Decimal(0)
    """A year, applied to the cost of energy and maintenance."""
    weights: Weights
    margins: list[str] = Field(
        default=["drop shunt", "high pulse peak", "release time", "transmitter power"], min_length=1
    )
    """The catalogue's limits whose measured margins are scored."""
    full_margin_percent: Decimal = Field(default=Decimal(50), gt=0, le=1000)
    """The margin, as a share of its limit, that earns full marks."""
    claim_percent: Percent = Decimal(50)
    """What a preference earns when it is claimed and not proven."""
    offers: list[Offer] = Field(default=[], max_length=MOST_OFFERS)


class StatementFile(InputFile):
    """A supplier's compliance statement, as YAML."""

    answers: dict[str, str | None]
    """Complies, Does not comply, Partly complies or Not applicable, by requirement ID."""
