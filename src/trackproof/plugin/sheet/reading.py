"""Reads a filled results sheet, and names every bad cell before anything is judged."""

import datetime
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError

from trackproof.bench.operator.replies import checked, declined, doubt
from trackproof.bench.operator.request import Request
from trackproof.errors import InputError
from trackproof.evidence.manifest import sha256
from trackproof.inputs.photographs import Photo, read_photo
from trackproof.inputs.tables.grid import Exact, Sheet, Unreadable
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue, parse_date
from trackproof.plugin.sheet import layout
from trackproof.plugin.sheet.paper import Step
from trackproof.safe_text import one_line, quoted
from trackproof.subjects.dossier import Answer, evidence_problem
from trackproof.subjects.equipment import Finding

_FILE, _TEXT = Request("", "", "file"), Request("", "", "text")
_FINDING = Request("", "", "choice", choices=(layout.COMPLIES, layout.DOES_NOT))
_TICKS = frozenset("✓✔☑√xX")
_SURE = re.compile(rf"{layout.SURE}\b")
_MOST_NAMED = 30


@dataclass
class Filled:
    key: layout.Key
    tests: list[str]
    steps: list[Step]
    serial: str = ""
    worked_on: datetime.date = datetime.date.min
    worked_by: str = ""
    remarks: list[str] = field(default_factory=list)
    findings: dict[str, Answer] = field(default_factory=dict)
    photographs: list[Photo] = field(default_factory=list)


def read_sheet(path: Path) -> Filled:
    return _Reader(path).read()


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._pages = {fold(page.name or ""): page for page in read_sheets(path)}
        self._mistakes: list[str] = []
        self._captures: dict[str, int] = {}

    def read(self) -> Filled:
        filled = self._blank()
        results = self._pages[fold(layout.RESULTS)]
        self._heading(filled, results)
        self._steps(filled, results)
        self._findings(filled)
        self._photographs(filled)
        if mistakes := self._mistakes:
            more = (
                f"\n    and {len(mistakes) - _MOST_NAMED} more"
                if len(mistakes) > _MOST_NAMED
                else ""
            )
            listed = "".join(f"\n    {each}" for each in mistakes[:_MOST_NAMED])
            cure = (
                "Mend these cells and repeat the command. Nothing was judged, and the sheet is "
                "as you left it."
            )
            raise InputError(
                f"has cells that cannot be used:{listed}{more}", file=self._path, cure=cure
            )
        return filled

    def _blank(self) -> Filled:
        try:
            self._pages[fold(layout.RESULTS)]
            first, *rest = (str(cells[0]) for _, cells in self._pages[fold(layout.KEY)].rows)
            key = layout.KEY_JSON.validate_json(first)
            requests = map(layout.REQUEST_JSON.validate_json, rest[key.tests :])
            steps = [Step(number, each) for number, each in enumerate(requests, 1)]
        except (KeyError, ValueError, ValidationError):
            raise InputError(
                "is not a results sheet that this version of trackproof wrote, or has lost a page",
                file=self._path,
                cure="Fill in the workbook from `trackproof sheet`, and save it as .xlsx.",
            ) from None
        return Filled(key, rest[: key.tests], steps)

    @contextmanager
    def _at(self, page: Sheet, row: int, column: int, about: str = "") -> Iterator[None]:
        try:
            yield
        except (BadValue, InputError) as error:
            cell = f"{page.name}, cell {chr(ord('A') + column)}{row}"
            self._mistakes.append(f"{cell}{about}: {error.problem}. {error.cure or ''}".rstrip())

    def _heading(self, filled: Filled, page: Sheet) -> None:
        for label in (layout.SERIAL, layout.DATE, layout.PERSON):
            row, cells, at = _labelled(page, label, self._path)
            with self._at(page, row, at + 1):
                if not (text := checked(_TEXT, _cell(cells, at + 1), Path())):
                    raise BadValue(f"'{label}' is blank", cure="Fill it in.")
                if label == layout.DATE:
                    filled.worked_on = _past_date(text)
                elif label == layout.SERIAL:
                    filled.serial = one_line(text)
                else:
                    filled.worked_by = one_line(text)

    def _steps(self, filled: Filled, page: Sheet) -> None:
        seen: set[int] = set()
        for row, cells, at in _table(page, layout.STEP_HEADINGS, self._path):
            with self._at(page, row, at[0]):
                typed, number = _cell(cells, at[2], ""), _cell(cells, at[0])
                if not re.fullmatch(r"[0-9]{1,6}", number) or not 0 < int(number) <= len(
                    filled.steps
                ):
                    if typed or _cell(cells, at[4]):
                        raise BadValue(
                            "this row is not one of the steps", cure="Write only beside a step."
                        )
                    continue
                step = filled.steps[int(number) - 1]
                if step.number in seen:
                    raise BadValue(f"step {step.number} is there twice", cure="Keep one.")
                seen.add(step.number)
                if one_line(_cell(cells, at[1])) != one_line(step.request.text):
                    raise BadValue(
                        f"the words of step {step.number} have been changed",
                        cure="Put them back, and use the remark.",
                    )
                if remark := one_line(checked(_TEXT, _cell(cells, at[4]), Path())):
                    filled.remarks.append(f"Remark at step {step.number} of the sheet: {remark}")
                with self._at(page, row, at[2], f" (step {step.number})"):
                    _refuse_struck(page, row, at[2])
                    self._answer(step, _cell(cells, at[2]), bool(_SURE.match(fold(remark))))
                if step.refusal and step.request.key.endswith(".off"):
                    # No reading rests on it, so nothing else would tell the reader.
                    filled.remarks.append(
                        f"At step {step.number} of the sheet a source was to be switched off, and "
                        f"the answer was: {step.refusal}"
                    )
        for step in filled.steps:
            if step.number not in seen:
                step.refusal = "its row is not on the sheet"

    def _answer(self, step: Step, typed: str, sure: bool) -> None:
        request = step.request
        if not typed or (request.kind == "do" and typed in _TICKS):
            return
        if declined(request, typed):
            step.refusal = one_line(typed)
        elif request.kind == "file":
            step.answers = [self._capture(step, path) for path in self._files(typed)]
        else:
            answer = checked(request, typed, Path())
            if not sure and (why := doubt(request, answer)):
                raise BadValue(why, cure=f"If it is right, write '{layout.SURE}' as the remark.")
            step.answers = [answer] if request.kind != "do" else []

    def _files(self, typed: str) -> list[Path]:
        names = filter(None, map(str.strip, re.split(r"[;\n]", typed)))
        return [Path(checked(_FILE, name, self._path.parent)) for name in names]

    def _capture(self, step: Step, path: Path) -> str:
        from trackproof.inputs.captures import open_capture

        open_capture(path)
        if (first := self._captures.setdefault(sha256(path), step.number)) != step.number:
            raise BadValue(
                f"{path.name} is the capture of step {first}", cure="Name this step's own."
            )
        return str(path)

    def _findings(self, filled: Filled) -> None:
        if (page := self._pages.get(fold(layout.FINDINGS))) is None:
            return
        for row, cells, at in _table(page, layout.FINDING_HEADINGS, self._path):
            column, before = at[2], len(self._mistakes)
            with self._at(page, row, column):
                key, typed = _cell(cells, at[0]), _cell(cells, column)
                if not typed:
                    continue
                _refuse_struck(page, row, column)
                if key in filled.findings:
                    raise BadValue(f"{key} is there twice", cure="Keep one.")
                complies = checked(_FINDING, typed, Path()) == layout.COMPLIES
                date, files = filled.worked_on, []
                with self._at(page, row, at[4]):
                    date = _past_date(text) if (text := _cell(cells, at[4])) else date
                with self._at(page, row, at[6]):
                    for file in (files := self._files(_cell(cells, at[6]))):
                        if problem := evidence_problem(file):
                            raise BadValue(
                                f"{file.name} {problem}", cure="Name the document's file."
                            )
                inspector = (
                    one_line(checked(_TEXT, _cell(cells, at[3]), Path())) or filled.worked_by
                )
                if inspector and len(self._mistakes) == before:
                    finding = Finding(
                        finding="complies" if complies else "does-not-comply",
                        inspector=inspector,
                        date=date,
                        remark=checked(_TEXT, _cell(cells, at[5]), Path()),
                    )
                    filled.findings[key] = Answer(finding, files)

    def _photographs(self, filled: Filled) -> None:
        if (page := self._pages.get(fold(layout.PHOTOGRAPHS))) is None:
            return
        for row, cells, at in _table(page, layout.PHOTOGRAPH_HEADINGS, self._path):
            with self._at(page, row, at[0]):
                caption = _cell(cells, at[1])
                filled.photographs += [
                    read_photo(each, caption) for each in self._files(_cell(cells, at[0]))
                ]


