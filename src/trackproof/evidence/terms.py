"""The terms on which a run was judged, which the catalogue and the record both use."""

from dataclasses import dataclass
from typing import Literal

Force = Literal["shall", "should", "prefer"]
Method = Literal["test", "inspect", "document", "calculate"]


@dataclass(frozen=True)
class Ends:
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Applied:
    """What held for a run once its enquiry was applied to the standard, as data."""

    facts: dict[str, bool]
    """Such as `outdoor`."""
    figures: dict[str, float | list[float] | str]
    limits: dict[str, Ends]


@dataclass(frozen=True)
class Variation:
    """A limit or figure that was changed. One that eases the standard is a concession."""

    name: str
    clause: str
    standard: str
    used: str
    concession: bool
    reason: str = ""
    source: Literal["enquiry", "design"] = "enquiry"


@dataclass(frozen=True)
class Interpretation:
    """The laboratory's reading of a point on which the standard is silent or unclear."""

    name: str
    clause: str
    point: str
    used: str
    reason: str
