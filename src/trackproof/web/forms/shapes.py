"""What kind of control each part of a model needs."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from trackproof.inputs.text import fold
from trackproof.inputs.yaml.typed_values import alternatives, fields_of, is_model

Kind = Literal["section", "table", "list", "ticks", "choice", "date", "text"]


@dataclass(frozen=True)
class Shape:
    kind: Kind
    choices: tuple[str, ...] = ()
    """Of a choice or ticks; a table's keys; or the words that may stand in for a section."""
    inner: Any = Any
    """The type of a table's values or a list's items."""
    fields: dict[str, FieldInfo] = field(default_factory=dict)

    def child(self, key: str | int, value: object) -> "Shape":
        info = self.fields.get(str(key))
        return shape_of(info.annotation if info else self.inner, value)


def shape_of(annotation: Any, value: object = None) -> Shape:
    """Where the model takes anything, or the file holds something else, the value decides."""
    kinds = [kind for kind in alternatives(annotation) if kind is not type(None)]
    choices = _choices(kinds)
    shape = next(filter(None, (_container(kind, choices) for kind in kinds)), None)
    if isinstance(value, dict) and not (shape and shape.kind in ("section", "table")):
        return Shape("table")
    if isinstance(value, list) and not (shape and shape.kind in ("list", "ticks")):
        return Shape("list")
    if shape and (len(kinds) == 1 or choices or isinstance(value, dict | list)):
        return shape
    if kinds == [bool]:
        return Shape("choice", ("yes", "no"))
    if all(get_origin(kind) is Literal for kind in kinds):
        return Shape("choice", choices)
    return Shape("date" if kinds == [datetime.date] else "text")


def _choices(kinds: list[Any]) -> tuple[str, ...]:
    literals = (kind for kind in kinds if get_origin(kind) is Literal)
    return tuple(str(choice) for kind in literals for choice in get_args(kind))


def _container(kind: Any, instead: tuple[str, ...]) -> Shape | None:
    if is_model(kind):
        return Shape("section", instead, fields=fields_in(kind))
    if get_origin(kind) in (dict, Mapping):
        key, inner = get_args(kind)
        return Shape("table", _choices(alternatives(key)), inner)
    if get_origin(kind) in (list, tuple):
        inner = get_args(kind)[0]
        if get_origin(inner) is Literal:
            return Shape("ticks", _choices([inner]))
        return Shape("list", inner=inner)
    return None


def fields_in(model: type[BaseModel]) -> dict[str, FieldInfo]:
    return {key: info for key, info, _ in fields_of(model).values()}


def respelt(value: Any, shape: Shape) -> Any:
    """A file's values with each key as the model spells it, and each lone item in its list."""
    if isinstance(value, str) and shape.kind in ("list", "ticks"):
        value = [part.strip() for part in value.split(",")] if shape.kind == "ticks" else [value]
    if isinstance(value, list) and shape.kind == "ticks":
        return [_as_listed(each, shape.choices) for each in value]
    if isinstance(value, list):
        return [respelt(each, shape.child(0, each)) for each in value]
    if not isinstance(value, dict):
        return value
    known = tuple(shape.fields) if shape.kind == "section" else shape.choices
    renamed = {_as_listed(key, known): each for key, each in value.items() if each is not None}
    return {key: respelt(each, shape.child(key, each)) for key, each in renamed.items()}


def _as_listed(typed: object, known: tuple[str, ...]) -> str:
    return next((each for each in known if fold(each) == fold(str(typed))), str(typed))
