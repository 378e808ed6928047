"""Requests to the person at the bench, structured so that a file or a simulator can serve them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

from trackproof.errors import NotTested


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
    test: str = ""
    """The test that asks. The run fills this in."""


class Declined(NotTested):
    """Somebody is there, and says that it cannot be done."""


class Operator(Protocol):
    def ask(self, request: Request) -> str:
        """The checked answer: `done`, a number in the request's unit, a choice, text or a path.

        Raises NotTested when nobody can answer. Never waits for somebody who is not there.
        """

    def tell(self, text: str) -> None: ...


class Operators:
    """Puts each request to one operator after another, and transcribes who answered what."""

    def __init__(self, transcribe: Callable[[str, str, str], None]) -> None:
        self.test = ""
        self.by_name: dict[str, Operator] = {}
        self.at_bench: Operator | None = None
        """Whoever stands at the bench, and must hear its warnings."""
        self._transcribe = transcribe

    def ask(self, request: Request) -> str:
        about = f" about {dict(request.values)}" if request.values else ""
        where = f" in {self.test}" if self.test else ""
        self._transcribe("operator", ">", f"{request.key}{about}{where}: {request.text}")
        refusal = NotTested(f"nobody answered: {request.text}")
        for name, operator in self.by_name.items():
            try:
                answer = operator.ask(replace(request, test=self.test))
            except NotTested as error:
                refusal = error
                if isinstance(error, Declined):
                    break
            else:
                self._transcribe("operator", "<", f"{answer} (from the {name})")
                return answer
        self._transcribe("operator", "!", str(refusal))
        raise refusal

    def tell(self, text: str) -> None:
        self._transcribe("operator", ">", text)
        if self.at_bench:
            self.at_bench.tell(text)
