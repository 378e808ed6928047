"""A supplier's clause-by-clause answers. Only a plain yes is ever read as one."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from trackproof.errors import InputError
from trackproof.inputs.catalogue import Catalogue
from trackproof.inputs.table_rows import squash
from trackproof.inputs.tables import Row, read_table
from trackproof.inputs.tender import StatementFile
from trackproof.inputs.text import quoted
from trackproof.inputs.yaml_file import place_of, read_yaml
from trackproof.reporting.text import shorten
from trackproof.tender.words import shown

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
_WORDS: dict[Meaning, str] = {
    "yes": "y|yes|true|✓|✔|(yes )?(we )?(fully )?(comply|complies|complied|compliant|conforms)"
    "|(complies|comply) (fully|in full)",
    "no": "n|no|false|✗|✘|nc|dnc|(does not|do not|doesn't|will not|not|non) ?compl(y|iant)"
    "|partial|part(ly|ially|ial)( (comply|complies|compliant|compliance))?|departure",
    "not-applicable": "n/a|na|n a|not applicable",
}
_LONGEST_ANSWER = 2000
_HEDGE = re.compile(
    r"\b(except\w*|exclud\w+|subject to|provid(ed|ing) that|unless|however|but|only|apart from"
    r"|other than|partial\w*|partly|not|cannot|pending|option\w*|extra|tb[acd]"
    r"|to be (advised|confirmed)|depart\w+|deviat\w+)\b|n['’]t\b",
    re.IGNORECASE,
)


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
    if meaning == "yes" and _HEDGE.search(comment):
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
    comments = [name for name in table.columns if _COMMENT.search(name)]
    for row in table:
        names = [text for column in _NAMING if (text := row.text(column))] or [""]
        known = (found.get(squash(name)) for found in (keys, titles) for name in names)
        take(names[0], next(filter(None, known), None), _answer(row, comments, path))
    return statement


def _answer(row: Row, comments: list[str], path: Path) -> Answer:
    where = f"{path.name}, {row.address('response')}"
    try:
        comment = "; ".join(filter(None, map(row.text, comments)))
        return understand(row.text("response"), where, comment)
    except InputError as error:  # such as #REF!, which is for the supplier to put right
        return Answer("unclear", error.problem, where)
