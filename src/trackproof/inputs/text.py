"""Text files, however an editor, a spreadsheet or an instrument saved them."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from trackproof.errors import InputError

MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a ZIP file, workbook or Word document",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}
_SAVE_AGAIN = "Save it again as plain text, in UTF-8."
_NOT_WESTERN = re.compile(
    rb"""
      [\xa1-\xff]{4} | (?<![A-Za-z\xc0-\xff]) [\xc0-\xff]{2,3} (?![A-Za-z])  # another alphabet
    | [\x83\xa6\xa8] [\x80-\xff]                             # an ohm sign in Japanese or Chinese
    | [\xa4\xa6\xa8\xac\xaf\xb6\xb8] [\x40-\xfe] | [\xb3\xb4\xb9-\xbe] [\xa1-\xfe]  # Chinese
    | [A-Za-z] [\x82\x84\x87-\x89\x8f\xa1-\xa5\xb3\xb9\xbe\xbf] [a-z]  # Polish, or DOS
    | [a-z] [\x8a\x8e\x9f]                                   # Macintosh: a capital in a word
    | [\xc2\xc3\xce] [\x80-\xbf] | \xe2 [\x80-\x89] [\x80-\xbf]  # UTF-8's commonest sequences
    """,
    flags=re.VERBOSE,
)
# Shift-JIS starts most characters with a byte that is a quotation mark, a dash or œ in the West.
_NOT_AS_IN_THE_WEST = re.compile(
    rb"""
    (?! (?<=[A-Za-z0-9\xc0-\xff]) [\x85\x92\x96\x97\x9a\x9c\x9e] [A-Za-z\xc0-\xff]  # within a word
      | (?<=[a-z][a-z\xe0-\xff]) [\x9a\x9e]                                  # ending one
      | [\x85\x8a\x8c\x8e\x92\x95-\x97\x9a\x9c\x9e] [A-Za-z]{2}                  # before one
    ) [\x81-\x9f]
    """,
    flags=re.VERBOSE,
)
# A dash that follows a space is a minus sign, and is kept.
_WORD_BREAK = re.compile(r"(?<=\S)(?:[-_–]|\s+)(?=\S)")


def read_bytes(path: Path, limit: int) -> bytes:
    """A whole file of at most `limit` bytes."""
    try:
        if path.is_dir():
            raise InputError("this is a folder", file=path, cure="Give the name of a file in it.")
        size = path.stat().st_size
        if size <= limit:
            with path.open("rb") as file:
                # A pipe has no size, so the limit is also held while reading.
                data = file.read((size or limit) + 1)
            if len(data) <= limit:
                return data
    except FileNotFoundError:
        raise InputError("there is no such file", file=path, cure="Check the path.") from None
    except OSError as error:
        cure = "Check its permissions, and close any program that has it open."
        raise InputError(f"cannot be read ({error.strerror})", file=path, cure=cure) from None
    raise InputError(
        f"is larger than the {limit / MEGABYTE:g} MB allowed for this kind of file",
        file=path,
        cure="Check that it is the right file.",
    )


def read_text(path: Path, limit: int = 2 * MEGABYTE) -> str:
    """A file's text, with `\\n` ending each line."""
    return decode(read_bytes(path, limit), path)


def decode(data: bytes, path: Path) -> str:
    refuse_other_kinds(data, path)
    declared = wide_or_marked_encoding(data)
    for encoding in [declared] if declared else ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding).rstrip("\x1a\0").lstrip("\ufeff")
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data) or _japanese(data)):
            place = f"line {len(data[: odd.end()].splitlines())}"
            problem = "has letters in a mixture of encodings, or in a code page other than Western"
            raise InputError(problem, file=path, place=place, cure=_SAVE_AGAIN)
        text = re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text
        return unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    problem = "is not text in an encoding that trackproof reads, or is damaged"
    raise InputError(problem, file=path, cure=_SAVE_AGAIN)


def _japanese(data: bytes) -> re.Match[bytes] | None:
    try:
        data.decode("cp932")
    except UnicodeDecodeError:
        return None
    return _NOT_AS_IN_THE_WEST.search(data)


def refuse_other_kinds(data: bytes, path: Path, cure: str = _SAVE_AGAIN) -> None:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"is {kind}, not plain text", file=path, cure=cure)


def wide_or_marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or that UTF-16's zero bytes betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > min(even, odd) * 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """The same for every way of writing a name: any case, with `-`, `_` or spaces."""
    return _WORD_BREAK.sub("_", unicodedata.normalize("NFKC", name).casefold().strip())


def likeliest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is probably a misspelling of."""
    spelt = {fold(each): each for each in known}
    typed = fold(name[:100])
    close = difflib.get_close_matches(typed, spelt, n=1)
    close = close or [each for each in spelt if each.startswith(f"{typed}_")]
    return spelt[close[0]] if close else None
