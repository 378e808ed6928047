"""Asks the operator for a finding that the dossier lacks."""

import datetime
from pathlib import Path
from typing import Literal

from trackproof.bench.operator.request import Operator, Request
from trackproof.errors import NotTested
from trackproof.plugin.steps import Question
from trackproof.subjects.catalogue import Entry
from trackproof.subjects.dossier import Answer, evidence_problem
from trackproof.subjects.equipment import Finding

_COMPLIES, _FAILS, _LATER = "complies", "does not comply", "not yet examined"


def ask_finding(question: Question, entry: Entry, operator: Operator) -> Answer:
    about = {"requirement": question.key}

    def ask(key: str, text: str, kind: Literal["text", "file"] = "text") -> str:
        return operator.ask(Request(f"finding.{key}", text, kind, about)).strip()

    text = f"{question.key}: {question.text}.\n{entry.checks}"
    try:
        choice = operator.ask(
            Request("finding", text, "choice", about, choices=(_COMPLIES, _FAILS, _LATER))
        )
    except NotTested:
        choice = _LATER
    if choice not in (_COMPLIES, _FAILS):
        raise NotTested(f"the dossier has no finding for {question.key}")
    if not (inspector := ask("inspector", "Who made this finding?")):
        raise NotTested(f"nobody put their name to the finding for {question.key}")
    try:
        remark = ask("remark", "What was seen?")
    except NotTested:
        remark = ""
    files = []
    if choice == _COMPLIES and "document" in entry.methods:
        files.append(Path(ask("evidence", "Which file holds the document?", "file")))
        if problem := evidence_problem(files[0]):
            raise NotTested(f"the evidence file {files[0].name} for {question.key} {problem}")
    finding = Finding(
        finding="complies" if choice == _COMPLIES else "does-not-comply",
        inspector=inspector,
        date=datetime.date.today(),
        remark=remark,
    )
    return Answer(finding, files)
