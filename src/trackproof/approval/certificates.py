"""Drawing up a certificate, and the documents that end one."""

from collections.abc import Mapping, Sequence

from trackproof.approval.documents import Certificate, parse
from trackproof.approval.filing import Office, cite, new_number
from trackproof.approval.objections import FIELD_TRIAL, amendments, check_answerable, trial_failures
from trackproof.errors import InputError
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import Record
from trackproof.evidence.signing.revisions import read_issued
from trackproof.evidence.verification import Document
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import printable

_LONGEST_TEXT = 2000


def approved_type(run: Document) -> Record:
    """The run's record, if it is one on which a type may be approved."""
    record = parse(Record, run.manifest, run.name)
    stage = record.enquiry.scope.get("stage")
    if record.verdict != "compliant":
        problem, cure = f"is {record.verdict}", "Only a compliant run can support an approval."
    elif run.own_work:
        problem = "was countersigned by the tester who signed its first revision"
        cure = "Amend it, and have someone else countersign that."
    elif not run.approved:
        problem, cure = "is not countersigned", "Have the approver run `trackproof sign` on it."
    elif record.plan == FIELD_TRIAL or not record.whole_standard:
        problem = f"is a run of '{record.plan}', which answers only part of {record.standard.name}"
        cure = "Give the run of the full type test."
    elif stage != "type-approval":
        problem = f"was made at the {stage} stage" if stage else "is not a type test of equipment"
        cure = "Run a track circuit's plan with an enquiry whose `stage` is type-approval."
    elif not record.item.configuration:
        problem = "does not record the item's configuration, so no exact type could be named"
        cure = "Give part numbers and states under `configuration` in the equipment file; retest."
    else:
        return record
    raise InputError(problem, file=run.folder or run.name, cure=cure)


def certificate(
    run: Document, office: Office, conditions: Sequence[str], answers: Mapping[str, str]
) -> Certificate:
    record = approved_type(run)
    _refuse_if_opposed(run, record, office, answers)
    amended = [f"its report was amended: {run.amended_because}"] if run.amended_because else []
    return Certificate(
        run_id=new_number("SPECIMEN" if record.simulated else "TA"),
        simulated=record.simulated,
        title="Type approval certificate",
        verdict="type-approved",
        item=record.item,
        standard=record.standard,
        enquiry=record.enquiry,
        decision_rule=record.decision_rule,
        report=cite(run),
        tested=(record.finished or record.started).date(),
        conditions=[_words(each, "--condition") for each in conditions],
        conditions_of_use=record.conditions_of_use,
        trials_answered={key: _words(why, "--despite-trial") for key, why in answers.items()},
        concessions=[each for each in record.variations if each.concession],
        deviations=record.deviations + amended,
        not_covered={
            f"{each.title} ({each.id})": f"{each.verdict.replace('-', ' ')}: {each.reason}"
            for each in record.requirements
            if each.verdict != "pass"
        },
    )


def _refuse_if_opposed(
    run: Document, record: Record, office: Office, answers: Mapping[str, str]
) -> None:
    assert run.folder
    history = office.history()
    for number in answers:
        check_answerable(number, record, history, office)
    if found := list(amendments(run.run_id, read_issued(run.folder / REPORT), history, office)):
        cure = "Only its latest revision, once countersigned, can support an approval."
    elif found := list(trial_failures(record.item, record.simulated, history, answers)):
        cure = 'If that has been put right, say how: --despite-trial "NUMBER: what was changed".'
    else:
        return
    raise InputError(printable("; and ".join(found)), file=run.folder, cure=cure)


def superseding(
    old: Document,
    run: Document,
    office: Office,
    conditions: Sequence[str] | None,
    answers: Mapping[str, str],
    reason: str,
) -> Certificate:
    """With no conditions given, the old ones carry over: none is dropped by an oversight."""
    before = approval_in(old)
    new = certificate(run, office, before.conditions if conditions is None else conditions, answers)
    if new.simulated != before.simulated:
        cure = "Use `certificate issue`, and withdraw the old one if need be."
        raise InputError("a specimen and a real certificate cannot supersede each other", cure=cure)
    return new.model_copy(update={"ends": cite(old), "reason": _words(reason, "--reason")})


def withdrawal(old: Document, reason: str) -> Certificate:
    before = approval_in(old)
    return before.model_copy(
        update={
            "run_id": new_number("SPECIMEN-WD" if before.simulated else "WD"),
            "title": "Notice of withdrawal",
            "verdict": "withdrawn",
            "evidence": {},
            "ends": cite(old),
            "reason": _words(reason, "--reason"),
        }
    )


def approval_in(document: Document) -> Certificate:
    found = parse(Certificate, document.manifest, document.name)
    if found.verdict == "withdrawn" and found.ends:
        cure = f"The certificate that it withdraws is {found.ends.run_id}."
        raise InputError(
            "is a notice of withdrawal", file=document.folder or document.name, cure=cure
        )
    return found


def _words(text: str, option: str) -> str:
    if not 0 < len(text := " ".join(text.split())) <= _LONGEST_TEXT:
        raise InputError(f"{option} needs some words, and at most {_LONGEST_TEXT} characters")
    check_printable(text, place=option)
    return text
