"""The XML parts inside a workbook's ZIP file, read piece by piece within fixed limits."""

import io
import posixpath
import re
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from trackproof.errors import InputError
from trackproof.inputs.text import MEGABYTE

LARGEST_UNPACKED = 100 * MEGABYTE
_LARGEST_ELEMENT = 4 * MEGABYTE
_MOST_TAGS = 8_000_000
_MOST_PIECES = 3_000_000
"""Rows, texts, styles and the like, which cost more than the tags within them."""
_DEEPEST = 60
_CHUNK = 16_384
_LONG_NAMESPACE = re.compile(rb"""xmlns(?:[^=<>]{300}|[^=<>]*+=\s*+(?:"[^"]{300}|'[^']{300}))""")


class Link(NamedTuple):
    """One part's reference to another."""

    id: str
    kind: str
    part: str


def name_of(element: Element) -> str:
    """The tag without its namespace, which is all that sets Strict Open XML apart."""
    return element.tag.rpartition("}")[2]


class Package:
    def __init__(self, data: bytes, path: Path) -> None:
        self._path, self._tags, self._pieces = path, 0, 0
        self._allowed = min(LARGEST_UNPACKED, 5 * MEGABYTE + 100 * len(data))
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._members = {_key(each.filename): each for each in self._archive.infolist()}

    def too_much(self, problem: str) -> InputError:
        cure = "Copy the filled cells to a new workbook."
        return InputError(f"{problem}, far more than a table needs", file=self._path, cure=cure)

    def links(self, part: str = "") -> list[Link]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if _key(listing) not in self._members:
            return []
        return [
            Link(
                each.get("Id", ""),
                each.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, each.get("Target", ""))),
            )
            for _, each in self.elements(listing, ["Relationships/Relationship"])
            if each.get("TargetMode") != "External"
        ]

    def elements(self, part: str, wanted: Collection[str]) -> Iterator[tuple[str, Element]]:
        """Each element that is `wanted`, as "parent/child". All else is dropped as it is read."""
        xml = self._read(part)
        builder = TreeBuilder()
        top = builder.start("", {})
        parser = XMLParser(target=builder)
        unfinished, since = top, 0
        for start in range(0, len(xml) or 1, _CHUNK):
            parser.feed(xml[start : start + _CHUNK])
            if not (growing := start + _CHUNK < len(xml)):
                parser.close()
            found: list[tuple[str, Element]] = []
            last = self._take(top, wanted, found, growing)
            yield from found
            if last is not unfinished:
                unfinished, since = last, start
            elif start - since > _LARGEST_ELEMENT:
                raise self.too_much(f"has over {_LARGEST_ELEMENT // MEGABYTE} MB in one row")

    def _take(
        self,
        parent: Element,
        wanted: Collection[str],
        found: list[tuple[str, Element]],
        growing: bool,
        depth: int = 0,
    ) -> Element:
        """Moves finished elements from the tree to `found`. Returns the one still being read."""
        self._pieces += len(parent)
        if depth > _DEEPEST or self._pieces > _MOST_PIECES:
            raise self.too_much("has millions of rows, styles or links, or nests them deeply")
        within, last = name_of(parent), parent
        for child in parent:
            unfinished = growing and child is parent[-1]
            if (place := f"{within}/{name_of(child)}") not in wanted:
                last = self._take(child, wanted, found, unfinished, depth + 1)
            elif unfinished:
                last = child
            else:
                found.append((place, child))
        del parent[: -1 if growing else None]
        return last

    def _read(self, part: str) -> bytes:
        member = self._members[_key(part)]
        self._allowed -= member.file_size
        if self._allowed < 0:
            raise self.too_much(f"would unpack to over {member.file_size // MEGABYTE} MB")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet packs its parts so, and they unpack without limit")
        with self._archive.open(member) as file:
            xml = file.read(member.file_size)  # no further, should the stated size be false
        plain = xml.replace(b"\0", b"")
        if b"<!DOCTYPE" in plain or _LONG_NAMESPACE.search(plain):
            raise ValueError("no spreadsheet writes these, and they swell without limit")
        self._tags += plain.count(b"<") - plain.count(b"</")
        if self._tags > _MOST_TAGS:
            raise self.too_much("has millions of cells")
        return xml


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").casefold()
