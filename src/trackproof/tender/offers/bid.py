"""One offer as it has been read, ready to be assessed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from trackproof.reporting.text import day
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.inputs import Key
from trackproof.tender.offers.allocation import Circuit
from trackproof.tender.offers.changes import Change
from trackproof.tender.offers.statement import Statement
from trackproof.tender.record import Override, SinceIssue
from trackproof.tender.tender_file import Departure, Offer, Particulars, Reply

UNDATED = "the tender file, with no dated reply"


@dataclass(frozen=True)
class Source:
    """A place in the tender file that may state something in place of the supplier's workbook."""

    name: str
    stated: Particulars
    keys: tuple[Key, ...]


@dataclass
class Bid:
    file: Offer
    keys: tuple[Key, ...]
    """Its place in the tender file."""
    name: str
    folder: str = field(init=False)
    """Where its files are kept in the evaluation."""
    spec: Specification = field(init=False)
    currency: str = field(init=False)
    statement: Statement = field(default_factory=Statement)
    entries: dict[str, str] = field(default_factory=dict)
    """What the supplier wrote on the Offer sheet, by label."""
    basis_stated: bool = False
    """Its workbook is of an edition that states the tax and delivery basis."""
    prices: dict[str, Decimal] = field(default_factory=dict)
    """Without tax, in the offer's currency."""
    assumed_maintenance: Decimal | None = None
    """For an offer that states none: the highest of the others, in the tender's currency."""
    commercial: dict[str, str] = field(default_factory=dict)
    """Its validity, lead time and warranty, by label."""
    left_blank: list[str] = field(default_factory=list)
    """The labels of commercial items that were asked for and not given."""
    reach_m: dict[Rails, Decimal] = field(default_factory=dict)
    sets: dict[Rails, int] = field(default_factory=dict)
    power_w: Decimal | None = None
    documents: set[str] = field(default_factory=set)
    departures: list[Departure] = field(default_factory=list)
    allocation: list[Circuit] = field(default_factory=list)
    concessions: dict[str, str] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    """Those that no reply has settled."""
    overrides: list[Override] = field(default_factory=list)
    since_issue: dict[str, SinceIssue] = field(default_factory=dict)

    def sources(self) -> Iterator[Source]:
        """Each takes the place of those before it: the offer's own lines, then replies by date."""
        yield Source(UNDATED, self.file, self.keys)
        for index, reply in sorted(enumerate(self.file.replies), key=lambda each: each[1].date):
            yield Source(_cite(reply), reply, (*self.keys, "replies", index))


def _cite(reply: Reply) -> str:
    return f"the reply of {day(reply.date)}" + (f" ({reply.source})" if reply.source else "")
