"""YAML as a tree of text that knows its lines. No scalar is given a type here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.safe_text import quoted

DEEPEST = 30
MOST_VALUES = 100_000
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]|^[A-Za-z]:[\t\n]")
_TITLE = re.compile(r"\A(?:[ \t]*(?:#.*)?\n)*(\w[^:\n]*)\n(?=\s*[\w#-])")
_QUOTE_PATHS = "Put a Windows path in 'single quotes', or write it with / in place of \\."
_TOO_DEEP = (f"is nested more than {DEEPEST} deep", "Check the brackets.")
_LINE_UP = "Line it up with its neighbours, and close any quote or bracket on or above it."


@dataclass(slots=True)
class Node:
    """A mapping's keys are folded; each of its values keeps its `key` as typed."""

    value: "str | list[Node] | dict[str, Node] | None"
    file: Path
    line: int
    key: str = ""
    bare: bool = True
    """Written without quotes."""
    blank: bool = False
    """Nothing follows the colon, not even `null`."""
    size: int = field(default=1, repr=False)
    height: int = field(default=0, repr=False)

    def under(self, key: str, line: int) -> "Node":
        return Node(self.value, self.file, line, key, self.bare, self.blank, self.size, self.height)

    def child(self, key: str | int) -> "Node | None":
        if isinstance(self.value, dict):
            return self.value.get(fold(str(key)))
        if isinstance(self.value, list) and isinstance(key, int) and 0 <= key < len(self.value):
            return self.value[key]
        return None

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {each.key: each.plain() for each in self.value.values()}
        if isinstance(self.value, list):
            return [each.plain() for each in self.value]
        return self.value

    def mistake(self, problem: str, cure: str) -> InputError:
        return InputError(problem, file=self.file, place=f"line {self.line}", cure=cure)


@lru_cache(maxsize=64)
def parse(text: str, path: Path) -> tuple[Node, Node | None]:
    """A file's top mapping, and the title line above it if it has one. Do not change either."""
    title = None
    if found := _TITLE.match(text):
        title = Node(found[1].strip(), path, text.count("\n", 0, found.start(1)) + 1)
        text = text[: found.start(1)] + text[found.end(1) :]
    text = re.sub(r"(?m)^[ \t]+$", "", text) if "\t" in text else text
    try:
        root = _Builder(yaml.parse(text, Loader=_LOADER), path).document()
    except yaml.YAMLError as error:
        raise _syntax_mistake(error, text, path) from None
    if root.value is None and title is None:
        cure = "Check that it is the right file, and that it was saved."
        raise InputError("is empty", file=path, cure=cure)
    if not isinstance(root.value, dict):
        cure = "Write each as `name: value`, with a space after the colon."
        raise root.mistake("this is not a list of named settings", cure)
    return root, title


