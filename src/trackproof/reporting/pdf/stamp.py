"""The visible face of a signature. pyHanko's own text stamps would break PDF/A."""

import math
from collections.abc import Sequence
from html import escape

from trackproof.reporting.pdf.typesetter import typeset
from trackproof.safe_text import visible

_PADDING_PT = 5
_LINE_HEIGHT = 1.3


def render_stamp(heading: str, lines: Sequence[str], width_pt: float, height_pt: float) -> bytes:
    """A one-page PDF of exactly this size. The type shrinks until every word fits."""
    body = "".join(f"<div>{escape(visible(line))}</div>" for line in lines)
    html = f"<b>{escape(visible(heading))}</b>{body}"
    size = min(8.0, (height_pt - 2 * _PADDING_PT) / _LINE_HEIGHT / (len(lines) + 1))
    while True:
        pdf, pages = typeset(
            html,
            css=f"@page {{size: {width_pt}pt {height_pt}pt; margin: {_PADDING_PT}pt}}"
            f"body {{margin: 0; font-size: {math.floor(size * 10) / 10}pt; color: #17365d;"
            f"line-height: {_LINE_HEIGHT}; overflow-wrap: anywhere; orphans: 1; widows: 1}}",
        )
        if len(pages) == 1 or size < 1:
            return pdf
        size *= 0.8
