"""A standard as one enquiry applies it: the limits, figures and clauses that hold for a run."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Generic

from typing_extensions import TypeVar

from trackproof.errors import InputError
from trackproof.evidence.terms import Applied, Ends, Interpretation, Variation
from trackproof.inputs.text import fold, likeliest
from trackproof.inputs.yaml.reader import origin_of, place_of
from trackproof.subjects.catalogue import Catalogue, Entry, Figure, Limit, Setting
from trackproof.subjects.enquiry import Enquiry, LimitChange

T = TypeVar("T")
E = TypeVar("E", bound=Enquiry, default=Any)
"""The enquiry, with the fields that its subject adds."""


class Specification(Generic[E]):
    def __init__(
        self,
        catalogue: Catalogue,
        enquiry: E,
        facts: Mapping[str, bool] | None = None,
        enquiry_file: Path | None = None,
    ) -> None:
        self.catalogue, self.enquiry = catalogue, enquiry
        self.entries: dict[str, Entry] = {entry.id: entry for entry in catalogue.requirements}
        self.variations: list[Variation] = []
        self._facts = {**enquiry.facts(), **(facts or {})}
        self._file = enquiry_file
        self._limits = dict(catalogue.limits)
        self._figures = {name: figure.value for name, figure in catalogue.figures.items()}
        for name, change in enquiry.limits.items():
            self._change_limit(self._known(name, self._limits, "limits"), change)
        for name, value in enquiry.settings.items():
            self._change_figure(self._known(name, self._figures, "settings"), value)

    def limit(self, name: str) -> Limit:
        return self._listed(name, self._limits, "limit")

    def figure(self, name: str) -> float:
        value = self._listed(name, self._figures, "figure")
        if not isinstance(value, float | int):
            raise TypeError(f"the figure '{name}' is not one number")
        return value

    def figures(self, name: str) -> list[float]:
        value = self._listed(name, self._figures, "figure")
        return list(value) if isinstance(value, list) else [self.figure(name)]

    def choice(self, name: str) -> str:
        return str(self._listed(name, self._figures, "figure"))

    def not_applicable(self, requirement_id: str) -> str | None:
        """Why a requirement does not apply, or None. An unstated fact rules out nothing."""
        applies = self.entries[requirement_id].applies
        return None if applies is None or self._facts.get(applies.when, True) else applies.otherwise

    @property
    def applied(self) -> Applied:
        limits = {name: Ends(each.lower, each.upper) for name, each in self._limits.items()}
        return Applied(dict(self._facts), dict(self._figures), limits)

    @property
    def interpretations(self) -> list[Interpretation]:
        changed = "Set by the enquiry. The default: "
        found = [
            Interpretation(
                name,
                figure.clause,
                figure.point or "",
                describe_figure(self._figures[name], figure.unit),
                (changed if self._figures[name] != figure.value else "") + figure.reading,
            )
            for name, figure in self.catalogue.figures.items()
            if figure.reading
        ]
        return found + [
            Interpretation(
                name,
                limit.clause,
                f"No limit is given for {name}",
                describe_limit(limit),
                (changed if limit != self.catalogue.limits[name] else "") + limit.reading,
            )
            for name, limit in self._limits.items()
            if limit.reading
        ]

    def _listed(self, name: str, known: Mapping[str, T], kind: str) -> T:
        if name not in known:
            raise InputError(
                f"the plan needs the {kind} '{name}', which the catalogue of "
                f"{self.catalogue.standard} in fixtures/standards lacks",
                cure="Add it, or move your copy of the catalogue away to use the built-in one.",
            )
        return known[name]

    def _known(self, name: str, names: Collection[str], section: str) -> str:
        spelt = {fold(known): known for known in names}
        if fold(name) in spelt:
            return spelt[fold(name)]
        likely = likeliest(name, names)
        cure = f"Did you mean '{likely}'?" if likely else f"It has: {', '.join(names)}."
        raise self._mistake(f"is not in {self.catalogue.standard}", section, name, cure)

    def _change_limit(self, name: str, change: LimitChange) -> None:
        old = self._limits[name]
        lower = old.lower if change.lower is None else change.lower
        upper = old.upper if change.upper is None else change.upper
        if lower is not None and upper is not None and lower > upper:
            raise self._mistake("`lower` is above `upper`", "limits", name, "Correct one of them.")
        new = self._limits[name] = old.model_copy(update={"lower": lower, "upper": upper})
        looser = _below(lower, old.lower) or _below(old.upper, upper)
        if looser and not change.reason.strip():
            cure = "Add a `reason`: the report prints it as a concession."
            raise self._mistake(f"this loosens {describe_limit(old)}", "limits", name, cure)
        if new != old:
            texts = describe_limit(old), describe_limit(new)
            self.variations.append(Variation(name, old.clause, *texts, looser, change.reason))

    def _change_figure(self, name: str, value: Setting) -> None:
        figure = self.catalogue.figures[name]
        if isinstance(figure.value, list) and isinstance(value, float):
            value = [value]
        if isinstance(figure.value, str):
            choices = figure.choices or [figure.value]
            if value not in choices:
                cure = f"The plans can honour: {'; '.join(choices)}."
                raise self._mistake(f"'{value}' is not a choice", "settings", name, cure)
        elif type(value) is not type(figure.value) or value == []:
            cure = f"Write it like the default, without the unit: {figure.value}."
            raise self._mistake(f"'{value}' is not of the right form", "settings", name, cure)
        elif figure.harder and len(_numbers(value)) != len(_numbers(figure.value)):
            cure = f"Give one in place of each of these: {figure.value}."
            raise self._mistake("has the wrong number of values", "settings", name, cure)
        elif min(_numbers(value)) <= 0 < min(_numbers(figure.value)):
            raise self._mistake(
                "cannot be zero or less", "settings", name, "Give a value above zero."
            )
        self._figures[name] = value
        if value != figure.value:
            texts = (describe_figure(each, figure.unit) for each in (figure.value, value))
            self.variations.append(
                Variation(name, figure.clause, next(texts), next(texts), _eases(figure, value))
            )

    def _mistake(self, problem: str, section: str, name: str, cure: str) -> InputError:
        if self._file is None:
            return InputError(problem, place=f"{section}: {name}", cure=cure)
        file, line = origin_of(self._file, section, name), place_of(self._file, section, name)
        return InputError(f"{name}: {problem}", file=file, place=line, cure=cure)


def describe_limit(limit: Limit) -> str:
    if limit.lower is not None and limit.upper is not None:
        return f"{limit.lower:g} to {limit.upper:g} {limit.unit}".strip()
    if limit.lower is not None:
        return f"{'over' if limit.exclusive else 'at least'} {limit.lower:g} {limit.unit}".strip()
    return f"{'under' if limit.exclusive else 'at most'} {limit.upper:g} {limit.unit}".strip()


def describe_figure(value: Setting, unit: str) -> str:
    if isinstance(value, str):
        return value
    return f"{', '.join(f'{number:g}' for number in _numbers(value))} {unit}".strip()


def _eases(figure: Figure, value: Setting) -> bool:
    """A change counts as easing unless it is plainly harder, or keeps every point of a list.

    With `harder`, a list is compared value by value, and choices by their order in the catalogue.
    """
    if not figure.harder:
        return isinstance(value, str) or not set(_numbers(figure.value)) <= set(_numbers(value))
    old, new = (
        [figure.choices.index(each)] if isinstance(each, str) else _numbers(each)
        for each in (figure.value, value)
    )
    sign = 1 if figure.harder == "higher" else -1
    return any(sign * (after - before) < 0 for before, after in zip(old, new, strict=True))


def _below(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and first < second


def _numbers(value: Setting) -> list[float]:
    return value if isinstance(value, list) else [float(value)]
