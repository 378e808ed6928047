"""Reads a supplier's clause-by-clause answers and comments. Only a plain yes is read as one."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Unreadable
from trackproof.inputs.tables.rows import column_letters, squash
from trackproof.inputs.yaml.reader import place_of, read_yaml
from trackproof.safe_text import one_line, quoted
from trackproof.subjects.catalogue import Catalogue
from trackproof.tender.offers.reservations import hedges, says_nothing
from trackproof.tender.offers.returned import Returned, written
from trackproof.tender.record import Comment
from trackproof.tender.tender_file import StatementFile
from trackproof.tender.wording import shown

Meaning = Literal["yes", "no", "not-applicable", "blank", "unclear", "misdirected"]
"""The last is a yes to a question whose wording is not the enquiry's."""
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
_WORDS: dict[Meaning, str] = {
    # In the Wingdings font, a tick is stored as ü or as U+F0FC.
    "yes": "y|yes|true|c|[✓✔☑✅√🗸🗹ü\uf0fc]"
    "|(yes )?(we )?(fully )?(comply|complies|complied|compliant|conforms)"
    "|(complies|comply) (fully|in full)",
    "no": "n|no|false|✗|✘|nc|n/c|pc|dnc|(does not|do not|doesn't|will not|not|non) ?compl(y|iant)"
    "|partial|part(ly|ially|ial)( (comply|complies|compliant|compliance))?|departure",
    "not-applicable": "n/a|na|n a|not applicable",
}
_PLAIN_HEADING = re.compile(
    "(our|your|suppliers?|tenderers?)?(comment|remark|note|qualification|departure|deviation)s?"
)


@dataclass(frozen=True)
class Answer:
    meaning: Meaning = "blank"
    typed: str = ""
    where: str = ""
    comment: str = ""


@dataclass
class Statement:
    answers: dict[str, Answer] = field(default_factory=dict)
    """By requirement ID, or `ID/item`."""
    comments: list[Comment] = field(default_factory=list)

    def add(self, key: str, answer: Answer) -> None:
        earlier = self.answers.setdefault(key, answer)
        if earlier.meaning == "blank":
            self.answers[key] = answer
        elif answer.meaning not in ("blank", earlier.meaning):
            both = f"{earlier.typed} / {answer.typed}", f"{earlier.where} and {answer.where}"
            self.answers[key] = Answer("unclear", *both)
        if earlier is not answer:
            comment = "; ".join(filter(None, (earlier.comment, answer.comment)))
            kept = replace(self.answers[key], comment=comment)
            reserved = kept.meaning == "yes" and hedges(comment)
            self.answers[key] = replace(kept, meaning="unclear") if reserved else kept


def meaning_of(typed: str) -> Meaning:
    typed = unicodedata.normalize("NFKC", typed).casefold().replace("’", "'")
    plain = one_line(re.sub(r"[-–_,.\ufe0f]", " ", typed))
    matches = (meaning for meaning, words in _WORDS.items() if re.fullmatch(words, plain))
    return next(matches, "unclear") if plain else "blank"


def understand(typed: str | None, where: str, comment: str = "") -> Answer:
    """A yes with a comment that takes some of it back is unclear."""
    meaning = meaning_of(typed or "")
    if meaning == "yes" and hedges(comment):
        meaning = "unclear"
    typed = written(typed or "")
    return Answer(meaning, f"{typed}: {comment}" if typed and comment else typed, where, comment)


def answer_keys(catalogue: Catalogue) -> list[str]:
    entries = catalogue.requirements
    return [key for each in entries for key in (each.id, *(f"{each.id}/{i}" for i in each.items))]


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_yaml_statement(path: Path, catalogue: Catalogue) -> tuple[Statement, list[str]]:
    """The statement, and each answer in it that is to no requirement."""
    keys = {squash(key): key for key in answer_keys(catalogue)}
    statement, strays = Statement(), []
    for name, typed in read_yaml(path, StatementFile).answers.items():
        key, answer = keys.get(squash(name)), understand(typed, shown(path.name))
        if not key:
            strays.append(f"'{written(name)}', answered '{answer.typed}', is no requirement")
            continue
        if answer.meaning == "unclear":
            answer = replace(answer, where=f"{answer.where}, {place_of(path, 'answers', name)}")
            statement.comments.append(Comment(key=key, text=answer.typed, where=answer.where))
        statement.add(key, answer)
    return statement, strays


def read_statement(returned: Returned, catalogue: Catalogue) -> Statement:
    """A row that names no requirement is left unused."""
    table = returned.table("Compliance", _COLUMNS, required=("response",))
    top, headings = returned.headings(table)
    if not any(map(table.has, _NAMING)):
        problem = f"has no column 'requirement' among {quoted(', '.join(headings), 500)}"
        cure = "Head the column of IDs 'Requirement'. `trackproof returnable` lists them."
        raise InputError(problem, file=returned.path, cure=cure)
    keys = {squash(key): key for key in answer_keys(catalogue)}
    uses = Counter(squash(entry.title) for entry in catalogue.requirements)
    titles = {squash(e.title): e.id for e in catalogue.requirements if uses[squash(e.title)] == 1}
    notes = defaultdict(list)
    for note in returned.parts["Compliance"].notes:
        notes[note.row].append((note.column, note.text))
    plain = (at for at, each in enumerate(headings) if _PLAIN_HEADING.fullmatch(squash(each)))
    returned.used |= {(table.sheet, top, at) for at in plain}
    statement, rows = Statement(), returned.cells(table)
    for row in table:
        cells = dict(each for each in enumerate(rows[row.line]) if each[1])
        names = {
            e: squash(cells.get(at, "")[:300]) for e in _NAMING if (at := row.index(e)) is not None
        }
        naming = ((e, found.get(name)) for found in (keys, titles) for e, name in names.items())
        column, key = next((each for each in naming if each[1]), ("", None))
        if key is None:
            continue
        response = row.index("response") or 0
        beside = [each for each in cells.items() if _is_comment(headings, each[0], response)]
        returned.use(table, row, column, "response")
        returned.used |= {(table.sheet, row.line, at) for at, _ in beside}
        returned.used_notes.add((table.sheet, row.line))

        remarks = [e for e in (*beside, *notes[row.line]) if e[1].strip("-–—")]
        comment = "; ".join(written(text) for _, text in remarks if not says_nothing(text))
        answer = understand(cells.get(response), returned.where(row, "response"), comment)
        if any(isinstance(text, Unreadable) for _, text in remarks) and answer.meaning == "yes":
            answer = replace(answer, meaning="unclear")
        statement.add(key, answer)
        # An answer in the supplier's own words is a comment too, whatever becomes of its gate.
        if meaning_of(cells.get(response, "")) == "unclear":
            remarks.insert(0, (response, cells[response]))
        statement.comments += [
            Comment(key=key, text=written(text), where=f"cell {column_letters(at)}{row.line}")
            for at, text in remarks
        ]
    return statement


def _is_comment(headings: list[str], at: int, response: int) -> bool:
    """A column headed as comments; and after the response, any that does not restate the ask."""
    heading = squash(headings[at][:200]) if at < len(headings) else ""
    return bool(_COMMENT.search(heading)) or (at > response and not _ASKING.search(heading))
