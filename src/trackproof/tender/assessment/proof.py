"""Judges a run's readings again by this enquiry, to find what it proves of one requirement."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from trackproof.evidence.record import Measurement, Record, Requirement
from trackproof.evidence.verdicts import has_limit, judge_measurement, judge_requirement, worst
from trackproof.subjects.catalogue import Entry
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.assessment.coverage import easier_conditions, looser_limits, missing_circuits
from trackproof.tender.assessment.runs import Run

Reach = Mapping[Rails, float]
_RAILS: dict[object, Rails] = {"single rail": "single", "double rail": "double"}
_TOO_WEAK = ("relay coil voltage", "receiver voltage error")
_RELAY = "relay that it is made for"


@dataclass(frozen=True)
class Result:
    run: str
    verdict: Literal["pass", "fail", "inconclusive", "unproven"]
    why: str
    readings: list[Measurement]
    set_aside: list[Measurement]
    """Failures on circuits that are no part of the offer."""
    covers: bool
    """It tried the hardest cases. A failure counts without that; a margin does not."""


def examine(run: Run, entry: Entry, spec: Specification, reach: Reach) -> Result | None:
    """None if the run did not try the requirement."""
    if (tried := rejudged(run.record, entry, spec)) is None:
        return None
    aside = [each for each in tried.every_reading if _is_excused(each, tried, entry, reach)]
    excused = set(map(id, aside))
    for readings in (tried.measurements, *(each.measurements for each in tried.earlier_attempts)):
        readings[:] = [each for each in readings if id(each) not in excused]
    emptied = {each.test for each in aside} - {each.test for each in tried.measurements}
    tried.tests = [each for each in tried.tests if each.test not in emptied]
    verdict, why = judge_requirement(tried)
    gaps = [*shortfalls(run.record, tried, entry, spec)]
    gaps += _uncovered(run.record, tried, entry, spec, reach, aside)
    if verdict == "fail" or verdict == "inconclusive":
        why = f"{why}{on_circuit(worst(tried.every_reading))}"
        return Result(run.label, verdict, why, tried.every_reading, aside, covers=not gaps)
    if verdict == "pass":
        why = f"passed, but {gaps[0]}" if gaps else None
    elif verdict == "error":
        why = f"the bench was at fault ({why})"
    outcome: Literal["pass", "unproven"] = "unproven" if why else "pass"
    return Result(run.label, outcome, why or "", tried.every_reading, aside, covers=not why)


def rejudged(record: Record, entry: Entry, spec: Specification) -> Requirement | None:
    """A copy of the run's requirement, under this enquiry's limits and decision rule."""
    found = next((each for each in record.requirements if each.id == entry.id), None)
    if found is None or found.excluded:
        return None
    if not found.every_reading and found.verdict != "error":
        return None

    def again(reading: Measurement) -> Measurement:
        reading = reading.model_copy()
        if has_catalogue_limit(reading, spec):
            limit = spec.limit(reading.name)
            reading.lower, reading.upper = limit.lower, limit.upper
        elif reading.name == _RELAY:
            wanted = spec.enquiry.relay_v
            reading.expected, reading.lower = f"{wanted} V" if wanted else None, None
        reading.verdict = judge_measurement(reading, spec.enquiry.decision_rule)
        return reading

    earlier = [
        each.model_copy(update={"measurements": [*map(again, each.measurements)]})
        for each in found.earlier_attempts
    ]
    readings = [*map(again, found.measurements)]
    return found.model_copy(update={"measurements": readings, "earlier_attempts": earlier})


def has_catalogue_limit(reading: Measurement, spec: Specification) -> bool:
    return reading.name in spec.catalogue.limits and has_limit(reading) and not reading.observed


def shortfalls(
    record: Record, tried: Requirement, entry: Entry, spec: Specification
) -> Iterator[str]:
    yield from easier_conditions(record, entry, spec)
    # A number can be judged again. A relay that was seen to drop under a lighter shunt cannot.
    seen = (each for each in tried.measurements if each.verdict and not each.inspection)
    if any(not has_catalogue_limit(each, spec) for each in seen):
        for name in sorted(looser_limits(record, spec) & {*entry.limits, "drop shunt"}):
            yield f"it was run to another limit of {name}"


def circuit_of(reading: Measurement) -> tuple[Rails, float] | None:
    rails, length = (
        _RAILS.get(reading.conditions.get("circuit")),
        reading.conditions.get("length_m"),
    )
    return (rails, float(length)) if rails and isinstance(length, int | float) else None


def on_circuit(reading: Measurement | None) -> str:
    circuit = circuit_of(reading) if reading else None
    return f", on {circuit[1]:g} m of {circuit[0]} rail" if circuit else ""


def _is_excused(reading: Measurement, tried: Requirement, entry: Entry, reach: Reach) -> bool:
    """Beyond the offered reach, a circuit may fail to show clear. Any other failure there stands,
    unless the same thing passed on the longest circuit that is offered."""
    if reading.verdict in (None, "pass") or entry.clause == "3.3":
        return False
    if (circuit := circuit_of(reading)) is None or circuit[1] <= reach.get(circuit[0], 0):
        return False
    if reading.expected == "up" or reading.name in _TOO_WEAK:
        return True
    alike = [each for each in tried.measurements if each.name == reading.name]
    offered = [circuit[0]] if circuit[0] in reach else list(reach)
    return all(_passed_at(alike, rails, reach[rails]) for rails in offered)


def _passed_at(readings: list[Measurement], rails: Rails, length: float) -> bool:
    there = [each.verdict for each in readings if circuit_of(each) == (rails, length)]
    return set(there) - {None} == {"pass"}


def _uncovered(
    record: Record,
    tried: Requirement,
    entry: Entry,
    spec: Specification,
    reach: Reach,
    aside: list[Measurement],
) -> Iterator[str]:
    lengths = [circuit[1] for each in tried.measurements if (circuit := circuit_of(each))]
    if entry.applies and entry.applies.when == "short track":
        if min(lengths, default=float("inf")) > (spec.enquiry.short_track_m or 0):
            yield "on a longer circuit than this enquiry's"
    elif entry.applies and entry.applies.when == "long track":
        if max(lengths, default=0) < 1000 * (spec.enquiry.long_track_km or 0):
            yield "on a shorter circuit than this enquiry's"
    elif "test" in entry.methods:
        yield from missing_circuits(record, spec, reach)
    if aside and not all(_passed_at(tried.measurements, *each) for each in reach.items()):
        yield "not on the longest circuits that are offered"
