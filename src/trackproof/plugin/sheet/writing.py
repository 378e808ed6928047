"""Writes a blank results sheet that prints well on A4."""

import io
import textwrap
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from trackproof.bench.operator.request import Request
from trackproof.errors import InputError
from trackproof.evidence.record import Record
from trackproof.plugin.preview.rehearsal import Rehearsal, rehearse
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.sheet import layout
from trackproof.plugin.sheet.paper import require_paper_bench
from trackproof.safe_text import visible

_THIN = Side("thin", color="7F7F7F")
_BOX = Border(_THIN, _THIN, _THIN, _THIN)
_HEADING, _TO_FILL = PatternFill("solid", "D9E1EC"), PatternFill("solid", "FFFBE6")
_LINE_POINTS = 13.5
_PAGE_POINTS = 505
"""The height of A4 on its side, within the margins."""
_PHOTOGRAPHS = ("The item", "Its plate", "The set-up", "", "", "")
_HOW = (
    "Do the steps in order, and write in every shaded cell. A blank one is recorded as not tested. "
    "Name each oscilloscope file by its path from this sheet's folder, with ; between two files of "
    "one capture. If a supply trips or a lead comes off, do that test again from its first step."
)


def blank_sheet(inputs: RunInputs) -> tuple[bytes, Rehearsal]:
    """The workbook, and the rehearsal that found its questions."""
    require_paper_bench(inputs)
    assert inputs.equipment
    rehearsal = rehearse(inputs)
    # Whether a source is looked at again hangs on the clock, so the heading covers that.
    requests = [each for each in rehearsal.requests if not each.key.endswith(".confirm")]
    if all(each.kind == "do" for each in requests):
        cure = "`trackproof run --dry-run` says why."
        raise InputError("this bench can make none of the plan's tests", cure=cure)
    book = Workbook()
    book.properties.creator = "trackproof"
    _results(book.worksheets[0], inputs, requests, rehearsal.record)
    if open_findings := [
        (key, f"{text}. {entry.checks}")
        for entry in inputs.plan.entries
        if entry.id in (inputs.only or [entry.id]) and not inputs.spec.not_applicable(entry.id)
        for key, text in entry.questions.items()
        if key not in inputs.dossier
    ]:
        _findings(book.create_sheet(layout.FINDINGS), open_findings)
    page = _Page(book.create_sheet(layout.PHOTOGRAPHS), (60, 70))
    page.across("Photographs to print in the report, each by its path from this sheet's folder")
    page.headings(layout.PHOTOGRAPH_HEADINGS)
    for caption in _PHOTOGRAPHS:
        page.row(("", caption), to_fill=(0, 1))
    _key(book.create_sheet(layout.KEY), inputs, requests, rehearsal.tests)
    book.save(saved := io.BytesIO())
    return saved.getvalue(), rehearsal


class _Page:
    def __init__(self, sheet: Worksheet, widths: Sequence[int]) -> None:
        self.sheet, self._widths, self.last = sheet, widths, 0
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", 9  # A4
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        margins = sheet.page_margins
        margins.left = margins.right = margins.top = 0.5
        margins.bottom, margins.footer = 0.7, 0.3
        footer: Any = sheet.oddFooter
        footer.left.text = "Serial number: ____________________    Initials: ________"
        footer.right.text = "&A, page &P of &N"

    def row(self, texts: Sequence[str], to_fill: Iterable[int] = (), bold: bool = False) -> None:
        self.last += 1
        for column, text in enumerate(texts):
            self._cell(column, text, bold).border = _BOX
        for column in to_fill:
            self.sheet.cell(self.last, column + 1).fill = _TO_FILL
        lines = max(_lines(text, width) for text, width in zip(texts, self._widths, strict=False))
        self.sheet.row_dimensions[self.last].height = max(lines * _LINE_POINTS + 5, 24)

    def across(self, text: str, bold: bool = False, fill: PatternFill | None = None) -> None:
        self.last += 1
        cell = self._cell(0, text, bold)
        if fill:
            cell.fill = fill
        self.sheet.merge_cells(None, self.last, 1, self.last, len(self._widths))
        lines = _lines(text, sum(self._widths))
        self.sheet.row_dimensions[self.last].height = lines * _LINE_POINTS + 5

    def headings(self, texts: Sequence[str]) -> None:
        self.row(texts, bold=True)
        for cell in self.sheet[self.last]:
            cell.fill = _HEADING
        self.sheet.print_title_rows = f"{self.last}:{self.last}"

    def break_pages(self, top: int, section_rows: Collection[int]) -> None:
        """A section's heading goes over with its first step. Row `top` is on every page."""
        heights = [self.sheet.row_dimensions[row].height for row in range(1, self.last + 1)]
        used = 0.0
        for row, height in enumerate(heights, 1):
            needs = height + (heights[row] if row in section_rows else 0)
            if used + needs > _PAGE_POINTS and row - 1 not in section_rows:
                self.sheet.row_breaks.append(Break(row - 1))
                used = heights[top - 1]
            used += height

    def offer(self, column: int, choices: Sequence[str]) -> None:
        listed = DataValidation("list", formula1=f'"{",".join(choices)}"', allow_blank=True)
        listed.add(f"{get_column_letter(column + 1)}{self.last}")
        self.sheet.add_data_validation(listed)

    def _cell(self, column: int, text: str, bold: bool) -> Any:
        cell = self.sheet.cell(self.last, column + 1)
        if text:
            cell.value, cell.data_type = "\n".join(map(visible, text.split("\n"))), "s"
        # As text, a spreadsheet keeps the digits that were typed, and makes no date of 1.5.
        cell.number_format = "@"
        cell.font = Font("Arial", 10, bold=bold)
        cell.alignment = Alignment(wrap_text=True, vertical="center")
        return cell


