"""A supplier's clause-by-clause answers. Only a plain yes is ever read as one."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Literal

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Unreadable
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.tables.table import Row, read_table
from trackproof.inputs.yaml.reader import place_of, read_yaml
from trackproof.reporting.text import shorten
from trackproof.safe_text import quoted
from trackproof.subjects.catalogue import Catalogue
from trackproof.tender.offers.small_print import hedges, pop_up_notes, says_nothing
from trackproof.tender.tender_file import StatementFile
from trackproof.tender.wording import shown

Meaning = Literal["yes", "no", "not-applicable", "blank", "unclear"]
CHOICES = ("Complies", "Partly complies", "Does not comply", "Not applicable")
REQUIREMENT = ("id", "requirement id", "req", "req id", "ref", "reference")
_COLUMNS = {
    "id": REQUIREMENT[1:],
    "requirement": (),
    "clause": (),
    "title": (),
    "response": (
        *("answer", "compliance", "complies", "comply", "compliant", "status"),
        *("supplier's response", "supplier response", "tenderer's response", "comply (y/n)"),
    ),
}
_NAMING = ("id", "requirement", "clause", "title")
_COMMENT = re.compile("comment|remark|note|qualif|departure|deviation|exception")
_ASKING = re.compile("asked|^desc|^req|^spec|^text$|^id$|^ref$|force|title|clause")
_RESPONSE = {"response", *map(squash, _COLUMNS["response"])}
_WORDS: dict[Meaning, str] = {
    "yes": "y|yes|true|✓|✔|(yes )?(we )?(fully )?(comply|complies|complied|compliant|conforms)"
    "|(complies|comply) (fully|in full)",
    "no": "n|no|false|✗|✘|nc|dnc|(does not|do not|doesn't|will not|not|non) ?compl(y|iant)"
    "|partial|part(ly|ially|ial)( (comply|complies|compliant|compliance))?|departure",
    "not-applicable": "n/a|na|n a|not applicable",
}
_LONGEST_ANSWER = 2000


@dataclass(frozen=True)
class Answer:
    meaning: Meaning = "blank"
    typed: str = ""
    where: str = ""


@dataclass
class Statement:
    answers: dict[str, Answer] = field(default_factory=dict)
    """By requirement ID, or `ID/item`."""
    strays: list[str] = field(default_factory=list)
    """Questions about whatever could not be placed."""
    sheet: str | None = None
    lines: set[int] = field(default_factory=set)
    """The rows of that sheet which were read whole."""

    def add(self, key: str, answer: Answer) -> None:
        earlier = self.answers.setdefault(key, answer)
        if earlier.meaning == "blank":
            self.answers[key] = answer
        elif answer.meaning not in ("blank", earlier.meaning):
            both = f"{earlier.typed} / {answer.typed}", f"{earlier.where} and {answer.where}"
            self.answers[key] = Answer("unclear", *both)


def understand(typed: str | None, where: str, comment: str = "") -> Answer:
    """A yes with a comment that takes some of it back is unclear."""
    typed = unicodedata.normalize("NFKC", typed or "").strip()
    plain = " ".join(re.sub(r"[-–_,.\ufe0f]", " ", typed.casefold().replace("’", "'")).split())
    matches = (meaning for meaning, words in _WORDS.items() if re.fullmatch(words, plain))
    meaning: Meaning = next(matches, "unclear") if plain else "blank"
    if meaning == "yes" and hedges(comment):
        meaning = "unclear"
    said = f"{typed}: {comment}" if typed and comment else typed
    return Answer(meaning, shown(shorten(said, _LONGEST_ANSWER)), where)


def answer_keys(catalogue: Catalogue) -> list[str]:
    entries = catalogue.requirements
    return [key for each in entries for key in (each.id, *(f"{each.id}/{i}" for i in each.items))]


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_statement(path: Path, catalogue: Catalogue) -> Statement:
    keys = {squash(key): key for key in answer_keys(catalogue)}
    statement = Statement()

    def take(name: str, key: str | None, answer: Answer) -> None:
        if key:
            statement.add(key, answer)
        elif answer.meaning != "blank":
            stray = f"{quoted(shown(name))} ({answer.where}) is no requirement of the enquiry."
            statement.strays.append(f"{stray} Which does {quoted(answer.typed)} answer?")

    if is_yaml(path):
        for name, typed in read_yaml(path, StatementFile).answers.items():
            key, where = keys.get(squash(name)), path.name
            if not key or understand(typed, where).meaning == "unclear":
                where += f", {place_of(path, 'answers', name)}"
            take(name, key, understand(typed, where))
        return statement
    uses = Counter(squash(entry.title) for entry in catalogue.requirements)
    titles = {squash(e.title): e.id for e in catalogue.requirements if uses[squash(e.title)] == 1}
    table = read_table(path, _COLUMNS, required=("response",))
    if not any(map(table.has, _NAMING)):
        cure = "Head the column of IDs 'Requirement'. `trackproof returnable` lists them."
        raise InputError("has no column 'requirement'", file=path, cure=cure)
    statement.sheet = table.sheet
    (sheet,) = (each for each in read_sheets(path) if each.name == table.sheet)
    line, headings = sheet.rows[len(table.titles)]
    statement.lines, cells, notes = {line}, dict(sheet.rows), pop_up_notes(path)
    for row in table:
        names = [text for column in _NAMING if (text := row.text(column))] or [""]
        known = (found.get(squash(name)) for found in (keys, titles) for name in names)
        comments = _comments(headings, cells[row.line])
        comments += [e.text for e in notes if (e.sheet, e.line) == (table.sheet, row.line)]
        key, answer = next(filter(None, known), None), _answer(row, comments, path)
        take(names[0], key, answer)
        if answer.meaning != "blank":
            statement.lines.add(row.line)
    return statement


def _comments(headings: list[str], cells: list[str]) -> list[str]:
    """A column headed as comments; and after the response, any that does not restate the ask."""
    found, answered = [], False
    for heading, text in zip_longest(map(squash, headings), cells, fillvalue=""):
        if _COMMENT.search(heading) or (answered and not _ASKING.search(heading)):
            found.append(text)
        answered = answered or heading in _RESPONSE
    return [text for text in found if squash(text) and not says_nothing(text)]


def _answer(row: Row, comments: list[str], path: Path) -> Answer:
    where = shown(f"{path.name}, {row.address('response')}")
    if broken := [each for each in comments if isinstance(each, Unreadable)]:
        return Answer("unclear", f"its comment {broken[0]}", where)
    try:
        return understand(row.text("response"), where, "; ".join(comments))
    except InputError as error:  # such as #REF!, which is for the supplier to put right
        return Answer("unclear", error.problem, where)
