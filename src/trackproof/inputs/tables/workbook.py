"""An XLSX workbook's sheets: their cells as text, and what else a reader of them would see.

The XML is read directly. A spreadsheet library makes an object for every cell of a merged or
linked range, fails on styles that do not matter here, and cannot tell that a formula has no result.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from trackproof.inputs.tables.grid import Merge, Note, Sheet, Unreadable, hold_limits
from trackproof.inputs.tables.number_formats import cell_number
from trackproof.inputs.tables.package import Link, Package, name_of

MOST_SHEETS = 500
MOST_EXTRAS = 100_000
"""Merged ranges, column settings, notes and text boxes, together."""
MOST_CHARACTERS = 50_000_000
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_YES = ("1", "true")
# Asian editions have further built-in dates and percentages, and do not write them in the file.
_BUILT_IN = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd"),
    **dict.fromkeys([67, 68], "0%"),
    **BUILTIN_FORMATS,
}
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_PRINT_CODE = re.compile(r'(?:Page )?&P(?: of &N)?|&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|[0-9]+|[A-Z])')
_ANCHORS = [
    f"{within}/{kind}Anchor"
    for within in ("wsDr", "Choice")
    for kind in ("oneCell", "twoCell", "absolute")
]


def read_workbook(data: bytes, path: Path) -> list[Sheet]:
    return _Workbook(Package(data, path), path).sheets()


class _Workbook:
    def __init__(self, package: Package, path: Path) -> None:
        self._package, self._path = package, path
        self._cells = self._extras = self._characters = 0
        self._epoch, self._unworked = WINDOWS_EPOCH, False
        self._strings: list[str] = []
        self._formats: dict[int, str] = {0: "General"}
        self._struck_styles: set[str] = set()
        self._struck_strings: set[str] = set()

    def sheets(self) -> list[Sheet]:
        (main,) = (each.part for each in self._package.links() if each.kind == "officeDocument")
        links, listed = self._package.links(main), self._settings(main)
        for link in links:
            if link.kind == "sharedStrings":
                for _, each in self._package.elements(link.part, ["sst/si"]):
                    if len(each) and len(each[-1]) and _is_struck(each):
                        self._struck_strings.add(str(len(self._strings)))
                    self._strings.append(_rich_text(each))
            elif link.kind == "styles":
                self._read_formats(link.part)
        parts = {link.id: link.part for link in links}
        return [self._sheet(parts[link], name, hidden) for link, name, hidden in listed if link]

    def _settings(self, part: str) -> list[tuple[str, str, bool]]:
        """Notes the workbook's settings. Returns each sheet's link, name and hidden state."""
        listed = []
        wanted = ["sheets/sheet", "workbook/workbookPr", "workbook/calcPr"]
        for place, each in self._package.elements(part, wanted):
            if place == "sheets/sheet":
                link = next((value for key, value in each.items() if key.endswith("}id")), "")
                hidden = each.get("state", "visible") != "visible"
                listed.append((link, _unescaped(each.attrib["name"]), hidden))
                if len(listed) > MOST_SHEETS:
                    raise self._package.too_much(f"has over {MOST_SHEETS} sheets")
            if each.get("date1904") in _YES:
                self._epoch = MAC_EPOCH
            # A program that writes formulas without working them out saves 0, and sets this.
            self._unworked |= each.get("fullCalcOnLoad") in _YES
        if not listed:
            raise ValueError("another kind of Office file")
        return listed

    def _read_formats(self, part: str) -> None:
        codes = dict(_BUILT_IN)
        used: list[int] = []
        fonts: list[bool] = []
        wanted = ["numFmts/numFmt", "fonts/font", "cellXfs/xf"]
        for place, each in self._package.elements(part, wanted):
            number = int(each.get("numFmtId") or 0)
            if place == "fonts/font":
                fonts.append(_is_struck(each))
            elif place == "cellXfs/xf":
                if any(fonts[(font := int(each.get("fontId") or 0)) : font + 1]):
                    self._struck_styles.add(str(len(used)))
                used.append(number)
            else:
                codes[number] = each.get("formatCode") or "General"
        self._formats |= {style: codes.get(number, "General") for style, number in enumerate(used)}

    def _sheet(self, part: str, name: str, hidden: bool) -> Sheet:
        rows: list[tuple[int, list[str]]] = []
        merges, hidden_rows, hidden_columns = [], set(), bytearray(_LAST_COLUMN)
        number, margins = 0, ""
        struck: list[Note] = []
        wanted = ["sheetData/row", "mergeCells/mergeCell", "cols/col", "worksheet/headerFooter"]
        for place, each in self._package.elements(part, wanted):
            if place == "sheetData/row":
                number = int(each.get("r") or number + 1)
                if texts := self._row(each, number, struck):
                    rows.append((number, texts))
                    hold_limits(len(rows), self._cells, self._path)
                    if _is_hidden(each, "ht"):
                        hidden_rows.add(number)
                continue
            self._count_extra()
            if place == "mergeCells/mergeCell":
                merges.append(_merge(each.attrib["ref"]))
            elif place == "worksheet/headerFooter":
                margins = " ".join(_PRINT_CODE.sub(" ", " ".join(each.itertext())).split())
            elif _is_hidden(each, "width"):
                span = slice(int(each.attrib["min"]) - 1, int(each.attrib["max"]))
                hidden_columns[span] = b"\1" * len(hidden_columns[span])
        filled = (at for _, row in rows for at, text in enumerate(row) if text)
        links = self._package.links(part)
        drawn = list(self._drawings(links))
        return Sheet(
            rows,
            name,
            hidden,
            merges=tuple(merges),
            notes=self._notes(links),
            text_boxes=tuple(each for each in drawn if each.text),
            struck=tuple(struck),
            header_and_footer=margins,
            pictures=sum(not each.text for each in drawn),
            hidden_rows=frozenset(hidden_rows),
            hidden_columns=frozenset(at for at in filled if hidden_columns[at])
            if any(hidden_columns)
            else frozenset(),
        )

    def _row(self, row: Element, number: int, struck: list[Note]) -> list[str]:
        namespace = row.tag.removesuffix("row")
        texts: list[str] = []
        column = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column(letters) if letters else column + 1
            if len(cell) and (text := self._text(cell, namespace)):
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
                if self._shows_struck(cell, namespace):
                    self._count_extra()
                    struck.append(Note(number, column, text))
        self._cells += len(texts)
        # One long shared text, used in every cell, takes no room but would take hours to search.
        self._characters += sum(map(len, texts))
        if self._characters > MOST_CHARACTERS:
            raise self._package.too_much(f"has over {MOST_CHARACTERS:,} characters")
        return texts

    def _shows_struck(self, cell: Element, namespace: str) -> bool:
        if (kind := cell.get("t")) == "inlineStr" and _is_struck(cell):
            return True
        if kind == "s" and cell.findtext(f"{namespace}v") in self._struck_strings:
            return True
        return cell.get("s") in self._struck_styles

    def _text(self, cell: Element, namespace: str) -> str:
        kind, saved = cell.get("t", "n"), cell.findtext(f"{namespace}v")
        if kind == "inlineStr" and (inline := cell.find(f"{namespace}is")) is not None:
            return _rich_text(inline)
        unsaved = saved is None or (not saved and kind != "str")
        if (unsaved or (saved == "0" and self._unworked)) and cell.find(
            f"{namespace}f"
        ) is not None:
            return Unreadable("holds a formula whose result was never saved")
        if not saved:
            return ""
        if kind == "n":
            if (code := self._formats.get(int(cell.get("s") or 0))) is None:
                return Unreadable("has lost its number format, so may be a date or a percentage")
            return cell_number(float(saved), code, self._epoch)
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "e":
            return Unreadable(f"shows the error {saved[:20]}")
        if kind == "b":
            return "yes" if saved.strip() in _YES else "no"
        if kind == "d":
            return re.sub(r" 00:00(:00(\.0*)?)?Z?$", "", saved.replace("T", " ")).strip()
        return _unescaped(saved)

    def _notes(self, links: list[Link]) -> tuple[Note, ...]:
        threads = list(self._comments(links, "threadedComment", "ThreadedComments/threadedComment"))
        # For older programs, each thread is saved again as a note, with a paragraph of advice.
        taken = {note[:2] for note in threads}
        notes = self._comments(links, "comments", "commentList/comment")
        return (*(note for note in notes if note[:2] not in taken), *threads)

    def _comments(self, links: list[Link], kind: str, place: str) -> Iterator[Note]:
        for part in (link.part for link in links if link.kind == kind):
            for _, comment in self._package.elements(part, [place]):
                self._count_extra()
                cell = _merge(comment.get("ref", "A1"))
                texts = (
                    each.text or "" if not len(each) else _rich_text(each)
                    for each in comment.iterfind("{*}text")
                )
                if text := " ".join(" ".join(texts).split()):
                    yield Note(cell.rows.start, cell.columns.start, text)

    def _drawings(self, links: list[Link]) -> Iterator[Note]:
        """Each text box and, with no text, each picture."""
        for part in (link.part for link in links if link.kind == "drawing"):
            for _, anchor in self._package.elements(part, _ANCHORS):
                self._count_extra()
                pieces = (
                    e.text or "" if name_of(e) == "t" else " "
                    for e in anchor.iter()
                    if name_of(e) in ("t", "p", "br")
                )
                text = " ".join("".join(pieces).split())
                if text or anchor.find(".//{*}pic") is not None:
                    row, column = (
                        int(anchor.findtext(f"{{*}}from/{{*}}{each}") or 0)
                        for each in ("row", "col")
                    )
                    yield Note(row + 1, min(column, _LAST_COLUMN - 1), text)

    def _count_extra(self) -> None:
        self._extras += 1
        if self._extras > MOST_EXTRAS:
            raise self._package.too_much(
                f"has over {MOST_EXTRAS:,} merged ranges, notes and drawings"
            )


def _rich_text(holder: Element) -> str:
    """Its runs of text joined, without the guide to pronouncing them that Japanese editions add."""
    if len(holder) == 1 and not len(holder[0]):
        return _unescaped(holder[0].text or "")
    runs = (run for run in holder if name_of(run) != "rPh")
    return _unescaped(
        "".join(e.text or "" for run in runs for e in run.iter() if name_of(e) == "t")
    )


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).replace("\r\n", "\n")
    return text.strip()


def _is_struck(font_or_text: Element) -> bool:
    strikes = (each for each in font_or_text.iter() if each.tag.endswith("}strike"))
    return any(each.get("val", "1") in _YES for each in strikes)


def _is_hidden(row_or_column: Element, size: str) -> bool:
    return row_or_column.get("hidden") in _YES or float(row_or_column.get(size) or 1) == 0


@lru_cache(maxsize=_LAST_COLUMN)
def _column(letters: str) -> int:
    return range(_LAST_COLUMN)[column_index_from_string(letters.strip("$")) - 1]


def _merge(address: str) -> Merge:
    """From `B2:C4`, `B2`, or whole columns or rows such as `B:C`."""
    corners = re.findall(r"(?:^|:)([A-Za-z]*)([0-9]*)", address.replace("$", ""))
    rows = [int(digits) for _, digits in corners if digits] or [1, _LAST_ROW]
    columns = [_column(letters) for letters, _ in corners if letters] or [0, _LAST_COLUMN - 1]
    return Merge(
        range(min(rows), min(max(rows), _LAST_ROW) + 1), range(min(columns), max(columns) + 1)
    )
