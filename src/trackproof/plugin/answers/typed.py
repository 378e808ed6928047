"""Works out which of the operator's answers each reading rests on."""

import math
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from trackproof.bench.operator.request import Request
from trackproof.evidence.record import Measurement, Typed
from trackproof.measure.readings import Reading

_MOST_STORED = 6


@dataclass(eq=False)
class Given:
    """One answer in a test."""

    number: int
    request: Request
    answer: str
    """What the plan was told, and still holds even after a correction."""
    by_person: bool
    readings: list["Resting"] = field(default_factory=list)
    retyped: str | None = None

    @property
    def shown(self) -> str:
        answer = self.retyped or self.answer
        if self.request.kind != "number":
            return answer
        return f"{Decimal(answer):f} {self.request.unit}".rstrip()


@dataclass(eq=False)
class Resting:
    """A journalled reading, and the answers that it rests on."""

    requirement: str
    reading: Measurement
    on: list[Given]
    overtaken: bool
    """More was asked before it was recorded, so the plan has been working with those answers."""


class Tracer:
    """Follows one attempt at one test."""

    def __init__(self) -> None:
        self._numbers: list[Given] = []
        self._latest: list[Given] = []
        self._used = False

    def note(self, given: Given) -> None:
        kind = given.request.kind
        if kind == "number":
            self._numbers.append(given)
        if kind == "do" or given.request.key.startswith("finding."):
            return
        # What follows a capture may have been read from it, unless more is typed first.
        if self._used or kind == "file":
            self._latest, self._used = [], False
        if kind != "file":
            self._latest.append(given)

    def is_latest(self, on: list[Given]) -> bool:
        return bool(self._latest) and self._latest[-1] in on

    def rests_on(self, reading: Reading | None) -> tuple[list[Given], bool]:
        """The very numbers that it holds and True, or else the answers since the last reading."""
        self._used = True
        found: list[Given] = []
        for sample in reading.samples if reading else ():
            same = [
                each
                for each in self._numbers[::-1]
                if each not in found and reading and each.request.unit == reading.unit
                if float(each.answer) == sample
            ]
            if not same:
                return list(self._latest), False
            found.append(min(same, key=lambda each: len(each.readings)))
        return (found, True) if found else (list(self._latest), False)


def as_stored(number: int, on: list[Given], direct: bool, reading: Reading | None) -> Typed:
    return Typed(
        number=number,
        answers={each.number: each.shown for each in on[-_MOST_STORED:]},
        numbers=any(each.request.kind == "number" for each in on),
        direct=direct,
        tolerances=_tolerances(reading) if reading and reading.readable else {},
    )


def _tolerances(reading: Reading) -> dict[str, tuple[float, float]]:
    """Only those that were taken at this very value, and not scaled since."""
    names = Counter(part.name for part in reading.budget)
    values = (reading.value, max(map(abs, reading.samples)))
    return {
        part.name: (known.fraction, known.absolute)
        for part in reading.budget
        if (known := part.tolerance) and names[part.name] == 1 and math.isinf(part.dof)
        if any(math.isclose(known.at(value).u, part.u) for value in values)
    }
