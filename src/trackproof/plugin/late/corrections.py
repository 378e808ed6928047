"""Corrects a typed reading of an unsigned run. An instrument's or a capture's is never offered."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal

from trackproof.bench.operator.replies import checked
from trackproof.bench.operator.request import Request
from trackproof.errors import InputError
from trackproof.evidence.record import Correction, Measurement, Record, Requirement
from trackproof.evidence.retyping import takes_figures, with_figures, with_state
from trackproof.evidence.run_folder import now
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue
from trackproof.measure.decision import Rule
from trackproof.measure.uncertainty import is_readable
from trackproof.plugin.late.open_run import opened, unsigned_record, words


@dataclass(frozen=True)
class Correctable:
    number: int
    """Never changes, whatever else is corrected."""
    requirement: str
    reading: Measurement
    takes: Literal["number", "state", "nothing"]
    """A number has one figure for each repeat. With `nothing`, it can only be withdrawn."""
    needs_repeat: bool
    """The plan may have left steps out because of it, or worked another result out from it."""


def correctable_readings(folder: Path) -> list[Correctable]:
    return _correctable(unsigned_record(folder))


def correct_reading(
    folder: Path, number: int, value: str | None, person: str, reason: str
) -> Record:
    """With no `value`, the reading is withdrawn. The last of the record's `corrections` is this.

    Repeats are separated by semicolons. Where the plan may have acted on the slip, the test has to
    be repeated with `--resume`: it stops condemning the unit, but cannot pass it.
    """
    person, reason = words(person, "the person's name"), words(reason, "the reason")
    with opened(folder) as run:
        slip = next((each for each in _correctable(run.record) if each.number == number), None)
        if slip is None:
            cure = "`trackproof correct` lists them. An instrument's reading is never corrected."
            raise InputError(f"has no typed reading number {number}", file=folder, cure=cure)
        after = None if value is None else corrected(slip, value, run.record.decision_rule)
        repeat = after is None or (after.verdict != "fail" and slip.needs_repeat)
        made = Correction(
            requirement=slip.requirement,
            before=slip.reading,
            after=after,
            repeat=repeat,
            person=person,
            reason=reason,
            made=now(),
        )
        with run.writing() as writer:
            writer.write("correction", made)
    return run.record


def corrected(slip: Correctable, value: str, rule: Rule) -> Measurement:
    """The reading as it would stand. Nothing is written."""
    before = slip.reading
    if slip.takes == "nothing":
        problem = f"no other value can be put into reading {slip.number}, {before.name}"
        raise BadValue(problem, cure="Withdraw it, and repeat its test with --resume.")
    if slip.takes == "state":
        seen = words(value, "the state")
        known = {fold(each): each for each in (before.observed, before.expected) if each}
        after = with_state(before, known.get(fold(seen), seen), rule)
    else:
        after = with_figures(before, _figures(before, value), rule)
    if all(
        getattr(after, name) == getattr(before, name) for name in ("value", "samples", "observed")
    ):
        raise BadValue(f"reading {slip.number} already has that value", cure="Give the right one.")
    return after


def _figures(reading: Measurement, typed: str) -> list[Decimal]:
    request = Request("correct", reading.name, "number", unit=reading.unit)
    figures = [Decimal(checked(request, each, Path())) for each in typed.split(";")]
    if len(figures) != (count := len(reading.samples) or 1):
        old = "; ".join(f"{each:g}" for each in reading.samples or [reading.value or 0])
        cure = f"Give {count}, in place of: {old}"
        raise BadValue(f"{reading.name} needs one figure for each time it was read", cure=cure)
    if not all(is_readable(float(each)) for each in figures):
        raise BadValue("that is no reading", cure="Withdraw it, and repeat its test.")
    return figures


def _correctable(record: Record) -> list[Correctable]:
    found = (each for requirement in record.requirements for each in _typed_in(requirement))
    return sorted(found, key=lambda each: each.number)


def _typed_in(requirement: Requirement) -> list[Correctable]:
    found = []
    for attempt in (
        requirement.measurements,
        *(go.measurements for go in requirement.earlier_attempts),
    ):
        typed = [(each, each.typed) for each in attempt if each.typed and not each.inspection]
        for reading, own in typed:
            shared = any(
                other is not reading and other.verdict and other.test == reading.test
                for other, its in typed
                if its.answers.keys() & own.answers.keys()
            )
            acted_on = shared or own.steers or reading.observed is not None
            found.append(
                Correctable(own.number, requirement.id, reading, _takes(reading), acted_on)
            )
    return found


def _takes(reading: Measurement) -> Literal["number", "state", "nothing"]:
    if reading.observed is not None:
        return "state"
    return "number" if takes_figures(reading) else "nothing"
