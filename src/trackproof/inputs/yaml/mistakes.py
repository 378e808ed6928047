"""The mistakes in one YAML file, gathered so that a technician can mend them in one go."""

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.tree import Node
from trackproof.safe_text import quoted

Keys = tuple[str | int, ...]
MOST_SHOWN = 8
_SECTION = ("needs settings under it", "Indent them on the next lines, each as `name: value`.")
_LIST = ("needs a list", "Write it like [first, second], or one to a line after `- `.")
_ONE_VALUE = ("needs a single value", "If it is text with a colon or brackets, put it in quotes.")
_WORDING = {
    "missing": ("is missing", "Add it."),
    "string_too_short": ("is empty or too short", "Fill it in."),
    "too_short": ("needs at least {min_length} in its list", "Add to it."),
    "too_long": ("takes at most {max_length} in its list", "Shorten it."),
    "greater_than": ("must be more than {gt}", "Correct it."),
    "greater_than_equal": ("must be at least {ge}", "Correct it."),
    "less_than": ("must be less than {lt}", "Correct it."),
    "less_than_equal": ("must be at most {le}", "Correct it."),
    "literal_error": ("must be {expected}", "Correct it."),
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), _SECTION),
    **dict.fromkeys(("list_type", "tuple_type", "set_type", "frozen_set_type"), _LIST),
}


class Mistakes:
    def __init__(self) -> None:
        self._found: dict[Keys, tuple[Node, InputError]] = {}
        self._explained: set[Keys] = set()

    def __len__(self) -> int:
        return len(self._found)

    def add(self, node: Node, keys: Keys, problem: str, cure: str | None, about: str = "") -> None:
        """Note the first mistake at `keys`, or at the key `about` within that section."""
        place = ", ".join(filter(None, (f"line {node.line}", _breadcrumbs(keys))))
        error = InputError(problem, file=node.file, place=place, cure=cure)
        self._found.setdefault(_folded((*keys, about) if about else keys), (node, error))

    def extend(self, other: "Mistakes", keys: Keys) -> None:
        """Take over the mistakes of a section that has been judged in full."""
        if other:
            self._found |= other._found
            self._explained.add(_folded(keys))

    def add_refusals(self, error: ValidationError, top: Node, keys: Keys) -> None:
        """Add what pydantic found, leaving out what merely follows from a mistake already noted."""
        parents = {known[:n] for known in self._found for n in range(len(known))}
        # Of a union's complaints, the one that is not merely about the type is the useful one.
        for details in sorted(error.errors(), key=_is_mismatch):
            node, inner = _locate(top, details)
            folded = _folded((*keys, *inner))
            if any(folded[:n] in self._explained for n in range(len(folded) + 1)):
                continue
            if folded not in parents:
                self.add(node, (*keys, *inner), *_wording(details))
                parents.update(folded[:n] for n in range(len(folded)) if not _is_mismatch(details))

    def by_keys(self) -> dict[Keys, InputError]:
        """For a form, which shows each at its field. The keys are folded."""
        return {keys: error for keys, (_, error) in self._found.items()}

    def raise_any(self) -> None:
        found = sorted(self._found.values(), key=lambda each: (each[0].file, each[0].line))
        if not found:
            return
        first, *rest = (error for _, error in found[:MOST_SHOWN])
        more = [f"and {len(found) - MOST_SHOWN} more."] if len(found) > MOST_SHOWN else []
        first.args = ("\n".join(map(str, (first, *rest, *more))),)
        raise first


def _locate(node: Node, details: ErrorDetails) -> tuple[Node, Keys]:
    """Follow pydantic's location through the tree, stepping over its names for union members."""
    keys: list[str | int] = []
    for key in details["loc"]:
        if child := node.child(key):
            node = child
            keys.append(key)
        elif key == 0 and isinstance(node.value, str):  # one value standing for a list
            keys.append(key)
    if details["type"] == "missing":
        keys.append(details["loc"][-1])
    return node, tuple(keys)


def _wording(details: ErrorDetails) -> tuple[str, str | None]:
    context = details.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return cause.problem, cause.cure
    if cause is not None:
        problem, _, cure = str(cause).partition("\n")
        return problem, cure.strip() or None
    if details["type"] in _WORDING:
        problem, cure = _WORDING[details["type"]]
        tidy = {key: f"{x:g}" if isinstance(x, float) else x for key, x in context.items()}
        return problem.format(**tidy), cure
    if details["type"].endswith("_type") and isinstance(details["input"], dict | list):
        return _ONE_VALUE
    return details["msg"].removeprefix("Input ").removeprefix("String "), "Correct it."


def _is_mismatch(details: ErrorDetails) -> bool:
    return details["type"].endswith(("_type", "literal_error"))


def _folded(keys: Keys) -> Keys:
    return tuple(fold(str(key)) for key in keys)


def _breadcrumbs(keys: Keys) -> str:
    return " > ".join(f"item {k + 1}" if isinstance(k, int) else quoted(k)[1:-1] for k in keys)
