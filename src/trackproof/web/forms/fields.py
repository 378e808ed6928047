"""A file's values as the fields of a form, and a posted form as values again.

Values are text, in lists and mappings, just as the file has them: the file's reader alone gives
them meaning. A field's name is its keys as JSON.
"""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, unquote

from pydantic.fields import FieldInfo
from starlette.datastructures import FormData

from trackproof.inputs.text import fold
from trackproof.inputs.yaml.mistakes import Keys
from trackproof.reporting.text import sentence
from trackproof.web.forms.shapes import Shape

_UNITS = {
    "_ohm_km": "Ω·km",
    "_ohm": "Ω",
    "_per_s": "a second",
    "_percent": "%",
    "_km": "km",
    "_m": "m",
    "_v": "V",
    "_w": "W",
    "_s": "s",
}
_LABELS = {
    "visa_library": "VISA library",
    "timestamp_url": "Timestamp server",
    "new_to_principal": "New to the Principal",
    "serial": "Serial number",
    "receiver_v": "Receiver voltage",
    "relay_v": "Relay voltage",
}
_EMPTY: dict[str, Any] = {"section": {}, "table": {}, "list": [], "ticks": []}


@dataclass
class Field:
    keys: Keys
    kind: str
    label: str
    value: Any = ""
    choices: Sequence[str] = ()
    hint: str = ""
    default: str = ""
    required: bool = False
    removable: bool = False
    mistake: str = ""
    children: list["Field"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return name_of(self.keys)

    @property
    def id(self) -> str:
        """Readable where it can be, and never the same for two fields."""
        spelt = (re.sub(r"[^\w]", lambda m: f"_{ord(m[0]):x}", str(key)) for key in self.keys)
        return "-".join(("f", *spelt))

    @property
    def has_mistake(self) -> bool:
        return bool(self.mistake) or any(child.has_mistake for child in self.children)


def name_of(keys: Keys) -> str:
    """A browser would respell the quotation marks in a name, so they are escaped first."""
    return quote(json.dumps(keys, separators=(",", ":")), safe="[],")


def keys_of(name: str) -> Keys:
    return tuple(json.loads(unquote(name)))


def label_of(key: str) -> str:
    ending = next((each for each in _UNITS if key.endswith(each)), "")
    words = _LABELS.get(key) or sentence(key.removesuffix(ending).replace("_", " "))
    return f"{words} ({_UNITS[ending]})" if ending else words


class Builder:
    def __init__(self, mistakes: Mapping[Keys, str], hidden: Collection[str]) -> None:
        self.unplaced = dict(mistakes)
        """Each mistake that has not yet found its field."""
        self._hidden = hidden

    def build(self, value: Any, shape: Shape, keys: Keys = (), label: str = "") -> Field:
        made = Field(keys, shape.kind, label, "" if value is None else value, shape.choices)
        for key, inner, info in self._parts(value, shape, keys):
            if isinstance(key, int):
                words = f"{label} {key + 1}"
            else:
                words = label_of(key) if info or shape.choices else key
            child = self.build(inner, shape.child(key, inner), (*keys, key), words)
            child.removable = info is None
            if info:
                _describe(child, info)
            made.children.append(child)
        if shape.kind == "choice" and value and value not in shape.choices:
            made.choices = (*shape.choices, value)
        if shape.kind == "ticks":
            made.choices = tuple(dict.fromkeys((*shape.choices, *(value or ()))))
        # A mistake with no field of its own goes to the nearest one above it.
        here = tuple(fold(str(key)) for key in keys)
        beneath = [each for each in self.unplaced if each[: len(here)] == here]
        made.mistake = "\n".join(self.unplaced.pop(each) for each in beneath)
        return made

    def _parts(self, value: Any, shape: Shape, keys: Keys) -> list[tuple[Any, Any, Any]]:
        if shape.kind == "list":
            return [(index, each, None) for index, each in enumerate(value or ())]
        given = value if isinstance(value, dict) else {}
        every = dict.fromkeys((*shape.fields, *given))
        shown = (key for key in every if keys or key not in self._hidden)
        return [(key, given.get(key), shape.fields.get(key)) for key in shown]


def _default(info: FieldInfo | None) -> Any:
    return None if info is None or info.is_required() else info.default


def _describe(made: Field, info: FieldInfo) -> None:
    made.hint, made.required = (info.description or "").replace("`", ""), info.is_required()
    default = _default(info)
    if made.kind == "ticks" and made.value == "":
        made.value = [str(each) for each in default or ()]
    elif isinstance(default, bool):
        made.default = "yes" if default else "no"
    elif default is not None and made.kind in ("text", "choice"):
        made.default = f"{default:g}" if isinstance(default, float) else str(default)


def posted(
    form: FormData, was: Any, shape: Shape, keys: Keys = (), info: FieldInfo | None = None
) -> Any:
    """The values once the form's fields are put in. What the form does not show stays."""
    typed = [each for each in form.getlist(name_of(keys)) if isinstance(each, str)]
    if shape.kind == "ticks":
        ticked = [each for each in typed if each]
        before = [str(each) for each in _default(info) or ()] if was is None else was
        return ticked if typed and set(ticked) != set(before) else was
    if shape.kind == "list":
        items = enumerate(was or ())
        return was and [posted(form, each, shape.child(n, each), (*keys, n)) for n, each in items]
    text = typed[0].replace("\r\n", "\n").strip() if typed else None
    if shape.kind not in ("section", "table"):
        return was if text is None or text == (was or "").strip() else text
    if text or (text is None and isinstance(was, str)):
        return text or was  # a word in place of the section, such as `confirmed`
    given = was if isinstance(was, dict) else {}
    now = {}
    for key in dict.fromkeys((*given, *shape.fields)):
        old = given.get(key)
        new = posted(form, old, shape.child(key, old), (*keys, key), shape.fields.get(key))
        if new is not None:
            now[key] = new
    return now if now or was is not None else None


def tidied(value: Any, before: Any, shape: Shape) -> Any:
    """Without what was left blank, unless the file already had it so. None if nothing is left."""
    if value == before or shape.kind == "ticks":
        return value
    if isinstance(value, list):
        old = before if isinstance(before, list) else []
        items = (e if e in old else tidied(e, None, shape.child(0, e)) for e in value)
        return [each for each in items if each is not None] or ([] if old else None)
    if isinstance(value, dict):
        had = before if isinstance(before, dict) else {}
        parts = {key: tidied(e, had.get(key), shape.child(key, e)) for key, e in value.items()}
        return {key: each for key, each in parts.items() if each is not None} or None
    return value or None


def place(values: dict[str, Any], shape: Shape, keys: Sequence[Any]) -> tuple[Any, Shape]:
    """The list or mapping at these keys, made if need be."""
    here: Any = values
    for key in keys:
        inner = here[key] if isinstance(here, list) else here.get(key)
        shape = shape.child(key, inner)
        if not isinstance(inner, list | dict):
            here[key] = inner = blank(shape)
        here = inner
    return here, shape


def blank(shape: Shape) -> Any:
    return _EMPTY[shape.kind].copy() if shape.kind in _EMPTY else ""
