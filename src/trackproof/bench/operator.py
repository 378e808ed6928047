"""Requests to the person at the bench, structured so that a file or a simulator can serve them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol


@dataclass(frozen=True)
class Request:
    key: str
    """Says what is wanted, and never changes: `adjust-receiver`, `supply.set`."""
    text: str
    kind: Literal["do", "number", "choice", "text", "file"] = "do"
    values: Mapping[str, float | str] = field(default_factory=dict)
    """What to set, or what the question is about. `text` already states them in words."""
    unit: str = ""
    plausible: tuple[float, float] | None = None
    """A number outside this range is queried before it is taken."""
    choices: tuple[str, ...] = ()


class Operator(Protocol):
    def ask(self, request: Request) -> str:
        """The checked answer: `done`, a number in the request's unit, a choice, text or a path.

        Raises NotTested when nobody can answer. Never waits for somebody who is not there.
        """

    def tell(self, text: str) -> None: ...
