"""Judges a record's readings again, and says where its verdicts do not follow from them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from trackproof.evidence import verdicts
from trackproof.evidence.record import (
    Instrument,
    Measurement,
    Record,
    Requirement,
    RunVerdict,
    Verdict,
)
from trackproof.evidence.verification import rules_0_1_0
from trackproof.evidence.virtual_identity import is_virtual_identity
from trackproof.measure.decision import Decision, Rule


class Rules(NamedTuple):
    measurement: Callable[[Measurement, Rule], Decision | None]
    requirement: Callable[[Requirement], Verdict]
    run: Callable[[Record], RunVerdict]
    is_virtual: Callable[[Instrument], bool]


def _is_virtual(instrument: Instrument) -> bool:
    return instrument.virtual or is_virtual_identity(instrument.identity, instrument.serial)


TODAY = Rules(
    verdicts.judge_measurement,
    lambda each: verdicts.judge_requirement(each)[0],
    verdicts.judge_run,
    _is_virtual,
)
RELEASED = {
    "0.1.0": Rules(
        rules_0_1_0.judge_measurement,
        rules_0_1_0.judge_requirement,
        rules_0_1_0.judge_run,
        rules_0_1_0.is_virtual,
    ),
}
"""Each earlier release's rules. Freeze a copy here before the first change after a release."""


def disagreements(record: Record) -> list[str]:
    """By the rules of the release that made the record."""
    own = RELEASED.get(record.software.get("trackproof", ""), TODAY)
    found = _by_rules(record, own)
    # A record names the release that began it, and this one may have resumed or corrected it.
    if found and own is not TODAY and not _by_rules(record, TODAY):
        found = []
    virtual = [
        each.role for each in record.instruments if own.is_virtual(each) and _is_virtual(each)
    ]
    if virtual and not record.simulated:
        roles = ", ".join(virtual)
        found.append(f"says that the run was not simulated, but it used a virtual {roles}")
    return found


def _by_rules(record: Record, rules: Rules) -> list[str]:
    try:
        return list(_disagreements(record.model_copy(deep=True), rules))
    except (ValueError, ArithmeticError) as error:
        return [f"holds a reading that cannot be judged ({error})"]


def _disagreements(record: Record, rules: Rules) -> Iterator[str]:
    """Each verdict is replaced as it is found, so those above it rest on the readings alone."""
    for requirement in record.requirements:
        for reading in requirement.every_reading:
            stated = reading.verdict
            reading.verdict = rules.measurement(reading, record.decision_rule)
            if stated != reading.verdict:
                yield _says(f"'{reading.name}' of {requirement.id}", stated, reading.verdict)
        claimed, requirement.verdict = requirement.verdict, rules.requirement(requirement)
        if claimed != requirement.verdict:
            yield _says(requirement.id, claimed, requirement.verdict)
    if record.verdict != rules.run(record):
        yield _says("the run", record.verdict, rules.run(record))


def _says(what: str, stated: str | None, found: str | None) -> str:
    return (
        f"gives the verdict of {what} as {stated or 'none'}, "
        f"but the readings give {found or 'none'}"
    )
