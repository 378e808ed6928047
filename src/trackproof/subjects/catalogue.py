"""A standard's requirements, limits and figures, as kept in fixtures/standards."""

from typing import Literal, Self

from pydantic import model_validator

from trackproof.evidence.terms import Force, Method
from trackproof.inputs.yaml.model import InputFile, InputModel

Setting = float | list[float] | str


class Limit(InputModel):
    clause: str
    unit: str
    lower: float | None = None
    upper: float | None = None
    exclusive: bool = False
    reading: str | None = None
    """Where the standard gives no such figure: why the laboratory chose this one."""

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError("a limit needs `lower`, `upper` or both")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError("`lower` is above `upper`")
        return self


class Figure(InputModel):
    """A test condition or a constant: anything that a plan needs and does not judge."""

    clause: str
    value: Setting
    unit: str = ""
    harder: Literal["higher", "lower"] | None = None
    """Which way makes the test harder to pass. A change the other way is a concession."""
    choices: list[str] = []
    """The wordings that the plans can honour, where `value` is text."""
    point: str | None = None
    """Where the standard is silent or unclear: what it leaves open."""
    reading: str | None = None
    """Why the laboratory reads it this way."""


class Applicability(InputModel):
    when: str
    """The fact of the enquiry that must hold, such as `outdoor`."""
    otherwise: str
    """What the report says when it does not."""


class Entry(InputModel):
    id: str
    clause: str
    title: str
    force: Force
    methods: list[Method]
    checks: str
    """What is checked, and how, in a sentence or two."""
    limits: list[str] = []
    """The names of the limits that it is judged against."""
    items: dict[str, str] = {}
    """Documents tracked one by one: key and description."""
    applies: Applicability | None = None
    faulty_example: str | None = None

    @property
    def questions(self) -> dict[str, str]:
        """What a person must answer: each dossier key, and what it asks."""
        if not {"inspect", "document"} & set(self.methods):
            return {}
        items = {f"{self.id}/{key}": text for key, text in self.items.items()}
        return items or {self.id: self.title}


class Catalogue(InputFile):
    standard: str
    title: str
    revision: str
    notices: list[str] = []
    """Printed on page one of every report on this standard."""
    borrows: list[str] = []
    """Other catalogues whose limits and figures hold here too."""
    limits: dict[str, Limit] = {}
    figures: dict[str, Figure] = {}
    requirements: list[Entry]

    @model_validator(mode="after")
    def _ids_are_unique(self) -> Self:
        seen: set[str] = set()
        for entry in self.requirements:
            if entry.id in seen:
                raise ValueError(f"{entry.id} is listed twice")
            seen.add(entry.id)
        return self
