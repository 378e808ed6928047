"""One input file, opened for a form. Nothing is saved unless the file would then be sound."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from ruamel.yaml.error import YAMLError

from trackproof.errors import InputError
from trackproof.evidence.disk import write_atomically
from trackproof.inputs.text import fold, read_text
from trackproof.inputs.yaml.mistakes import Keys, Mistakes
from trackproof.inputs.yaml.reader import files_of, tree_of
from trackproof.inputs.yaml.tree import Node, parse
from trackproof.inputs.yaml.typed_values import validate
from trackproof.web.forms.rewriting import rewritten
from trackproof.web.forms.shapes import respelt, shape_of

Check = Callable[[Path], object]
"""Raises InputError for a mistake that the model alone cannot see."""


class Refused(InputError):
    def __init__(self, mistakes: dict[Keys, str]) -> None:
        super().__init__("\n".join(mistakes.values()))
        self.mistakes = mistakes


class Opened:
    def __init__(self, path: Path, model: type[BaseModel]) -> None:
        """A file that is not there reads as empty."""
        self.path, self.model, self.shape = path, model, shape_of(model)
        self._content = path.read_bytes() if path.is_file() else b""
        self.version = hashlib.sha256(self._content).hexdigest()
        self.values = self._values(path) if self._content else {}
        self.bases = files_of(path)[1:] if self._content else []

    def require(self, version: str) -> None:
        if version != self.version:
            cure = "Open it again, so that the other change is not lost."
            raise InputError("has changed since this form was shown", file=self.path, cure=cure)

    def save(
        self, values: dict[str, Any], check: Check | None = None, to: Path | None = None
    ) -> None:
        """`to` is a new name in the same folder."""
        target = to or self.path
        content = self._content if values == self.values else self._with(values)
        with _trial(target, content) as trial:
            if mistakes := _mistakes(trial, self.model, check):
                raise Refused(mistakes)
            if _said(self._values(trial)) != _said(values):
                raise self._beyond_forms()
        write_atomically(target, content)

    def _values(self, path: Path) -> dict[str, Any]:
        return dict(respelt(tree_of(path).plain(), self.shape))

    def _with(self, values: dict[str, Any]) -> bytes:
        text = read_text(self.path) if self._content else ""
        if text and (title := parse(text, self.path)[1]):
            lines = text.split("\n")
            lines[title.line - 1] = f"# {lines[title.line - 1]}"
            text = "\n".join(lines)
        inherited = tree_of(self.bases[0]).plain() if self.bases else None
        try:
            text = rewritten(re.sub(r"(?m)^[ \t]+$", "", text), self.values, values, inherited)
        except YAMLError:
            raise self._beyond_forms() from None
        return (text.replace("\n", "\r\n") if b"\r" in self._content else text).encode()

    def _beyond_forms(self) -> InputError:
        problem = "is written in a way that this form could not keep, so it was left as it is"
        return InputError(problem, file=self.path, cure="Make this change in a text editor.")


@contextmanager
def _trial(target: Path, content: bytes) -> Iterator[Path]:
    """Beside the file itself, so that its relative paths hold."""
    trial = target.with_name(f".trial-{target.name}")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        trial.write_bytes(content)
        yield trial
    finally:
        trial.unlink(missing_ok=True)


def _said(value: Any) -> Any:
    """What values mean: an empty section says nothing, however it is written."""
    if isinstance(value, dict):
        return {fold(key): said for key, each in value.items() if (said := _said(each)) != {}}
    if isinstance(value, list):
        return [_said(each) for each in value]
    return value and unicodedata.normalize("NFC", value)


def _mistakes(path: Path, model: type[BaseModel], check: Check | None) -> dict[Keys, str]:
    tree, found = None, Mistakes()
    try:
        validate(tree := tree_of(path), model, (), found)
        if check and not found:
            check(path)
    except InputError as error:
        line = re.match(r"line (\d+)(?! of)", error.place or "")
        if tree and line and error.file == path:
            return {_keys_at(tree, path, int(line[1])) or (): _words(error)}
        return {(): _words(error) if error.file in (path, None) else str(error)}
    return {keys: _words(error) for keys, error in found.by_keys().items()}


def _words(error: InputError) -> str:
    return f"{error.problem}. {error.cure or ''}".strip()


def _keys_at(node: Node, path: Path, line: int) -> Keys | None:
    inner = node.value if isinstance(node.value, dict | list) else {}
    for key, child in inner.items() if isinstance(inner, dict) else enumerate(inner):
        if (child.file, child.line) == (path, line):
            return (str(key),)
        if (keys := _keys_at(child, path, line)) is not None:
            return (str(key), *keys)
    return None
