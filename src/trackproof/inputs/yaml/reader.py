"""Reads a YAML file into a model, together with the files that it says it is `like`."""

import os
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar, cast, get_args

from pydantic import BaseModel

from trackproof.inputs.text import fold, read_text
from trackproof.inputs.yaml.mistakes import Mistakes
from trackproof.inputs.yaml.tree import Node, parse
from trackproof.inputs.yaml.typed_values import fields_of, validate
from trackproof.safe_text import quoted

Model = TypeVar("Model", bound=BaseModel)
LIKE = "like"
LONGEST_CHAIN = 8


@dataclass(frozen=True)
class _Layer:
    root: Node
    title: Node | None


def read_yaml(path: Path, model: type[Model], *, at: tuple[str, ...] = ()) -> Model:
    """The file as `model`, or with `at` one section of it. An absent section reads as empty."""
    layers = _layers(path)
    if not at:
        for layer in layers:
            _check_format(layer.root, model)
            _check_title(layer.title, model)
    node, complete = _find(_merged(layers), at)
    mistakes = Mistakes()
    result = validate(node if complete else replace(node, value={}), model, at, mistakes)
    mistakes.raise_any()
    return cast(Model, result)


def tree_of(path: Path) -> Node:
    """What the file says, with what it takes from those that it is like."""
    return _merged(_layers(path))


def peek(path: Path, key: str) -> str | None:
    """A top-level value as typed, to choose the model by."""
    node = _merged(_layers(path)).child(key)
    return node.value if node and isinstance(node.value, str) else None


def place_of(path: Path, *keys: str | int) -> str:
    """The line of a value, or of the nearest section above it: for an InputError's `place`."""
    node, _ = _find(_merged(_layers(path)), keys)
    return f"line {node.line}" + ("" if node.file == Path(path) else f" of {node.file}")


def origin_of(path: Path, *keys: str | int) -> Path:
    """The file that gave a value. A relative path in that value starts from this file's folder."""
    return _find(_merged(_layers(path)), keys)[0].file


def files_of(path: Path) -> list[Path]:
    """The file, then each file that it is like."""
    return [layer.root.file for layer in _layers(path)]


def relative_path(file: Path, typed: str) -> Path:
    """A path typed in `file`, with either kind of slash."""
    typed = typed.replace("\\", "/")
    # A folder copied from a Mac may spell each accent as a letter of its own.
    spellings = [file.parent / unicodedata.normalize(form, typed) for form in ("NFC", "NFD")]
    return next(filter(os.path.exists, spellings), spellings[0])


def _layers(path: Path) -> list[_Layer]:
    path = Path(path)
    layers = [_Layer(*parse(read_text(path), path))]
    while like := layers[-1].root.child(LIKE):
        if not isinstance(like.value, str):
            raise like.mistake("`like` needs one file's name", "Write it like `like: other.yaml`.")
        base = relative_path(like.file, like.value)
        if not os.path.isfile(base):  # noqa: PTH113 (Path.is_file raises for an overlong name)
            cure = "Give its path from the folder of this file, with its .yaml ending."
            raise like.mistake(f"there is no file {quoted(like.value)} to be like", cure)
        if any(base.samefile(layer.root.file) for layer in layers):
            cure = "Take `like` out of one of the files."
            raise like.mistake(f"{quoted(like.value)} leads back to this file", cure)
        if len(layers) == LONGEST_CHAIN:
            problem = f"`like` runs through more than {LONGEST_CHAIN} files"
            raise like.mistake(problem, "Name the first of them directly.")
        base = base.resolve() if ".." in base.parts else base
        layers.append(_Layer(*parse(read_text(base), base)))
    return layers


def _merged(layers: list[_Layer]) -> Node:
    merged = layers[-1].root
    for layer in reversed(layers[:-1]):
        merged = _overlay(merged, layer.root)
    children = cast(dict[str, Node], merged.value)
    return replace(merged, value={key: node for key, node in children.items() if key != LIKE})


def _overlay(base: Node, nearer: Node) -> Node:
    if not (isinstance(base.value, dict) and isinstance(nearer.value, dict)):
        return nearer
    children = dict(base.value)
    for key, node in nearer.value.items():
        if key not in children:
            children[key] = node
        elif node.blank and children[key].value is not None:
            cure = f"Write `null` to remove what {base.file.name} gives, or delete the line."
            raise node.mistake(f"{quoted(node.key)} has no value", cure)
        elif node.value is None:
            del children[key]
        else:
            children[key] = replace(_overlay(children[key], node), key=children[key].key)
    return replace(nearer, value=children)


def _find(node: Node, keys: tuple[str | int, ...]) -> tuple[Node, bool]:
    """The deepest node on the way to `keys`, and whether it is the one asked for."""
    for key in keys:
        if (child := node.child(key)) is None:
            return node, False
        node = child
    return node, True


def _check_format(root: Node, model: type[BaseModel]) -> None:
    """A later format is the only mistake worth naming: the others would follow from it."""
    given, field = root.child("format"), fields_of(model).get("format")
    known = [each for each in get_args(field[2]) if isinstance(each, int)] if field else []
    text = str(given.value) if given else ""
    if given and known and text.isdecimal() and len(text) < 9 and int(text) > max(known):
        raise given.mistake(
            f"is in format {text}, and this trackproof reads up to format {max(known)}",
            "Upgrade trackproof to read it.",
        )


def _check_title(title: Node | None, model: type[BaseModel]) -> None:
    """A first line that starts with a key is a setting that lost its colon, not a title."""
    if title is None:
        return
    words = f"{fold(str(title.value).replace('=', ' '))}_"
    if any(words.startswith(f"{key}_") for key in (LIKE, *fields_of(model))):
        cure = "Write it as `name: value`, or start it with # if it is a title."
        raise title.mistake(f"{quoted(str(title.value))} has no colon", cure)
