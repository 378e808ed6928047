"""What the run itself asks the operator: a finding that the dossier lacks, or for the next unit."""

import datetime
from pathlib import Path
from typing import Literal

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Operator, Request
from trackproof.errors import NotTested
from trackproof.evidence.record import Requirement
from trackproof.subjects.catalogue import Entry
from trackproof.subjects.dossier import Answer, evidence_problem
from trackproof.subjects.equipment import Finding

INSPECTOR = "finding.inspector"
NO_FINDING = "the dossier has no finding for"
_COMPLIES, _FAILS, _LATER = "complies", "does not comply", "not yet examined"


def change_unit(bench: Bench, serial: str) -> None:
    """Raises unless somebody confirms it, so that no unit is tested under another's number."""
    text = f"Connect the unit with serial number {serial}, in place of any other. Check its plate."
    if bench.real:
        bench.hands_on(Request("change-unit", text, values={"serial": serial}))


def ask_finding(key: str, title: str, entry: Entry | Requirement, operator: Operator) -> Answer:
    about = {"requirement": key}

    def ask(part: str, text: str, kind: Literal["text", "file"] = "text") -> str:
        request = Request(f"finding.{part}", text, kind, about, once=part == "inspector")
        return operator.ask(request).strip()

    text = f"{key}: {title}.\n{entry.checks}"
    try:
        choice = operator.ask(
            Request("finding", text, "choice", about, choices=(_COMPLIES, _FAILS, _LATER))
        )
    except NotTested:
        choice = _LATER
    if choice not in (_COMPLIES, _FAILS):
        raise NotTested(f"{NO_FINDING} {key}")
    if not (inspector := ask("inspector", "Who is making these findings?")):
        raise NotTested(f"nobody put their name to the finding for {key}")
    try:
        remark = ask("remark", "What was seen?")
    except NotTested:
        remark = ""
    files = []
    if choice == _COMPLIES and "document" in entry.methods:
        files.append(Path(ask("evidence", "Which file holds the document?", "file")))
        if problem := evidence_problem(files[0]):
            raise NotTested(f"the evidence file {files[0].name} for {key} {problem}")
    finding = Finding(
        finding="complies" if choice == _COMPLIES else "does-not-comply",
        inspector=inspector,
        date=datetime.date.today(),
        remark=remark,
    )
    return Answer(finding, files)
