"""Gives each piece of a YAML tree the type that a model wants there, and notes each mistake."""

import datetime
import enum
import re
import types
from collections.abc import Callable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Annotated, Any, Literal, TypeGuard, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, PlainValidator, ValidationError, WrapValidator
from pydantic.fields import FieldInfo

from trackproof.inputs import values
from trackproof.inputs.text import fold, likeliest
from trackproof.inputs.yaml.mistakes import Keys, Mistakes
from trackproof.inputs.yaml.tree import Node
from trackproof.safe_text import quoted

_OWN_READERS = (BeforeValidator, PlainValidator, WrapValidator)
_SEQUENCES = (list, tuple, set, frozenset, Sequence, Set)


def validate(node: Node, model: type[BaseModel], keys: Keys, mistakes: Mistakes) -> Any:
    """The model's instance; or plain data, with the reasons added to `mistakes`."""
    data = _shape(node, model, keys, mistakes)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        mistakes.add_refusals(error, node, keys)
        return data


def _shape(node: Node, annotation: Any, keys: Keys, mistakes: Mistakes) -> Any:
    kinds = alternatives(annotation)
    if Any in kinds:
        return node.plain()
    if node.value is None:
        if type(None) in kinds:
            return None
        if any(is_model(kind) or _origin(kind) in (dict, Mapping) for kind in kinds):
            return _shape(Node({}, node.file, node.line), annotation, keys, mistakes)
        mistakes.add(node, keys, "has no value", "Give it one, or delete the line.")
        return None
    kinds = [kind for kind in kinds if kind is not type(None)]
    sequence = next((kind for kind in kinds if _origin(kind) in _SEQUENCES), None)
    if isinstance(node.value, dict):
        return _section(node, node.value, kinds, keys, mistakes)
    if isinstance(node.value, list):
        return _items(node.value, sequence, keys, mistakes) if sequence else node.plain()
    if sequence and len(kinds) == 1:
        # `traction: dc, ac` is a list. Free text and numbers may hold commas of their own.
        choices = get_origin(next(iter(get_args(sequence)), None)) is Literal
        parts = node.value.split(",") if choices else [node.value]
        nodes = [Node(part.strip(), node.file, node.line, bare=node.bare) for part in parts]
        return _items(nodes, sequence, keys, mistakes)
    try:
        return _scalar(node.value, node.bare, kinds)
    except values.BadValue as error:
        mistakes.add(node, keys, error.problem, error.cure)
        return node.value


def _items(nodes: list[Node], kind: Any, keys: Keys, mistakes: Mistakes) -> list[Any]:
    wanted = get_args(kind) or (Any,)
    if _origin(kind) is not tuple or wanted[-1] is Ellipsis:
        wanted = (wanted[0],) * len(nodes)
    wanted += (Any,) * (len(nodes) - len(wanted))
    return [_shape(node, wanted[n], (*keys, n), mistakes) for n, node in enumerate(nodes)]


def _section(
    node: Node, children: dict[str, Node], kinds: list[Any], keys: Keys, mistakes: Mistakes
) -> Any:
    fitting = [kind for kind in kinds if is_model(kind) or _origin(kind) in (dict, Mapping)]
    if not fitting:
        return node.plain()
    if len(kinds) > 1:
        # Choosing here spares the reader pydantic's complaints about every other alternative.
        attempts = []
        for kind in fitting:
            found = Mistakes()
            build = validate if is_model(kind) else _shape
            attempts.append((build(node, kind, keys, found), found))
        data, found = min(attempts, key=lambda attempt: len(attempt[1]))
        mistakes.extend(found, keys)
        return data
    if is_model(fitting[0]):
        return _fields(children, fitting[0], keys, mistakes)
    key_kind, value_kind = get_args(fitting[0]) or (Any, Any)
    entries = {}
    for child in children.values():
        if child.value is None and not child.blank and type(None) not in alternatives(value_kind):
            continue
        try:
            key = _scalar(child.key, True, alternatives(key_kind))
        except values.BadValue as error:
            mistakes.add(child, keys, error.problem, error.cure, about=child.key)
            continue
        if key in entries:
            mistakes.add(child, (*keys, child.key), "is given twice", "Delete one of them.")
        entries[key] = _shape(child, value_kind, (*keys, child.key), mistakes)
    return entries


