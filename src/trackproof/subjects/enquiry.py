"""The enquiry file: what this purchase needs, and how unclear clauses are read."""

from typing import Literal

from pydantic import Field, PositiveFloat

from trackproof.inputs.yaml.model import InputFile, InputModel
from trackproof.measure.decision import Rule
from trackproof.subjects.catalogue import Setting

Rails = Literal["single", "double"]
Traction = Literal["dc", "ac"]
Housing = Literal["indoor", "outdoor"]


class LimitChange(InputModel):
    lower: float | None = None
    upper: float | None = None
    reason: str = ""
    """Needed when the change loosens the standard."""


class Enquiry(InputFile):
    reference: str = ""
    title: str = ""
    customer: str = ""
    """The railway that asks for the tests, with its address."""
    stage: Literal["tender", "type-approval", "delivery"] = "type-approval"
    decision_rule: Rule = "non-binary"
    rails: list[Rails] = Field(default=["single", "double"], min_length=1)
    traction: list[Traction] = ["dc", "ac"]
    housing: list[Housing] = Field(default=["indoor", "outdoor"], min_length=1)
    relay_v: Literal[24, 50] | None = None
    """The relay that the railway uses. Left out, either will do."""
    short_track_m: PositiveFloat | None = None
    """The length of a short non-electrified circuit over points, if one is wanted."""
    long_track_km: PositiveFloat | None = None
    """The length of a long single line circuit, if one is wanted."""
    long_track_ballast_ohm_km: PositiveFloat | None = None
    """That line's own wettest ballast. Left out, the `wet ballast` of every other circuit."""
    limits: dict[str, LimitChange] = {}
    """Changes to the catalogue's limits, by name."""
    settings: dict[str, Setting] = {}
    """Changes to the catalogue's figures, by name: lengths, ballast, readings of clauses."""

    def facts(self) -> dict[str, bool]:
        """What a catalogue entry's `applies.when` may name."""
        return {
            "electrified": bool(self.traction),
            "dc traction": "dc" in self.traction,
            "ac traction": "ac" in self.traction,
            "indoor": "indoor" in self.housing,
            "outdoor": "outdoor" in self.housing,
            "short track": self.short_track_m is not None,
            "long track": self.long_track_km is not None,
            "past tender": self.stage != "tender",
        }
