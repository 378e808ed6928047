"""The pictures on a page that are not plots: the laboratory's logo and the watermark."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.errors import InputError
from trackproof.reporting.pdf.typesetter import font_file

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_PIXELS = 40_000_000


def read_logo(path: Path) -> bytes:
    """A PNG or JPEG as a small sRGB PNG. CMYK and embedded profiles would break PDF/A."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path, formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise ValueError("it is too large")
            picture = _eight_bit(ImageOps.exif_transpose(image)).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        cure = f"Give a PNG or JPEG file of at most {_MOST_PIXELS // 10**6} million pixels."
        raise InputError(f"cannot be used as a logo: {error}", file=path, cure=cure) from error
    picture.thumbnail((1200, 400))
    on_paper = Image.new("RGB", picture.size, "white")
    on_paper.paste(picture, mask=picture)
    saved = io.BytesIO()
    on_paper.save(saved, "PNG")
    return saved.getvalue()


def _eight_bit(image: "Image") -> "Image":
    """Pillow would cut 16-bit greys off at 255, which turns all but black to white."""
    if not image.mode.startswith("I"):
        return image
    import numpy as np
    from PIL.Image import fromarray

    greys = np.asarray(image)
    clear = greys == image.info.get("transparency", -1)
    return fromarray(np.where(clear, 255, greys >> 8).astype(np.uint8))


def watermark(word: str) -> bytes:
    """A word across an A4 page, as outlines: as text it would break into the lines above it."""
    from fontTools.pens.svgPathPen import SVGPathPen
    from fontTools.pens.transformPen import TransformPen
    from fontTools.ttLib import TTFont

    with TTFont(font_file("DejaVuSans-Bold.ttf")) as font:
        glyphs, names = font.getGlyphSet(), font.getBestCmap()
        pen, width = SVGPathPen(glyphs), 0
        for letter in word:
            glyph = glyphs[names[ord(letter)]]
            glyph.draw(TransformPen(pen, (1, 0, 0, -1, width, 0)))
            width += glyph.width + 150
    place = f"translate(105 152) rotate(-52) scale({min(215 / width, 0.02):.5f})"
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" '
        'viewBox="0 0 210 297">'
        f'<path fill="#f3f3f3" transform="{place} translate({-width / 2} 750)" '
        f'd="{pen.getCommands()}"/></svg>'
    ).encode()
