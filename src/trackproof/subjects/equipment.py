"""What every equipment file has, whatever the kind of equipment."""

import datetime
from typing import Any, Literal

from pydantic import Field

from trackproof.inputs.yaml.model import InputFile, InputModel


class Finding(InputModel):
    """A named person's answer to one inspection or document."""

    finding: Literal["complies", "does-not-comply"]
    inspector: str = Field(min_length=1)
    date: datetime.date
    remark: str = ""
    evidence: list[str] = []
    """Files, relative to the equipment file. They are copied into the run."""
    outside_laboratory: str | None = None
    """The other laboratory whose certificate this finding rests on."""


class Picture(InputModel):
    file: str = Field(min_length=1)
    """A JPEG or PNG file, relative to the equipment file."""
    caption: str = ""


class Equipment(InputFile):
    kind: str
    supplier: str = Field(min_length=1)
    model: str = Field(min_length=1)
    serial: str = Field(min_length=1)
    description: str = ""
    configuration: dict[str, str] = {}
    """What fixes the type exactly: part numbers, modification states, firmware."""
    received: datetime.date | None = None
    condition: str = ""
    """The item's state on receipt."""
    dossier: dict[str, Finding] = {}
    """By requirement ID, or `ID/item` where documents are tracked one by one."""
    photographs: list[Picture | str] = []
    """Of the item, its plate and the set-up. The report prints them."""
    virtual: dict[str, Any] = {}
    """How the virtual bench models this item. Plans never see it."""

    def facts(self) -> dict[str, bool]:
        """What a catalogue entry's `applies.when` may name, beside the enquiry's facts."""
        return {}

    def declared(self) -> dict[str, str]:
        """What the supplier declares, worded for the report's description of the item."""
        return {}
