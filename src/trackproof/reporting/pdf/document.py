"""Any signed document: a Jinja template and a manifest in, PDF/A-3b and its signature boxes out."""

import re
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

import jinja2
from markupsafe import Markup

from trackproof.errors import InputError
from trackproof.evidence.chart import Chart
from trackproof.evidence.manifest import Manifest
from trackproof.reporting import text
from trackproof.reporting.pdf import pictures
from trackproof.reporting.pdf.issue import Box, Issue, Rendered, Signer
from trackproof.reporting.pdf.pango import require_pango
from trackproof.reporting.pdf.typesetter import Attachment, check_printable, typeset
from trackproof.safe_text import visible
from trackproof.workspace import Workspace

__all__ = ["Attachment", "Essential", "check_printable", "render_pdf", "require_pango"]

_POINTS_PER_PIXEL = 0.75
_ASSET_KINDS = (".css", ".png", ".svg", ".ttf", ".otf")
# Where an essential part goes: the first of these that the document has.
_ON_PAGE_ONE = (r'(?s)<div class="banner.*?</p>\s*</div>', r"</h1>", r"<body[^>]*>", r"^")
_AT_THE_END = (r'(?=<div class="closing")', r"(?=</body>)", r"$")
_FILTERS: dict[str, Any] = {
    "by_clause": text.by_clause,
    "day": text.day,
    "last_part": lambda test: test.partition("::")[2] or test,
    "moment": text.moment,
    "of": text.count,
    "sentence": text.sentence,
    "shorten": text.shorten,
}


class Essential(NamedTuple):
    """A part that must reach the reader, even through a laboratory's own or older templates."""

    template: str
    anchor: str
    """The id of an element that it makes. Where the document lacks that, the part is put in."""
    on_page_one: bool = False


def render_pdf(
    template: str,
    context: Mapping[str, object],
    *,
    title: str,
    manifest: Manifest,
    folder: Path,
    workspace: Workspace,
    issue: Issue,
    attachments: Sequence[Attachment] = (),
    marks: Sequence[str] = (),
    essentials: Sequence[Essential] = (),
    images: Mapping[str, bytes] | None = None,
) -> Rendered:
    """`marks`, such as SPECIMEN, head every page, with SIMULATED and DRAFT where they apply.

    `images` are files that the templates may load, by name.
    """
    require_pango()
    marks = [*marks, *["SIMULATED"] * manifest.simulated, *["DRAFT"] * issue.draft]
    document = _Document(workspace.folders("reports"))
    document.made.update(images or {})
    if manifest.laboratory.logo in manifest.evidence:
        document.made["logo.png"] = pictures.read_logo(folder / str(manifest.laboratory.logo))
    if marks:
        document.made["watermark.svg"] = pictures.watermark(marks[0])
    common = {
        "title": title,
        "manifest": manifest,
        "issue": issue,
        "marks": marks,
        "attachments": attachments,
        "has_logo": "logo.png" in document.made,
    }
    html = document.fill(template, {**context, **common})
    for essential in essentials:
        html = document.supply(html, essential, {**context, **common})
    pdf, pages = typeset(html, assets=document.asset, css=_marked(marks), attachments=attachments)
    return Rendered(pdf, {signer: _box(pages, signer) for signer in get_args(Signer)})


class _Document:
    """The templates, and what they gather as they are filled: headings and plots."""

    def __init__(self, folders: list[Path]) -> None:
        self.folders = folders
        self.made: dict[str, bytes] = {}
        self.sections: list[tuple[str, str]] = []
        self.figures = 0

    def fill(self, template: str, context: Mapping[str, object]) -> str:
        jinja = jinja2.Environment(
            loader=jinja2.FileSystemLoader(self.folders, encoding="utf-8-sig"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            finalize=_printable,
            trim_blocks=True,
        )
        jinja.globals.update(section=self.section, sections=self.sections, plot=self.plot)
        jinja.filters.update(_FILTERS)
        try:
            return jinja.get_template(template).render(context)
        except (jinja2.TemplateError, UnicodeDecodeError) as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = next((each for each in frames[::-1] if each.filename.endswith(".j2")), None)
            raise InputError(
                f"the template cannot be used: {error}",
                file=last.filename if last else template,
                place=f"line {last.lineno}" if last else None,
                cure="Correct it and save it as UTF-8, or delete it to use the built-in one.",
            ) from error

    def supply(self, html: str, essential: Essential, context: Mapping[str, object]) -> str:
        """The document, with this part put in if its templates left it out."""
        if f'id="{essential.anchor}"' in html:
            return html
        known = len(self.sections)
        part = self.fill(essential.template, context)
        for number, (anchor, heading) in enumerate(self.sections[known:], known + 1):
            line = Markup('<a href="#{}"><span>{}</span>{}</a>').format(anchor, number, heading)
            html = html.replace("</nav>", f"{line}</nav>", 1)
        places = _ON_PAGE_ONE if essential.on_page_one else _AT_THE_END
        at = next(found for place in places if (found := re.search(place, html))).end()
        return html[:at] + part + html[at:]

    def section(self, heading: str, new_page: bool = False) -> Markup:
        """A numbered heading, with its bookmark and its line in the contents."""
        number = len(self.sections) + 1
        self.sections.append((f"section-{number}", heading))
        return Markup('<h2 id="section-{0}" class="{1}">{0}\u2003{2}</h2>').format(
            number, "new-page" * new_page, heading
        )

    def plot(self, chart: Chart, half: bool = False) -> Markup:
        """A numbered figure, the width of the page or half of it."""
        from trackproof.reporting.pdf.figures import figure

        self.figures += 1
        name = f"figure-{self.figures}.svg"
        html, self.made[name] = figure(chart, name, self.figures, half)
        return html

    def asset(self, name: str) -> bytes | None:
        if name in self.made:
            return self.made[name]
        listed = (path for folder in self.folders for path in folder.iterdir())
        found = (path for path in listed if path.name == name and path.suffix in _ASSET_KINDS)
        return next((path.read_bytes() for path in found), None)


def _printable(value: object) -> object:
    if isinstance(value, str):
        return type(value)(visible(value))
    return "" if value is None else value


def _marked(marks: Sequence[str]) -> str:
    """Set here and not in a template, so that a laboratory's own styles cannot lose the marks."""
    if not marks:
        return ""
    style = {
        "content": f'"{" · ".join(marks)}"',
        "font": "bold 10pt 'Report Sans'",
        "color": "#a3231b",
        "visibility": "visible",
        "opacity": "1",
        "white-space": "nowrap",
    }
    rules = "".join(f"{name}: {value} !important;" for name, value in style.items())
    behind = "background: url(watermark.svg) no-repeat center !important"
    return f"@page {{ {behind}; @top-center {{ {rules} }} }}"


def _box(pages: list[Any], signer: Signer) -> Box:
    for number, page in enumerate(pages):
        if edges := page.anchors.get(f"signature-{signer}"):
            left, top, right, bottom = edges
            corners = left, page.height - bottom, right, page.height - top
            return Box(number, *(each * _POINTS_PER_PIXEL for each in corners))
    raise InputError(
        f'the report template has no element with id="signature-{signer}"',
        cure="Restore the authorisation block of base.html.j2 in the workspace's reports folder.",
    )
