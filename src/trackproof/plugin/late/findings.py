"""Adds a finding or its evidence to an unsigned run, with no bench and no test repeated."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.record import Measurement, Record, Requirement
from trackproof.evidence.run_folder import RunFolder, now
from trackproof.evidence.verdicts import judge_measurement
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.plugin.answers import finding
from trackproof.plugin.late.open_run import opened, unsigned_record, words
from trackproof.safe_text import quoted
from trackproof.subjects.catalogue import Catalogue
from trackproof.subjects.dossier import Answer, evidence_problem, is_sample
from trackproof.subjects.equipment import Finding


@dataclass(frozen=True)
class Asked:
    """One inspection or document of a run's plan."""

    key: str
    text: str
    requirement: Requirement
    test: str
    recorded: Measurement | None

    @property
    def checks(self) -> str:
        return self.requirement.checks

    @property
    def needs_document(self) -> bool:
        """It can be found to comply only with an evidence file."""
        return "document" in self.requirement.methods


def every_finding(folder: Path) -> list[Asked]:
    return _asked(unsigned_record(folder), folder)


def open_findings(folder: Path) -> list[Asked]:
    return [each for each in every_finding(folder) if each.recorded is None]


def add_finding(
    folder: Path,
    key: str,
    complies: bool,
    inspector: str,
    *,
    date: datetime.date | None = None,
    remark: str = "",
    evidence: Sequence[Path] = (),
    outside_laboratory: str = "",
    reason: str = "",
) -> Record:
    """A finding that agrees with an earlier one adds to it. One that differs needs a `reason`."""
    today = datetime.date.today()
    if date and date > today + datetime.timedelta(days=1):
        raise InputError(f"{date} is in the future", cure="Give the day of the finding.")
    made = Finding(
        finding="complies" if complies else "does-not-comply",
        inspector=words(inspector, "the inspector's name"),
        date=date or today,
        remark=words(remark, "the remark", needed=False),
        outside_laboratory=words(outside_laboratory, "the laboratory", needed=False) or None,
    )
    answer, reason = Answer(made, list(evidence)), words(reason, "the reason", needed=False)
    with opened(folder) as run:
        asked = find(key, _asked(run.record, folder))
        _check(asked, answer, reason, run.record)
        with run.writing() as writer:
            if asked.recorded:
                _change(writer, run.record, asked, answer, reason)
            else:
                _add(writer, run.record, asked, answer)
    return run.record


def find(key: str, among: list[Asked]) -> Asked:
    known = {each.key.casefold(): each for each in among}
    if found := known.get(key.strip().casefold()):
        return found
    likely = likeliest(key, (each.key for each in among))
    cure = f"Did you mean '{likely}'?" if likely else "`trackproof finding FOLDER` lists them."
    raise InputError(f"{quoted(key)} is no inspection or document of this run", cure=cure)


def _check(asked: Asked, answer: Answer, reason: str, record: Record) -> None:
    for file in answer.files:
        if problem := evidence_problem(file):
            raise InputError(problem, file=file, cure="Give the file that holds the document.")
        file.open("rb").close()
        if not record.simulated and is_sample(file):
            raise InputError("is a fictional sample", file=file, cure="Give the real document.")
    earlier = asked.recorded.observed if asked.recorded else None
    if earlier == finding.observed(answer):
        return
    if earlier and not reason:
        cure = "Give the reason for changing it. The report prints both findings."
        raise InputError(f"{asked.key} already has the finding '{earlier}'", cure=cure)
    if finding.lacks_document(answer, asked.requirement.methods):
        cure = "Give the file that holds the document, as its evidence."
        raise InputError(f"{asked.key} cannot comply without a document", cure=cure)


def _add(writer: RunFolder, record: Record, asked: Asked, answer: Answer) -> None:
    seen, item = finding.observed(answer), asked.key.partition("/")[2]
    reading = Measurement(
        name=asked.text,
        value=float(seen == finding.COMPLIES),
        uncertainty=0.0,
        lower=1.0,
        observed=seen,
        expected=finding.COMPLIES,
        conditions={"item": item} if item else {},
        test=asked.test,
        at_s=record.bench_time_s,
        entered_by_hand=True,
        inspection=finding.kept(answer, writer),
    )
    reading.verdict = judge_measurement(reading, record.decision_rule)
    writer.write("begin", {"test": asked.test, "started": now(), "finding": True})
    writer.write("reading", reading)
    timing = {"at_s": record.bench_time_s, "bench_time_s": 0.0}
    writer.write("finish", {"outcome": "finished", "reason": None, **timing})


def _change(writer: RunFolder, record: Record, asked: Asked, answer: Answer, reason: str) -> None:
    before, seen, new = asked.recorded, finding.observed(answer), finding.kept(answer, writer)
    assert before and before.inspection
    if seen == before.observed:
        old = before.inspection
        new.evidence = list(dict.fromkeys(old.evidence + new.evidence))
        new.remark = new.remark or old.remark
        new.outside_laboratory = new.outside_laboratory or old.outside_laboratory
    reason = reason or "the finding was added to"
    finding.change(writer, record, asked.requirement, before, (seen, new), reason)


def _asked(record: Record, folder: Path) -> list[Asked]:
    texts = _wordings(record, folder)
    found = []
    for requirement in record.requirements:
        on_paper = {"inspect", "document"} & set(requirement.methods)
        for test in (each.test for each in requirement.tests if on_paper):
            key = finding.key_of(test)
            if key.partition("/")[0] == requirement.id:
                item = key.partition("/")[2]
                text = texts.get(key, requirement.title + f": {item}" * bool(item))
                found.append(
                    Asked(key, text, requirement, test, finding.recorded(requirement, test))
                )
    return found


def _wordings(record: Record, folder: Path) -> dict[str, str]:
    """From the run's own copy of the catalogue. One that builds on another cannot be read there."""
    with suppress(InputError, KeyError):
        entries = read_yaml(folder / record.inputs["standard"], Catalogue).requirements
        return {key: text for entry in entries for key, text in entry.questions.items()}
    return {}
