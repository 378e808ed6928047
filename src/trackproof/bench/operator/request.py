"""Requests to the person at the bench, structured so that a file or a simulator can serve them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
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
    marks: tuple[str, ...] = ()
    """The parts of the wiring diagram that it is about."""
    lasting: bool = False
    """The answer describes a set-up, so on a results sheet it also serves the tests that follow."""
    effort_s: float = 0.0
    """About how long it takes a person, if that is unlike others of its kind."""
    once: bool = False
    """A person is asked only the first time in a sitting, and that answer then stands."""
    can_go_back: bool = False
    """The answer may be `back`. The run fills this in, and only for a person."""


@dataclass(frozen=True)
class Answered:
    request: Request
    answer: str
    by_person: bool


class Declined(NotTested):
    """Somebody is there, and says that it cannot be done."""


class GoBack(NotTested):
    """In place of an answer, the person wants to take back an earlier one."""


class Operator(Protocol):
    def ask(self, request: Request) -> str:
        """The checked answer: `done`, a number in the request's unit, a choice, text or a path.

        Raises NotTested when nobody can answer. Never waits for somebody who is not there.
        """

    def tell(self, text: str) -> None: ...


class Prepared(Operator, Protocol):
    """Answers that were written down beforehand."""

    name: str

    def unused(self) -> list[str]:
        """Where each answer is that no question called for."""


class Operators:
    """Puts each request to one operator after another, and transcribes who answered what."""

    def __init__(self, transcribe: Callable[[str, str, str], None]) -> None:
        self.test = ""
        self.by_name: dict[str, Operator] = {}
        self.at_bench: Operator | None = None
        """Whoever stands at the bench, and must hear its warnings."""
        self.person: Operator | None = None
        """The one who is no file or simulator, and can be asked to think again."""
        self.on_answer: Callable[[Answered], None] | None = None
        self.go_back: Callable[[], None] | None = None
        """Serves `back`. If it returns, the request is put again."""
        self.abandoned: str | None = None
        """Why the test may ask for no more readings. It may still ask for things to be undone."""
        self.standing: dict[str, str] = {}
        """The person's answer to each request that is asked only `once`."""
        self._transcribe = transcribe
        self._holds = 0

    def ask(self, request: Request) -> str:
        if self.abandoned and request.kind != "do":
            raise NotTested(self.abandoned)
        request = replace(request, test=self.test)
        while True:
            try:
                answered = self._put(request, self.by_name)
            except GoBack:
                assert self.go_back
                self.go_back()
            else:
                if self.on_answer:
                    self.on_answer(answered)
                return answered.answer

    def ask_person(self, request: Request) -> str | None:
        """For what no file or simulator may answer. None if nobody is there, or will say."""
        present = {name: each for name, each in self.by_name.items() if each is self.person}
        try:
            with self.without_going_back():
                return self._put(replace(request, test=self.test), present).answer
        except NotTested:
            return None

    @contextmanager
    def without_going_back(self) -> Iterator[None]:
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1

    def _put(self, request: Request, operators: Mapping[str, Operator]) -> Answered:
        about = f" about {dict(request.values)}" if request.values else ""
        where = f" in {self.test}" if self.test else ""
        self._transcribe("operator", ">", f"{request.key}{about}{where}: {request.text}")
        refusal = NotTested(f"nobody answered: {request.text}")
        for name, operator in operators.items():
            is_person = operator is self.person
            try:
                answer = (
                    self._from_person(operator, request) if is_person else operator.ask(request)
                )
            except NotTested as error:
                refusal = error
                if isinstance(error, Declined | GoBack):
                    break
            else:
                self._transcribe("operator", "<", f"{answer} (from the {name})")
                return Answered(request, answer, is_person)
        self._transcribe("operator", "!", str(refusal))
        raise refusal

    def _from_person(self, person: Operator, request: Request) -> str:
        if request.once and request.key in self.standing:
            return self.standing[request.key]
        answer = person.ask(replace(request, can_go_back=bool(self.go_back) and not self._holds))
        if request.once and answer:
            self.standing[request.key] = answer
        return answer

    def tell(self, text: str) -> None:
        self._transcribe("operator", ">", text)
        if self.at_bench:
            self.at_bench.tell(text)
