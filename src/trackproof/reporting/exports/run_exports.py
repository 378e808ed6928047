"""A record as CSV, XLSX and JUnit XML. Each says so if the run was simulated."""

from collections.abc import Iterator
from xml.etree import ElementTree

from trackproof.evidence.record import Measurement, Record, Requirement
from trackproof.reporting.exports.spreadsheet import Cell, Sheet, to_csv, to_xlsx
from trackproof.reporting.run import conditions, wording
from trackproof.reporting.run.selection import standing
from trackproof.safe_text import visible

READINGS = "readings.csv"
FORMAT = 1
_MOST_JUNIT_LINES = 200
_READING_COLUMNS = (
    "run_id simulated requirement requirement_verdict test attempt name verdict value unit "
    "uncertainty lower upper exclusive bound observed expected claimed conditions conformance "
    "coverage_factor instrument entered_by_hand clipped problem working inspector date remark "
    "outside_laboratory evidence bench_time_s corrected format"
)
_REQUIREMENT_COLUMNS = (
    "run_id simulated requirement clause title force methods verdict reason format"
)


def files(record: Record) -> dict[str, bytes]:
    """Every export, by its file's name."""
    return {
        READINGS: readings_csv(record),
        "requirements.csv": to_csv(_REQUIREMENT_COLUMNS.split(), _requirements(record)),
        "results.xlsx": _workbook(record),
        "junit.xml": _junit(record),
    }


def readings_csv(record: Record) -> bytes:
    return to_csv(_READING_COLUMNS.split(), _readings(record))


def _readings(record: Record) -> Iterator[list[Cell]]:
    for requirement in record.requirements:
        start: list[Cell] = [record.run_id, record.simulated, requirement.id, requirement.verdict]
        attempts = [("earlier", each.measurements) for each in requirement.earlier_attempts]
        for attempt, readings in [*attempts, ("last", requirement.measurements)]:
            for reading in readings:
                yield [*start, reading.test, attempt, *_cells(reading), FORMAT]
        for made in record.corrections:
            if made.requirement == requirement.id:
                yield [*start, made.before.test, "slip", *_cells(made.before), FORMAT]


def _cells(reading: Measurement) -> list[Cell]:
    # A state is stored as 1 or 0 against a limit of 1, which would mislead in a column of volts.
    figures = [reading.value, reading.unit, reading.uncertainty, reading.lower, reading.upper]
    found = reading.inspection
    finding: list[Cell] = [None] * 4
    if found:
        finding = [found.inspector, found.date, found.remark, found.outside_laboratory]
    return [
        reading.name,
        standing(reading) or "reported",
        *(figures if reading.observed is None else [None] * len(figures)),
        reading.exclusive,
        reading.bound,
        reading.observed,
        reading.expected,
        reading.claimed,
        "; ".join(f"{name}={value}" for name, value in reading.conditions.items()),
        reading.conformance,
        reading.coverage_factor,
        reading.instrument,
        reading.entered_by_hand,
        reading.clipped,
        reading.problem,
        reading.working,
        *finding,
        "; ".join(found.evidence) if found else reading.trace,
        reading.at_s,
        reading.corrected,
    ]


def _requirements(record: Record) -> list[list[Cell]]:
    return [
        [
            *(record.run_id, record.simulated, each.id, each.clause, each.title, each.force),
            *(", ".join(each.methods), each.verdict, each.reason, FORMAT),
        ]
        for each in record.requirements
    ]


def _facts(record: Record) -> dict[str, str]:
    concessions = (each for each in record.variations if each.concession)
    return {
        "run_id": record.run_id,
        "simulated": "yes" if record.simulated else "no",
        "verdict": record.verdict,
        "plan": record.plan,
        "standard": f"{record.standard.name}, {record.standard.revision}",
        "supplier": record.item.supplier,
        "model": record.item.model,
        "serial": record.item.serial,
        "started": record.started.isoformat(timespec="seconds"),
        "decision_rule": record.decision_rule,
        "concessions": "; ".join(f"{each.name}: {each.used}" for each in concessions),
        "deviations": " ".join(record.deviations),
        "conditions_of_use": " ".join(record.conditions_of_use),
        "corrections": str(len(record.corrections)),
        "worked_on": record.worked_on.isoformat() if record.worked_on else "",
        "worked_by": record.worked_by,
        "format": str(FORMAT),
    }


def _workbook(record: Record) -> bytes:
    notes = [
        *["SIMULATED: no evidence about any real item"] * record.simulated,
        f"Run {record.run_id}: {record.verdict}. An unsigned copy of the record.",
    ]
    columns = "role driver model serial virtual calibrated calibration_due certificate used"
    instruments = [[getattr(each, name) for name in columns.split()] for each in record.instruments]
    return to_xlsx(
        [
            Sheet("Run", ["fact", "value"], list(_facts(record).items()), notes),
            Sheet("Requirements", _REQUIREMENT_COLUMNS.split(), _requirements(record), notes),
            Sheet("Readings", _READING_COLUMNS.split(), list(_readings(record)), notes),
            Sheet("Instruments", columns.split(), instruments, notes),
        ]
    )


def _junit(record: Record) -> bytes:
    """A case for each requirement, and one for the run's own verdict."""
    name = visible("SIMULATED " * record.simulated + record.plan)
    root = ElementTree.Element("testsuites", name=name)
    suite = ElementTree.SubElement(root, "testsuite", name=name)
    properties = ElementTree.SubElement(suite, "properties")
    for key, value in _facts(record).items():
        ElementTree.SubElement(properties, "property", name=key, value=visible(value))
    case = ElementTree.SubElement(suite, "testcase", classname=name, name="verdict of the run")
    if record.verdict != "compliant":
        kind = "failure" if record.verdict == "non-compliant" else "error"
        ElementTree.SubElement(case, kind, type=record.verdict, message=record.verdict)
    for requirement in record.requirements:
        suite.append(_junit_case(requirement, name))
    totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for total, tag in totals.items():
        suite.set(total, str(len(suite.findall(f".//{tag}"))))
    suite.set("time", f"{record.bench_time_s:.3f}")
    suite.set("timestamp", record.started.replace(tzinfo=None).isoformat(timespec="seconds"))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _junit_case(requirement: Requirement, suite: str) -> ElementTree.Element:
    seconds = f"{sum(test.bench_time_s for test in requirement.tests):.3f}"
    name = visible(requirement.id)
    case = ElementTree.Element("testcase", classname=suite, name=name, time=seconds)
    if requirement.verdict == "pass":
        return case
    # Build servers show a skipped case as green, so only what does not apply is skipped.
    tag = {"fail": "failure", "not-applicable": "skipped"}.get(requirement.verdict, "error")
    message = f"{requirement.verdict} ({requirement.force}): {requirement.reason or ''}"
    problem = ElementTree.SubElement(case, tag, type=requirement.verdict, message=visible(message))
    bad = [each for each in requirement.measurements if standing(each) not in ("pass", "")]
    lines = [
        f"{standing(each)}: {wording.in_brief(each)}; {conditions.in_words(each.conditions)}"
        for each in bad[:_MOST_JUNIT_LINES]
    ]
    if len(bad) > len(lines):
        lines.append(f"and {len(bad) - len(lines):,} more, in {READINGS}")
    problem.text = visible("\n".join(line.removesuffix("; ") for line in lines))
    return case
