"""WeasyPrint, held to PDF/A-3b: our fonts, listed assets only, and no character left unprinted."""

import contextlib
import gc
import importlib.util
import io
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from trackproof.errors import InputError
from trackproof.reporting.pdf.pango import require_pango
from trackproof.safe_text import visible

BASE_URL = "file:///trackproof/"
_FACES = {
    "DejaVuSans.ttf": "font-family: 'Report Sans'",
    "DejaVuSans-Bold.ttf": "font-family: 'Report Sans'; font-weight: bold",
    "DejaVuSans-Oblique.ttf": "font-family: 'Report Sans'; font-style: italic",
    "DejaVuSerif.ttf": "font-family: 'Report Serif'",
    "DejaVuSansMono.ttf": "font-family: 'Report Mono'",
}
_FONT_CSS = "".join(f"@font-face {{{face}; src: url({name})}}" for name, face in _FACES.items())
_FONT_CSS += "html {font-family: 'Report Sans'} img {image-rendering: crisp-edges}"
_MEDIA_TYPES = {
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
}


class Attachment(NamedTuple):
    """A file embedded in the PDF, and so covered by its signatures."""

    name: str
    content: bytes
    description: str


class Typeset(NamedTuple):
    pdf: bytes
    pages: list[Any]


class Unprintable(InputError):
    def __init__(self, character: str, file: Path | str | None, place: str | None) -> None:
        name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
        super().__init__(
            f"no font on this computer can print '{character}' ({name}) in the report",
            file=file,
            place=place,
            cure="Install a font for that script, such as Noto Sans, or write it another way.",
        )
        self.character = character


def font_file(name: str) -> Path:
    """One of the fonts that matplotlib ships, found without the cost of importing it."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name


def check_printable(text: str, *, file: Path | str | None = None, place: str | None = None) -> None:
    """Refuse text that a report could not show. For a whole file's text, the line is named."""
    # The built-in fonts hold all of Latin, and the signs that every report uses.
    rare = {each for each in visible(text) if each > "\u017f" and each not in "Ω≤≥−–—‘’“”…"}
    if not rare:
        return
    try:
        typeset(f"<p>{escape(' '.join(sorted(rare)))}</p>")
    except Unprintable as error:
        if place is None and "\n" in text:
            before = text.partition(error.character)[0]
            place = f"line {len((before + '.').splitlines())}"
        raise Unprintable(error.character, file, place) from None


def typeset(
    html: str,
    *,
    assets: Callable[[str], bytes | None] = lambda name: None,
    css: str = "",
    attachments: Sequence[Attachment] = (),
) -> Typeset:
    """`assets` gives each file that the page may load. `!important` in `css` beats the page's."""
    require_pango()
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

    class Listed(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            name = url.removeprefix(BASE_URL)
            content = font_file(name).read_bytes() if name in _FACES else assets(name)
            if content is None:
                raise FatalURLFetchingError(name)
            kind = _MEDIA_TYPES.get(Path(name).suffix, "application/octet-stream")
            return URLFetcherResponse(url, content, {"Content-Type": f"{kind}; charset=utf-8"})

    fonts = FontConfiguration()
    source = {"base_url": BASE_URL, "url_fetcher": Listed()}
    embedded = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content), name=name, description=description, relationship="Data"
        )
        for name, content, description in attachments
    ]
    options = {"pdf_variant": "pdf/a-3b", "attachments": embedded}
    try:
        with _collector_paused():
            sheet = weasyprint.CSS(string=_FONT_CSS + css, font_config=fonts, **source)
            page = weasyprint.HTML(string=html, **source)
            document = page.render(fonts, stylesheets=[sheet], **options)
            pdf = document.write_pdf(**options)
    except FatalURLFetchingError as error:
        raise InputError(
            f"a report template asks for '{error}', which a report may not load",
            cure="Put the file in the workspace's reports folder, and give only its name.",
        ) from None
    for font in document.fonts.values():
        # Either would break PDF/A or leave a blank, and WeasyPrint only logs it.
        in_colour = "".join(font.to_unicode.values()) if font.png or font.svg or font.colr else ""
        if lost := "".join(map(chr, font.missing)) + in_colour.strip():
            raise Unprintable(lost[0], None, None)
    return Typeset(pdf, document.pages)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes millions of objects that all stay in use; looking for garbage is wasted."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