def _cell(cells: Sequence[str], column: int, unreadable: str | None = None) -> str:
    """Its text as it is shown, so that 0.60 keeps its last digit."""
    text = cells[column] if column < len(cells) else ""
    if isinstance(text, Unreadable):
        if unreadable is not None:
            return unreadable
        raise BadValue(str(text), cure="Type the value itself.")
    return str(text.shown or text if isinstance(text, Exact) else text).strip()


def _refuse_struck(page: Sheet, row: int, column: int) -> None:
    if any(struck[:2] == (row, column) for struck in page.struck):
        raise BadValue("it is struck through", cure="Leave only the answer that stands.")


def _labelled(page: Sheet, label: str, path: Path) -> tuple[int, list[str], int]:
    for row, cells in page.rows:
        for column, text in enumerate(cells):
            if fold(text) == fold(label):
                return row, cells, column
    raise InputError(
        f"the page {page.name} has lost {quoted(label)}",
        file=path,
        cure="Put it back, or fill in a new sheet.",
    )


def _table(
    page: Sheet, headings: Sequence[str], path: Path
) -> Iterator[tuple[int, list[str], list[int]]]:
    """Each row under the headings, with their columns, wherever those now stand."""
    top, cells, _ = _labelled(page, headings[0], path)
    line = Sheet([(top, cells)], page.name)
    columns = [_labelled(line, heading, path)[2] for heading in headings]
    return ((row, cells, columns) for row, cells in page.rows if row > top)


def _past_date(text: str) -> datetime.date:
    if (date := parse_date(text)) > datetime.date.today() + datetime.timedelta(days=1):
        raise BadValue(f"{date} is in the future", cure="Give the day on which it was done.")
    return date
