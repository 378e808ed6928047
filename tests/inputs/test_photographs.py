import io

import pytest
from PIL import Image

from trackproof.errors import InputError
from trackproof.inputs.photographs import for_print


def printed(path, image, **options):
    image.save(path, **options)
    return Image.open(io.BytesIO(for_print(path)))


def test_a_phones_portrait_is_turned_upright_and_made_small(tmp_path):
    image, exif = Image.new("RGB", (3000, 1500), "white"), Image.Exif()
    image.paste("red", (0, 0, 1500, 1500))
    exif[0x0112] = 6
    picture = printed(tmp_path / "a.jpg", image, exif=exif)
    assert picture.size == (700, 1400) and not picture.getexif()
    assert picture.getpixel((350, 300)) == pytest.approx((255, 0, 0), abs=4)


@pytest.mark.parametrize(
    ("name", "mode", "colour", "wanted"),
    [
        ("a.jpg", "CMYK", (0, 255, 255, 0), (255, 0, 0)),
        ("a.png", "RGBA", (0, 0, 0, 0), (255, 255, 255)),
        ("a.png", "I;16", 16448, (64, 64, 64)),
        ("a.tif", "L", 30, (30, 30, 30)),
    ],
)
def test_colours_are_as_the_screen_shows_them(tmp_path, name, mode, colour, wanted):
    picture = printed(tmp_path / name, Image.new(mode, (16, 16), colour))
    assert picture.mode == "RGB" and picture.getpixel((8, 8)) == pytest.approx(wanted, abs=4)


def test_what_cannot_be_printed_is_refused_with_its_cure(tmp_path):
    Image.new("1", (9000, 9000)).save(huge := io.BytesIO(), "PNG")
    Image.effect_noise((300, 300), 50).save(whole := io.BytesIO(), "JPEG")
    for content, words in [
        (b"\0\0\0\x18ftypheic" + bytes(40), "save it as JPEG"),
        (b"%PDF-1.7", "is not a picture"),
        (huge.getvalue(), "million pixels"),
        (whole.getvalue()[:9000], "truncated"),
        (b"\xff\xd8\xff", "cannot be read"),
    ]:
        (path := tmp_path / "photo.jpg").write_bytes(content)
        with pytest.raises(InputError, match=words):
            for_print(path)
