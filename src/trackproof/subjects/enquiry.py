"""The enquiry file: what this purchase needs, and how unclear clauses are read."""

from typing import Literal

from trackproof.inputs.yaml.model import InputFile, InputModel
from trackproof.measure.decision import Rule
from trackproof.subjects.catalogue import Setting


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
    limits: dict[str, LimitChange] = {}
    """Changes to the catalogue's limits, by name."""
    settings: dict[str, Setting] = {}
    """Changes to the catalogue's figures, by name: lengths, ballast, readings of clauses."""

    def facts(self) -> dict[str, bool]:
        """What a catalogue entry's `applies.when` may name."""
        return {"past tender": self.stage != "tender"}