def _fields(
    children: dict[str, Node], model: type[BaseModel], keys: Keys, mistakes: Mistakes
) -> dict[str, Any]:
    fields = fields_of(model)
    data = {}
    for folded, child in children.items():
        if folded in fields:
            name, info, annotation = fields[folded]
            if not _is_left_out(child, info):
                data[name] = _shape(child, annotation, (*keys, name), mistakes)
        elif model.model_config.get("extra") != "forbid" or _reads_itself(model):
            data[child.key] = child.plain()
        else:
            names = [name for name, _, _ in fields.values()]
            likely = likeliest(child.key, [name for name in names if fold(name) not in children])
            cure = f"Did you mean '{likely}'?" if likely else f"Known here: {', '.join(names)}."
            problem = f"{quoted(child.key)} is not a known key"
            mistakes.add(child, keys, problem, cure, about=likely or child.key)
    return data


def _is_left_out(node: Node, info: FieldInfo) -> bool:
    """A blank counts as unsaid only where that cannot quietly bring in a default figure."""
    if node.value is not None or info.is_required():
        return False
    if not node.blank:
        return type(None) not in alternatives(info.annotation)
    default = info.get_default(call_default_factory=True, validated_data={})
    return default in (None, "", [], {}, ()) or isinstance(default, BaseModel)


@cache
def fields_of(model: type[BaseModel]) -> dict[str, tuple[str, FieldInfo, Any]]:
    """By folded key: the key that pydantic wants, the field, and the type to read it as."""
    model.model_rebuild()
    own = {
        name
        for each in model.__pydantic_decorators__.field_validators.values()
        if each.info.mode != "after"
        for name in each.info.fields
    }
    fields = {}
    for name, info in model.model_fields.items():
        key = info.validation_alias if isinstance(info.validation_alias, str) else name
        reads_itself = name in own or any(isinstance(m, _OWN_READERS) for m in info.metadata)
        fields[fold(key)] = key, info, Any if reads_itself else info.annotation
    return fields


def _reads_itself(model: type[BaseModel]) -> bool:
    validators = model.__pydantic_decorators__.model_validators.values()
    return any(each.info.mode != "after" for each in validators)


def _whole_number(text: str) -> int:
    number = values.parse_number(text)
    if number != int(number):
        raise values.BadValue(f"{quoted(text)} is not a whole number", cure="Write it like 12.")
    return int(number)


_READERS: dict[type, Callable[[str], object]] = {
    int: _whole_number,
    float: lambda text: float(values.parse_number(text)),
    Decimal: values.parse_number,
    Fraction: lambda text: Fraction(values.parse_number(text)),
    bool: values.parse_flag,
    datetime.date: values.parse_date,
}


def _scalar(text: str, bare: bool, kinds: list[Any]) -> Any:
    choices = [choice for kind in kinds for choice in _choices(kind)]
    for choice in choices:
        if _is_choice(text, choice):
            return choice
    readers = [read for kind, read in _READERS.items() if kind in kinds]
    may_be_text = str in kinds or Any in kinds or not (readers or choices)
    if may_be_text and (not bare or re.match(r"0\d", text)):
        return text
    failure = None
    for read in readers:
        try:
            return read(text)
        except values.Ambiguous:
            raise
        except values.BadValue as error:
            failure = error
    if may_be_text:
        return text
    if failure and not choices:
        raise failure
    names = [str(choice) for choice in choices]
    likely = likeliest(text, names)
    cure = f"The choices are: {', '.join(names)}{', or a value' if readers else ''}."
    raise values.BadValue(
        f"{quoted(text)} is not a choice here",
        cure=f"Did you mean '{likely}'? {cure}" if likely and not text[:1].isdigit() else cure,
    )


def _is_choice(text: str, choice: object) -> bool:
    if isinstance(choice, str):
        return fold(text) == fold(choice)
    try:
        return type(choice) in _READERS and _READERS[type(choice)](text) == choice
    except values.BadValue:
        return False


def _choices(kind: Any) -> Sequence[object]:
    if isinstance(kind, enum.EnumMeta):
        return [member.value for member in kind.__members__.values()]  # type: ignore[var-annotated]
    return get_args(kind) if get_origin(kind) is Literal else ()


def alternatives(annotation: Any) -> list[Any]:
    """The types that an annotation allows. `Any` stands for one that reads its own text."""
    origin = get_origin(annotation)
    if origin is Annotated:
        inner, *notes = get_args(annotation)
        return [Any] if any(isinstance(n, _OWN_READERS) for n in notes) else alternatives(inner)
    if origin in (Union, types.UnionType):
        return [kind for member in get_args(annotation) for kind in alternatives(member)]
    return [annotation]


def _origin(kind: Any) -> Any:
    return get_origin(kind) or kind


def is_model(kind: Any) -> TypeGuard[type[BaseModel]]:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)
