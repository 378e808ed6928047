"""Changes some values of a YAML file, and keeps its comments, order, quoting and `like`.

It works on the tree of nodes, where every value is still text, so that 007 and 1.50 stay so.
"""

import copy
import difflib
import io
import re
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import CommentMark
from ruamel.yaml.nodes import CollectionNode, MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.tokens import CommentToken

from trackproof.inputs.text import fold

_TAG = "tag:yaml.org,2002:"
_RESOLVER = VersionedResolver()
_UNQUOTED = ("int", "float", "bool", "timestamp")
_LONGEST_ON_ONE_LINE = 90


def rewritten(text: str, old: dict[str, Any], new: dict[str, Any], inherited: Any) -> str:
    """`old` is all that the file says now, and `inherited` what its `like` says."""
    yaml = YAML()
    yaml.width = 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    root = yaml.compose(text) or MappingNode(f"{_TAG}map", [], flow_style=False)
    comments = {line for node in _every(root) for line in _comments(node.comment)}
    _change_mapping(root, old, new, inherited)
    for node in _every(root):
        if isinstance(node.anchor, str):
            node.anchor = SimpleNamespace(value=node.anchor)  # or it would be given a new name
    yaml.serialize(root, out := io.StringIO())
    return _with_comments(text, out.getvalue(), comments)


def _change_mapping(own: Node, old: Any, new: Any, inherited: Any) -> None:
    base = {fold(k): v for k, v in inherited.items()} if isinstance(inherited, dict) else {}
    merges = any(key.value == "<<" for key, _ in own.value)
    for key in dict.fromkeys((*old, *new)):
        before, after, beneath = old.get(key), new.get(key), base.get(fold(key))
        if before == after:
            continue
        at = next((n for n, (k, _) in enumerate(own.value) if fold(k.value) == fold(key)), None)
        if at is not None and after is None and beneath is None and not merges:
            del own.value[at]
        elif at is not None:
            name, node = own.value[at]
            own.value[at] = name, _changed(node, before, after, beneath)
        else:
            # Only the difference, so that the rest goes on following the file that it is like.
            empty = MappingNode(f"{_TAG}map", [], flow_style=False)
            partial = isinstance(before, dict) and not merges
            node = _changed(empty, before, after, beneath) if partial else _node(after)
            _append(own, (_node(key), node), node)


def _changed(node: Node, old: Any, new: Any, inherited: Any) -> Node:
    if old == new:
        return node
    # It may stand in other places too, through an alias.
    node = copy.copy(node)
    node.anchor, node.value = None, node.value[:]
    if isinstance(node, MappingNode) and isinstance(new, dict):
        _change_mapping(node, old if isinstance(old, dict) else {}, new, inherited)
        return node
    if isinstance(node, SequenceNode) and isinstance(new, list) and node.value and new:
        _change_list(node, old, new)
        return node
    made = _node(new)
    if _is_on_one_line(made) and _is_on_one_line(node):
        made.comment = node.comment
    return made


def _change_list(own: Node, old: list[Any], new: list[Any]) -> None:
    items, own.value = own.value, []
    matcher = difflib.SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), False)
    for _, first, last, start, end in matcher.get_opcodes():
        for index, value in enumerate(new[start:end], first):
            if index < last:
                own.value.append(_changed(items[index], old[index], value, None))
            else:
                _append(own, node := _node(value), node)


def _node(value: Any) -> Node:
    if value is None:
        return ScalarNode(f"{_TAG}null", "null", None, None)
    if isinstance(value, str):
        tag = str(_RESOLVER.resolve(ScalarNode, value, (True, False)))
        bare = tag.removeprefix(_TAG) in _UNQUOTED and not re.match(r"0\d|.*:", value)
        style = '"' if "\n" in value else None
        return ScalarNode(tag if bare else f"{_TAG}str", value, None, None, style=style)
    inner = value.values() if isinstance(value, dict) else value
    flat = not any(isinstance(each, list | dict) for each in inner)
    flow = flat and len(str(value)) < _LONGEST_ON_ONE_LINE
    if isinstance(value, list):
        return SequenceNode(f"{_TAG}seq", [_node(each) for each in value], flow_style=flow)
    pairs = [(_node(key), _node(each)) for key, each in value.items()]
    return MappingNode(f"{_TAG}map", pairs, flow_style=flow)


def _append(own: Node, entry: object, node: Node) -> None:
    """The comments below the last entry are about what follows, so they go below the new one."""
    last = _last(own) if own.value and not _is_on_one_line(own) else None
    token = last.comment[0] if last and last.comment else None
    if last and token and _is_on_one_line(last):
        beside, _, below = token.value.partition("\n")
        if below:
            token.value = f"{beside}\n"
            _last(node).comment = [CommentToken(f"\n{below}", CommentMark(0)), None]
    own.value.append(entry)


def _is_on_one_line(node: Node) -> bool:
    if isinstance(node, ScalarNode):
        return node.style not in ("|", ">")
    return isinstance(node, CollectionNode) and bool(node.flow_style)


def _last(node: Node) -> Node:
    while isinstance(node, CollectionNode) and not node.flow_style and node.value:
        node = node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1]
    return node


def _every(node: Node) -> Iterator[Node]:
    yield node
    for entry in () if isinstance(node, ScalarNode) else node.value:
        for each in entry if isinstance(entry, tuple) else (entry,):
            yield from _every(each)


def _comments(tokens: Any) -> Iterator[str]:
    for token in tokens or ():
        if isinstance(token, list):
            yield from _comments(token)
        elif token:
            lines = getattr(token, "value", token).splitlines()
            yield from (line.strip() for line in lines if line.strip().startswith("#"))


def _with_comments(before: str, after: str, comments: set[str]) -> str:
    """Put back each comment that went with a deleted value, where it stood."""
    old, new, lines = before.splitlines(), after.splitlines(), []
    for _, first, last, start, end in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        lines += new[start:end]
        for line in old[first:last]:
            tails = (line[found.start() :].strip() for found in re.finditer("#", line))
            comment = next((e for e in tails if e in comments or e == line.strip()), None)
            if comment and comment not in after:
                lines.append(line[: len(line) - len(line.lstrip())] + comment)
    return "\n".join(lines) + "\n"
