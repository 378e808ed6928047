"""The page's templates. Everything that they print is escaped."""

import re
import zlib
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from trackproof.plugin.progress.display import duration
from trackproof.reporting import text
from trackproof.reporting.run import conditions, wording
from trackproof.safe_text import visible
from trackproof.web import drawings, uploads

_LONGEST_HEADING = 110


class Part(NamedTuple):
    """A piece of a page that the script keeps up to date. It is replaced if its key changes."""

    key: str
    html: Markup


def _visible(value: object) -> object:
    return visible(value) if type(value) is str else value


def _headed(question: str) -> list[str]:
    """A question's lines. A long first one is cut after a sentence, to make the heading."""
    first, *rest = question.split("\n")
    if len(first) > _LONGEST_HEADING:
        return [*re.split(r"(?<=[a-z)][.:?]) ", first, maxsplit=1), *rest]
    return [first, *rest]


_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_visible,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


def render(template: str, /, **values: Any) -> str:
    return _templates.get_template(template).render(values)


def part(name: str, *arguments: object) -> Part:
    """A macro of live.html."""
    html = getattr(_templates.get_template("live.html").module, name)(*arguments)
    return Part(str(zlib.crc32(html.encode())), Markup(html))


_templates.filters |= {
    "duration": duration,
    "sentence": text.sentence,
    "day": text.day,
    "count": text.count,
    "result": wording.result,
    "limit": wording.limit,
    "conditions": conditions.in_words,
    "headed": _headed,
    "gauge": drawings.gauge,
}
_templates.globals |= {"part": part, "LIMIT_MB": uploads.LIMIT_MB}
