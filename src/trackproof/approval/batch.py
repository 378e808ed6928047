"""Sets the delivered units' acceptance runs beside the figures of the approved type."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from trackproof.approval import drift
from trackproof.approval.certificates import approval_in, approved_type
from trackproof.approval.documents import Batch, Figure, Unit, parse
from trackproof.approval.filing import Office, cite, new_number
from trackproof.approval.objections import FIELD_TRIAL, amendments, trial_failures
from trackproof.approval.status import status
from trackproof.errors import InputError
from trackproof.evidence import verification
from trackproof.evidence.archive.index import Query
from trackproof.evidence.journal import JOURNAL
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, Item, Measurement, Record
from trackproof.evidence.signing.layout import TYPE_REPORT
from trackproof.evidence.signing.revisions import read_issued
from trackproof.evidence.verdicts import worst
from trackproof.evidence.verification import Document
from trackproof.inputs.text import fold
from trackproof.reporting.run import wording
from trackproof.reporting.text import count

Key = tuple[str, str, frozenset[object]]


def summarise(office: Office, approved: str, runs: Sequence[str], tolerance: float) -> Batch:
    """`approved` is a certificate or the type test itself. With no `runs`, the archive's serve."""
    if not 0 <= tolerance <= 100:
        raise InputError("--tolerance is a percentage, from 0 to 100")
    given = office.find(approved, "certificate", "run")
    certified = given.kind == "certificate"
    type_test = _type_test(given, office) if certified else given
    type_record = approved_type(type_test)
    tested = _acceptance_runs(office, runs, type_record)
    figures, not_compared = _figures(type_record, [record for record, _ in tested], tolerance)
    serials = Counter(fold(record.item.serial) for record, _ in tested)
    units = [_unit(*each, type_record.item, figures, serials) for each in tested]
    flags = [
        f"{each.name} (figure {number}) is {each.trend} from unit to unit"
        for number, each in enumerate(figures, 1)
        if each.trend
    ]
    standing = status(given, office) if certified else None
    if standing and standing.state != "in force":
        flags.insert(0, f"the certificate's status is {standing}")
    history = office.history()
    for document in [each for _, each in tested] + ([] if certified else [given]):
        assert document.folder
        flags += amendments(document.run_id, read_issued(document.folder / REPORT), history, office)
    if not certified:
        flags += trial_failures(type_record.item, type_record.simulated, history)
    simulated = type_record.simulated or any(each.simulated for each in units)
    return Batch(
        run_id=new_number("BATCH"),
        simulated=simulated,
        verdict="flagged" if flags or any(each.flags for each in units) else "consistent",
        item=type_record.item,
        report=cite(type_test),
        certificate=cite(given) if certified else None,
        standing=standing.state if standing else "",
        tolerance_percent=tolerance,
        rule=drift.rule(tolerance),
        units=units,
        figures=figures,
        not_compared=not_compared,
        flags=flags,
    )


def _type_test(certificate: Document, office: Office) -> Document:
    assert certificate.folder
    approval_in(certificate)  # a notice of withdrawal keeps no report
    # The certificate has verified, and vouches for this copy even once its own keys have expired.
    report = certificate.folder / TYPE_REPORT
    document = verification.require(report, office.trust, though_expired=True)
    if any(each.cause != "expired" for each in document.problems):
        return verification.require(report, office.trust)
    return replace(
        document, problems=[], signatures=[replace(e, sound=True) for e in document.signatures]
    )


def _acceptance_runs(
    office: Office, names: Sequence[str], approved: Record
) -> list[tuple[Record, Document]]:
    """Each run once, in the order of testing."""
    found: dict[str, tuple[Record, Document]] = {}
    for name in _expand(names) if names else _archived(office, approved):
        document = office.find(name, "run")
        record = parse(Record, document.manifest, name)
        if _make(record.item) != _make(approved.item):
            problem = f"tested {record.item.supplier} {record.item.model}, not the approved type"
            cure = f"Give only runs of {approved.item.supplier} {approved.item.model}."
            raise InputError(problem, file=name, cure=cure)
        if record.plan == FIELD_TRIAL:
            problem = "is a field trial, which is no acceptance run of a delivered unit"
            raise InputError(problem, file=name, cure="Give only acceptance runs.")
        if record.run_id != approved.run_id:
            found.setdefault(record.run_id, (record, document))
    if not found:
        cure = "Name the units' signed run folders, or add them to the archive."
        raise InputError("there are no acceptance runs to compare", cure=cure)
    return sorted(found.values(), key=lambda each: (each[0].started, each[0].run_id))


