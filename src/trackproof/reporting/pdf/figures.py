"""A plot set on the page: matplotlib's drawing, with its words laid over it as ordinary text.

Words inside an SVG are set letter by letter, which is slow and breaks joined scripts.
"""

import re
from xml.etree import ElementTree

from markupsafe import Markup

from trackproof.evidence.chart import Chart
from trackproof.reporting.plots import drawing as plots

_SVG = "{http://www.w3.org/2000/svg}"
_FULL_MM, _HALF_MM = 174, 86
_BOX_PT = 400  # the width of `.plot span`
_BASELINE = 0.846  # below the top of a line of DejaVu Sans, in ems


def figure(chart: Chart, name: str, number: int, half: bool) -> tuple[Markup, bytes]:
    """The HTML, and the drawing that it loads as `name`."""
    drawing = ElementTree.fromstring(plots.draw(chart, _HALF_MM if half else _FULL_MM, "svg"))
    words = [_span(text) for text in drawing.iter(f"{_SVG}text")]
    # Only a logarithmic scale can send a mark outside the axes.
    drawing[:] = _shapes(drawing, clip=chart.log_x or chart.log_y)
    size = f"width: {drawing.get('width')}; height: {drawing.get('height')}"
    html = Markup(
        '<figure class="{}"><figcaption><b>Figure {}.</b> {}</figcaption>'
        '<div class="plot" style="{size}"><img src="{}" style="{size}">{}</div></figure>'
    ).format("half" * half, number, chart.title, name, Markup().join(words), size=size)
    return html, ElementTree.tostring(drawing)


def _shapes(parent: ElementTree.Element, clip: bool) -> list[ElementTree.Element]:
    """The drawing without its words, or the groups and clipping that only slow it down."""
    kept = []
    for child in parent:
        if not clip:
            child.attrib.pop("clip-path", None)
        if child.tag == f"{_SVG}g" and set(child.attrib) <= {"id"}:
            kept += _shapes(child, clip)
        elif child.tag not in (f"{_SVG}text", f"{_SVG}metadata"):
            kept.append(child)
    return kept


def _span(text: ElementTree.Element) -> Markup:
    style, transform = text.get("style", ""), text.get("transform", "")
    size = float(_find(r"([\d.]+)px", style, "7"))
    # One line has x and y; each of several lines is moved into place instead.
    x, y = _find(r"translate\((.*?)\)", transform, f"{text.get('x')} {text.get('y')}").split()
    angle = float(_find(r"rotate\(([-\d.e]+)", transform, "0"))
    align, share = {"start": ("left", 0), "middle": ("center", 0.5), "end": ("right", 1)}[
        _find(r"text-anchor: (\w+)", style, "start")
    ]
    css = (
        f"left: {float(x) - share * _BOX_PT:.1f}pt; top: {float(y) - _BASELINE * size:.1f}pt;"
        f"font-size: {size}pt; text-align: {align}; color: {_find(r'fill: (#.{6})', style, '#000')}"
    )
    if angle:
        css += f";transform: rotate({angle}deg); transform-origin: {share:.0%} {_BASELINE}em"
    return Markup('<span style="{}">{}</span>').format(css, text.text or "")


def _find(pattern: str, text: str, default: str) -> str:
    found = re.search(pattern, text)
    return found[1] if found else default
