"""Serves the form of one file: shows it, adds and removes its rows, and saves it."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.mistakes import Keys
from trackproof.web import uploads
from trackproof.web.forms import fields
from trackproof.web.forms.editing import Check, Opened, Refused
from trackproof.web.visit import Visit

_NAME: Keys = ("save_as",)


@dataclass
class Editor:
    title: str
    path: Path
    model: type[BaseModel]
    then: str
    """The page that follows saving. `{name}` is the file's."""
    tab: str = "Set-up"
    lead: str = ""
    as_new: bool = False
    """Saved under a name that the form asks for, leaving the original as it is."""
    check: Check | None = None
    hidden: Sequence[str] = ("format",)
    cleared: Sequence[str] = ()
    """Values of the original that a new file must not start with."""
    folded: Sequence[str] = ()
    """What few need, shown under "More"."""
    suggestions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By key: likely values, or likely names for a table's rows."""
    files: Sequence[str] = ()
    """The keys whose values are files, which may be dropped in."""

    def serve(self, visit: Visit) -> Response:
        opened = Opened(self.path, self.model)
        if visit.request.method != "POST":
            values = {k: v for k, v in opened.values.items() if k not in self.cleared}
            return self._page(visit, opened, values, {})
        opened.require(visit.text("version"))
        values = fields.posted(visit.form, json.loads(visit.text("draft", "{}")), opened.shape)
        try:
            self._take_files(visit, opened, values)
            if (focus := _change_rows(visit, opened, values)) is not None:
                return self._page(visit, opened, values, {}, focus)
            values = fields.tidied(values, opened.values, opened.shape) or {}
            _refuse_outside(visit, self.path.parent, values, opened.values)
            with visit.site.writing:
                Opened(self.path, self.model).require(opened.version)
                visit.site.refuse_if_in_use(target := self._target(visit))
                opened.save(values, self.check, target)
        except Refused as refusal:
            visit.error = "nothing was saved. Mend what is marked below."
            return self._page(visit, opened, values, refusal.mistakes)
        except (InputError, OSError) as error:
            visit.error = visit.explain(error)
            return self._page(visit, opened, values, {})
        return visit.go(self.then.format(name=target.name), f"Saved {visit.site.relative(target)}.")

    def _target(self, visit: Visit) -> Path:
        if not self.as_new:
            return self.path
        if not (name := visit.text("save_as").removesuffix(".yaml")):
            raise Refused({_NAME: "is missing. Give the file a short name."})
        target = self.path.with_name(uploads.plain_name(f"{name}.yaml"))
        if target.exists():
            raise Refused({_NAME: f"there is already a {target.name}. Choose another name."})
        return target

    def _take_files(self, visit: Visit, opened: Opened, values: dict[str, Any]) -> None:
        for name in visit.form:
            if name.startswith("file:") and (sent := visit.files(name)):
                *above, key = fields.keys_of(name.removeprefix("file:"))
                saved = uploads.save(sent[0], self.path.parent / "uploads")
                fields.place(values, opened.shape, above)[0][key] = f"uploads/{saved.name}"

    def _page(
        self,
        visit: Visit,
        opened: Opened,
        values: dict[str, Any],
        mistakes: Mapping[Keys, str],
        focus: Keys = (),
    ) -> Response:
        elsewhere = {keys: visit.tidy(words) for keys, words in mistakes.items() if keys != _NAME}
        return visit.page(
            "form.html",
            editor=self,
            top=fields.Builder(elsewhere, self.hidden).build(values, opened.shape),
            draft=json.dumps(values),
            opened=opened,
            name_mistake=mistakes.get(_NAME, ""),
            focus=focus,
        )


def _change_rows(visit: Visit, opened: Opened, values: dict[str, Any]) -> Keys | None:
    """Add or remove a row, if that was asked for. Gives where the eye should go next."""
    if removed := visit.text("remove"):
        *above, key = fields.keys_of(removed)
        del fields.place(values, opened.shape, above)[0][key]
        return tuple(above)
    # A row's name that was typed and never added must not be lost by saving.
    named = [name[4:] for name in visit.form if name.startswith("key:") and visit.text(name)]
    focus = None
    for name in dict.fromkeys(filter(None, (*named, visit.text("add")))):
        rows, shape = fields.place(values, opened.shape, keys := fields.keys_of(name))
        if isinstance(rows, list):
            rows.append(fields.blank(shape.child(0, None)))
            focus = (*keys, len(rows) - 1)
        elif key := " ".join(visit.text(f"key:{name}").split()):
            key = next((each for each in rows if fold(each) == fold(key)), key)
            rows.setdefault(key, fields.blank(shape.child(key, None)))
            focus = (*keys, key)
        else:
            raise Refused({tuple(fold(str(each)) for each in keys): "name the row, then add it."})
    return focus


def _refuse_outside(visit: Visit, folder: Path, values: Any, before: Any) -> None:
    """Any new value may be a path, and none may lead out of the workspace."""
    known = {text for _, text in _texts(before)}
    words = "this would lead outside the workspace, which the page does not allow."
    outside = {
        keys: words
        for keys, text in _texts(values)
        if text not in known and _leads_outside(visit, folder, text.replace("\\", "/"))
    }
    if outside:
        raise Refused(outside)


def _leads_outside(visit: Visit, folder: Path, text: str) -> bool:
    if not text.isprintable() or len(text) > 1000:
        return False  # no path, and the file's reader will judge it
    return not visit.site.holds(folder / os.path.expanduser(text))  # noqa: PTH111 (never raises)


def _texts(value: Any, keys: Keys = ()) -> Iterator[tuple[Keys, str]]:
    if isinstance(value, str):
        yield keys, value
    elif isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts(each, (*keys, fold(str(key))))