def _expand(names: Sequence[str]) -> Iterator[str]:
    """A folder of runs stands for them all. One cut short is kept, to be refused and not lost."""
    for name in names:
        marks = (path for mark in (RESULTS, JOURNAL) for path in Path(name).glob(f"*/{mark}"))
        yield from sorted({str(path.parent) for path in marks if path.parent.name != "data"}) or [
            name
        ]


def _archived(office: Office, approved: Record) -> Iterator[str]:
    for row in office.rows(Query(supplier=approved.item.supplier, model=approved.item.model)):
        same = (fold(row["supplier"]), fold(row["model"])) == _make(approved.item)
        routine = row["kind"] == "run" and row["plan"] not in (approved.plan, FIELD_TRIAL)
        if office.archive and same and routine and row["simulated"] == approved.simulated:
            yield str(office.archive / row["pack"])


def _make(item: Item) -> tuple[str, str]:
    return fold(item.supplier), fold(item.model)


def _readings(record: Record) -> dict[Key, Measurement]:
    """A run's figures by name, unit and conditions. Of repeats, the worst, or else the last."""
    repeats: dict[Key, list[Measurement]] = {}
    for requirement in record.requirements:
        for each in requirement.measurements:
            if each.value is not None and each.observed is None and each.problem is None:
                key = each.name, each.unit, frozenset(each.conditions.items())
                repeats.setdefault(key, []).append(each)
    return {key: worst(group) or group[-1] for key, group in repeats.items()}


def _figures(
    type_record: Record, runs: list[Record], tolerance: float
) -> tuple[list[Figure], list[str]]:
    approved = _readings(type_record)
    figures: dict[Key, Figure] = {}
    not_compared: Counter[tuple[str, str]] = Counter()
    for record in runs:
        for key, reading in _readings(record).items():
            like = approved.get(key)
            if like and (compared := drift.compare(record.run_id, reading, like, tolerance)):
                new = Figure(name=like.name, conditions=like.conditions, approved=like, units=[])
                figures.setdefault(key, new).units.append(compared)
            else:
                why = "only a bound" if like else "in conditions that the type test did not have"
                not_compared[reading.name, why] += 1
    for figure in figures.values():
        figure.trend = drift.trend(figure.units)
    return list(figures.values()), [
        f"{name}: {count(times, 'reading')}, {why}" for (name, why), times in not_compared.items()
    ]


def _unit(
    record: Record, document: Document, approved: Item, figures: list[Figure], serials: Counter[str]
) -> Unit:
    own = [
        (number, figure, each)
        for number, figure in enumerate(figures, 1)
        for each in figure.units
        if each.run_id == record.run_id
    ]
    flags = [f"its acceptance run is {record.verdict}"] * (record.verdict != "compliant")
    flags += [
        f"drift in {figure.name} (figure {number}): {wording.result(each.reading)}, "
        f"against the type's {wording.result(figure.approved)}"
        for number, figure, each in own
        if each.drifted
    ]
    if not own:
        flags.append("none of its figures could be compared with the type's")
    was, now = approved.configuration, record.item.configuration
    flags += [
        f"{name} is {now.get(name, 'not recorded')}, but {was.get(name, 'absent')} in the type"
        for name in was | now
        if was.get(name) != now.get(name)
    ]
    flags += [f"tested under a concession on {e.name}" for e in record.variations if e.concession]
    if (times := serials[fold(record.item.serial)]) > 1:
        flags.append(f"this serial number has {times} runs in the batch")
    return Unit(
        serial=record.item.serial,
        report=cite(document),
        tested=record.started.date(),
        verdict=record.verdict,
        simulated=record.simulated,
        flags=flags,
    )
