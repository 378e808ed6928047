"""How a plan's test says which requirement it answers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pytest

Test = TypeVar("Test", bound=Callable[..., None])
Cases = Iterable[object] | Callable[..., Iterable[object]]


@dataclass(frozen=True)
class Claim:
    requirement_id: str
    needs: Sequence[str] = ()
    seconds: float | Callable[..., float] = 0.0
    stage: int = 0
    cases: Mapping[str, Cases] | None = None
    otherwise: str | None = None


def requirement(
    requirement_id: str,
    *,
    needs: Sequence[str] = (),
    seconds: float | Callable[..., float] = 0.0,
    stage: int = 0,
    cases: Mapping[str, Cases] | None = None,
    otherwise: str | None = None,
) -> pytest.MarkDecorator:
    """Mark a test as answering one requirement of the catalogue.

    `needs` lists the roles that it uses; without one of them it is `not-tested`.
    `seconds` is the expected bench time.
    `cases` gives each named argument its values, and the test runs once for each combination.
    With no values it is `not-tested`, or `not-applicable` if `otherwise` gives the reason.
    Tests run by `stage`, then by the `order` attribute of their cases, then as written.

    `seconds` and each of `cases` may be a function, whose arguments are filled by name from
    `spec`, `equipment` and, for `seconds`, the test's cases.
    """
    claim = Claim(requirement_id, tuple(needs), seconds, stage, cases, otherwise)
    mark: pytest.MarkDecorator = pytest.mark.requirement.with_args(claim)
    return mark


def findings(test: Test) -> Test:
    """Run a test once for each inspection and document in the plan, as its `question`."""
    marked: Any = pytest.mark.findings(test)
    return marked  # type: ignore[no-any-return]