def _lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.split("\n"))


def _results(sheet: Worksheet, inputs: RunInputs, requests: list[Request], record: Record) -> None:
    assert inputs.equipment and inputs.bench
    sheet.title = layout.RESULTS
    page, item = _Page(sheet, (6, 84, 22, 18, 20)), inputs.equipment
    simulated = "SIMULATED. " if inputs.bench.simulator else ""
    page.across(f"{simulated}{inputs.plan.file.title}: results sheet", bold=True)
    page.across(f"{item.supplier} {item.model}, on the bench '{inputs.bench.name}'")
    page.row(("", layout.SERIAL, item.serial), to_fill=[2], bold=True)
    page.row(("", layout.DATE, "", "such as 2026-03-31"), to_fill=[2], bold=True)
    page.row(("", layout.PERSON, ""), to_fill=[2], bold=True)
    page.across(_HOW)
    page.headings(layout.STEP_HEADINGS)
    titles = {
        test.test: f"{each.id}: {each.title}" for each in record.requirements for test in each.tests
    }
    title, top, section_rows = "", page.last, set()
    for number, request in enumerate(requests, 1):
        if request.test and titles[request.test] != title:
            page.across(title := titles[request.test], bold=True, fill=_HEADING)
            section_rows.add(page.last)
        wanted = {
            "choice": " / ".join(request.choices),
            "number": request.unit,
            "file": "file name",
            "text": "words",
        }
        texts = str(number), request.text, "", wanted.get(request.kind, ""), ""
        page.row(texts, to_fill=[] if request.kind == "do" else [2])
        if request.choices:
            page.offer(2, request.choices)
    page.break_pages(top, section_rows)


def _findings(sheet: Worksheet, findings: list[tuple[str, str]]) -> None:
    page = _Page(sheet, (28, 52, 16, 16, 12, 24, 22))
    page.across(
        f"Write '{layout.COMPLIES}' or '{layout.DOES_NOT}'. A document needs its file. Leave the "
        "inspector and the date blank where they are those on the first page."
    )
    page.headings(layout.FINDING_HEADINGS)
    for key, text in findings:
        page.row((key, text, "", "", "", "", ""), to_fill=(2,))
        page.offer(2, (layout.COMPLIES, layout.DOES_NOT))


def _key(sheet: Worksheet, inputs: RunInputs, requests: list[Request], tests: list[str]) -> None:
    assert inputs.equipment
    named = {
        kind: name
        for kind in ("equipment", "bench", "enquiry")
        if (name := getattr(inputs.options, kind))
    }
    item = f"{inputs.equipment.supplier} {inputs.equipment.model}"
    key = layout.Key(1, inputs.plan.name, item, len(tests), named)
    rows = layout.KEY_JSON.dump_json(key).decode(), *tests
    for text in (*rows, *(layout.REQUEST_JSON.dump_json(each).decode() for each in requests)):
        sheet.append([text])
    sheet.sheet_state = "hidden"
