"""Judges a record's readings again, and says where its verdicts do not follow from them."""

from collections.abc import Iterator

from trackproof.evidence.record import Instrument, Record
from trackproof.evidence.verdicts import judge_measurement, judge_requirement, judge_run


def disagreements(record: Record) -> list[str]:
    try:
        return list(_disagreements(record.model_copy(deep=True)))
    except (ValueError, ArithmeticError) as error:
        return [f"holds a reading that cannot be judged ({error})"]


def _disagreements(record: Record) -> Iterator[str]:
    """Each verdict is replaced as it is found, so those above it rest on the readings alone."""
    for requirement in record.requirements:
        for reading in requirement.every_reading:
            stated = reading.verdict
            reading.verdict = judge_measurement(reading, record.decision_rule)
            if stated != reading.verdict:
                yield _says(f"'{reading.name}' of {requirement.id}", stated, reading.verdict)
        claimed, (requirement.verdict, _) = requirement.verdict, judge_requirement(requirement)
        if claimed != requirement.verdict:
            yield _says(requirement.id, claimed, requirement.verdict)
    if record.verdict != judge_run(record):
        yield _says("the run", record.verdict, judge_run(record))
    virtual = [each.role for each in record.instruments if _is_virtual(each)]
    if virtual and not record.simulated:
        yield f"says that the run was not simulated, but it used a virtual {', '.join(virtual)}"


def _is_virtual(instrument: Instrument) -> bool:
    reply = instrument.identity.casefold()
    return instrument.virtual or "virtual" in reply or "simulat" in reply


def _says(what: str, stated: str | None, found: str | None) -> str:
    return (
        f"gives the verdict of {what} as {stated or 'none'}, "
        f"but the readings give {found or 'none'}"
    )