class _Builder:
    """Builds from events, so that a limit stops the parser before the harm is done."""

    def __init__(self, events: Iterator[Any], path: Path) -> None:
        self._events, self._path = events, path
        self._anchors: dict[str, Node] = {}
        self._count = 0

    def document(self) -> Node:
        documents = (
            self._node(next(self._events), 0)
            for event in self._events
            if isinstance(event, yaml.DocumentStartEvent)
        )
        root = Node(None, self._path, 1)
        for node in documents:
            self._count += 100
            if node.value is not None and root.value is not None:
                raise node.mistake("a second document starts here", "Delete the `---` above it.")
            root = root if node.value is None else node
        return root

    def _node(self, event: Any, depth: int) -> Node:
        node = Node(None, self._path, event.start_mark.line + 1)
        before = self._count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                cure = "If it is text that starts with *, put it in quotes."
                raise node.mistake(f"nothing above is marked &{event.anchor}", cure)
            target = self._anchors[event.anchor]
            self._spend(node, target.size, depth + target.height)
            return target
        self._spend(node, 1, depth)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            cure = "If it is text that starts with !, put it in quotes."
            raise node.mistake(f"the tag {quoted(event.tag)} is not allowed", cure)
        if isinstance(event, yaml.ScalarEvent):
            self._scalar(node, event)
        else:
            fill = self._mapping if isinstance(event, yaml.MappingStartEvent) else self._sequence
            node.height = 1 + max((each.height for each in fill(node, depth + 1)), default=0)
        node.size = self._count - before
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _spend(self, node: Node, size: int, depth: int) -> None:
        self._count += size
        if depth > DEEPEST:
            raise node.mistake(*_TOO_DEEP)
        if self._count > MOST_VALUES:
            problem = f"holds more than {MOST_VALUES:,} values, counting each use of an alias"
            raise node.mistake(problem, "Check that it is the right file.")

    def _scalar(self, node: Node, event: Any) -> None:
        text = event.value
        node.bare = not event.style and not event.tag
        if node.bare and text in ("", "~", "null", "Null", "NULL"):
            node.blank = not text
            return
        if _CONTROL.search(text):
            raise node.mistake(f"{quoted(text)} holds a control character", _QUOTE_PATHS)
        node.value = text
        self._count += len(text) // 100

    def _sequence(self, node: Node, depth: int) -> list[Node]:
        items: list[Node] = []
        gaps, last = set(), None
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._node(event, depth))
            number = items[-1].bare and re.fullmatch(r"-?\d+", getattr(event, "value", ""))
            if last is not None and not getattr(event, "style", None):
                tight = event.start_mark.index - last[0] == 1
                if not tight or (number and last[1]):
                    gaps.add(tight)
            last = event.end_mark.index, number
        if len(gaps) == 2:  # [0,5, 1,5]
            cure = "Write decimals with a point, and put a space after each comma between values."
            raise node.mistake("a comma in this list could be part of a number", cure)
        node.value = items
        return items

    def _mapping(self, node: Node, depth: int) -> list[Node]:
        own: dict[str, Node] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, depth)
            if isinstance(key.value, list | dict):
                raise key.mistake("a name was expected here", "Put text with brackets in quotes.")
            name = key.value or getattr(event, "value", "")
            if first := own.get(fold(name)):
                problem = f"{quoted(name)} is given twice, here and on line {first.line}"
                raise key.mistake(problem, "Delete one of them.")
            own[fold(name)] = self._node(next(self._events), depth).under(name, key.line)
        if merge := own.pop("<<", None):
            for base in merge.value if isinstance(merge.value, list) else [merge]:
                if not isinstance(base.value, dict):
                    raise merge.mistake("`<<` needs a section", "Write it like `<<: *name`.")
                own = base.value | own
        node.value = own
        return list(own.values())


def _syntax_mistake(error: yaml.YAMLError, text: str, path: Path) -> InputError:
    mark = getattr(error, "problem_mark", None)
    said = f"{getattr(error, 'context', '')} {getattr(error, 'problem', '')}"
    if mark is None:
        found = _CONTROL.search(text)
        place = f"line {text.count(chr(10), 0, found.start()) + 1}" if found else None
        cure = "Type the line again."
        return InputError("holds a control character", file=path, place=place, cure=cure)
    if "simple key" in said or "end of stream" in said or "while parsing a flow" in said:
        mark = getattr(error, "context_mark", None) or mark
    lines = text.split("\n")
    number = min(mark.line, len(lines) - 1)
    line = lines[number]
    if re.match(r" *\t", line):
        problem, cure = "is indented with a tab", "Indent with spaces."
    elif "nesting" in said:
        problem, cure = _TOO_DEEP
    elif "escape" in said or "hexdecimal" in said:
        problem, cure = "has a backslash between double quotes", _QUOTE_PATHS
    elif "simple key" in said:
        problem, cure = "has no colon", "Write it as `name: value`, with a space after the colon."
    elif "mapping values" in said and line.count(": ") > 1:
        problem, cure = "has a second colon", "Put the text in quotes."
    elif "mapping values" in said:
        problem = "does not follow from the line above"
        cure = "Line the two up, and check that each has a colon and a space after its name."
    elif "any token" in said or "alias" in said or "anchor" in said:
        problem, cure = "has text that starts with a sign", "Put the text in quotes."
    else:
        problem, cure = "is out of line or unfinished", _LINE_UP
    place = f"line {number + 1}"
    return InputError(f"{quoted(line.strip())} {problem}", file=path, place=place, cure=cure)
