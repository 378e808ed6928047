"""Photographs as cameras and phones save them, made fit for a PDF/A page."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.errors import InputError
from trackproof.inputs.text import MEGABYTE, read_bytes
from trackproof.safe_text import one_line

if TYPE_CHECKING:
    from PIL.Image import Image

LARGEST_FILE = 100 * MEGABYTE
MOST_PHOTOGRAPHS = 100
LONGEST_CAPTION = 300
_MOST_PIXELS = 60_000_000
_PRINTED_PIXELS = 1400
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP")
_HEIC = re.compile(rb"(?s)....ftyp(hei[cxms]|hev[cx]|mif1|msf1|avif)")


@dataclass(frozen=True)
class Photo:
    path: Path
    caption: str


def read_photo(path: Path, caption: str = "") -> Photo:
    """Checked now, so that it cannot hold up the report. The caption defaults to its name."""
    caption = one_line(caption) or one_line(re.sub(r"[-_]", " ", path.stem))
    if len(caption) > LONGEST_CAPTION:
        problem = f"its caption is over {LONGEST_CAPTION} characters long"
        raise InputError(problem, file=path, cure="Shorten it.")
    for_print(path)
    return Photo(path, caption)


def photo_argument(typed: str) -> Photo:
    """`FILE`, or `FILE=caption`. A file's own name may hold `=`."""
    for cut in [len(typed), *(found.start() for found in re.finditer("=", typed))]:
        with suppress(OSError):
            if Path(typed[:cut]).is_file():
                return read_photo(Path(typed[:cut]), typed[cut + 1 :])
    return read_photo(Path(typed.partition("=")[0]))


def refuse_too_many(count: int) -> None:
    if count > MOST_PHOTOGRAPHS:
        problem = f"a run takes at most {MOST_PHOTOGRAPHS} photographs"
        raise InputError(problem, cure="Choose those that the reader needs.")


def for_print(path: Path) -> bytes:
    """An upright sRGB JPEG, small enough for a page. CMYK or a profile would break PDF/A."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    data = read_bytes(path, LARGEST_FILE)
    if _HEIC.match(data):
        cure = (
            "Open it in Photos or Paint and save it as JPEG. "
            "On an iPhone, choose Settings, Camera, Formats, Most Compatible."
        )
        raise InputError("is a HEIC or AVIF picture, which cannot be read", file=path, cure=cure)
    try:
        # Pillow warns of odd EXIF data, and of sizes that are checked here.
        with warnings.catch_warnings(action="ignore"), _whole_only(), _open(data) as image:
            # A JPEG is scaled down as it is decoded, so the largest take little memory.
            image.draft(None, (_PRINTED_PIXELS, _PRINTED_PIXELS))
            if image.width * image.height > _MOST_PIXELS:
                raise ValueError(f"it has over {_MOST_PIXELS // 10**6} million pixels")
            picture = _in_srgb(ImageOps.exif_transpose(image))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        unknown = isinstance(error, UnidentifiedImageError)
        problem = "is not a picture" if unknown else f"cannot be read as a picture: {error}"
        cure = "Give a JPEG, PNG, TIFF, WebP or BMP file. Copy it again, or save a smaller one."
        raise InputError(problem, file=path, cure=cure) from error
    picture.thumbnail((_PRINTED_PIXELS, _PRINTED_PIXELS))
    picture.info.clear()
    picture.save(saved := io.BytesIO(), "JPEG", quality=85)
    return saved.getvalue()


@contextmanager
def _whole_only() -> Iterator[None]:
    """WeasyPrint, once imported, has Pillow accept a file that was only half copied."""
    from PIL import ImageFile

    before, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        yield
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = before


def _open(data: bytes) -> "Image":
    from PIL import Image, JpegImagePlugin

    if data.startswith(b"\xff\xd8"):
        # Image.open would refuse a phone's 200 million pixels, before they can be scaled down.
        return JpegImagePlugin.JpegImageFile(io.BytesIO(data))
    return Image.open(io.BytesIO(data), formats=_FORMATS)


def _in_srgb(image: "Image") -> "Image":
    from PIL import Image, ImageCms

    if image.mode.startswith("I"):
        image = image.convert("I").point(lambda level: level / 257).convert("L")
    elif image.mode in ("RGB", "CMYK") and (profile := image.info.get("icc_profile")):
        with suppress(ImageCms.PyCMSError, OSError):
            source, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, source, srgb, outputMode="RGB") or image
    if not image.has_transparency_data:
        return image.convert("RGB")
    on_paper = Image.new("RGBA", image.size, "white")
    return Image.alpha_composite(on_paper, image.convert("RGBA")).convert("RGB")
