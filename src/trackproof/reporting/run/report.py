"""The report of a run, made only from results.json and the files that it lists."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from trackproof.evidence.chart import Chart
from trackproof.evidence.manifest import sha256
from trackproof.evidence.record import (
    RESULTS,
    Attempt,
    Measurement,
    Photograph,
    Record,
    Requirement,
    read_record,
)
from trackproof.evidence.verdicts import worst
from trackproof.inputs.photographs import for_print
from trackproof.measure.decision import RULES
from trackproof.reporting.exports import run_exports as exports
from trackproof.reporting.pdf.document import Attachment, Essential, render_pdf
from trackproof.reporting.pdf.issue import Issue, Rendered
from trackproof.reporting.run import charts, conditions, selection, wording
from trackproof.reporting.text import count, sentences
from trackproof.workspace import Workspace

_SHORTFALLS = ("fail", "error", "inconclusive", "not-tested")
_LINES_ON_PAGE_ONE = 7
_DIAGRAM = "set-up.svg"
_ESSENTIALS = (
    Essential("run/cautions.html.j2", "cautions", on_page_one=True),
    Essential("run/corrections.html.j2", "corrections"),
    Essential("run/pictures.html.j2", "pictures"),
)


@dataclass(frozen=True)
class Part:
    """One requirement, as the report sets it out."""

    requirement: Requirement
    outcome: str
    """Its worst case or the reason for its verdict, in a line."""
    worst: Measurement | None
    readings: list[Measurement]
    findings: list[Measurement]
    table: selection.Table
    procedures: list[str]
    unfinished: dict[tuple[str, str], list[Attempt]]
    """By outcome and reason."""
    charts: list[list[Chart]]
    """Row by row."""
    steps: list[tuple[str, list[str]]]
    """`procedures` again: each test's name in words, and its sentences."""


@dataclass(frozen=True)
class Shortfall:
    """A line on page one: requirements that did not pass, and why."""

    verdict: str
    parts: list[Part]
    reason: str


def render(folder: Path, workspace: Workspace, issue: Issue) -> Rendered:
    record = read_record(folder)
    if not record.whole_standard:
        # The enquiry's stage says which clauses apply, and not what this test is for.
        record.enquiry.scope.pop("stage", None)
    images, photographs = _images(record, folder)
    changed = [each for each in record.corrections if each.changes_verdict]
    parts = [_part(each, record, folder) for each in record.requirements]
    mandatory = Counter(each.verdict for each in record.requirements if each.force == "shall")
    concessions = [each for each in record.variations if each.concession]
    crowding = (
        len(concessions),
        len(record.conditions_of_use),
        len(changed),
        *map(bool, (record.deviations, record.laboratory.logo, issue.amendment)),
    )
    context = {
        "record": record,
        "parts": parts,
        "mandatory": mandatory,
        "shortfalls": _shortfalls(parts, _LINES_ON_PAGE_ONE - sum(crowding)),
        "closest": _closest(parts),
        "concessions": concessions,
        "by_hand": sum(each.entered_by_hand for part in parts for each in part.readings),
        "results_sha256": sha256(folder / RESULTS),
        "decision_rule": RULES[record.decision_rule],
        "changed": changed,
        "photographs": photographs,
        "diagram": _DIAGRAM in images and _DIAGRAM,
        "words": wording,
        "conditions_of": conditions.in_words,
        "table_of": selection.table,
        "tally": selection.tally,
    }
    return render_pdf(
        "run.html.j2",
        context,
        title="Test report",
        manifest=record,
        folder=folder,
        workspace=workspace,
        issue=issue,
        essentials=_ESSENTIALS,
        images=images,
        attachments=[
            Attachment(RESULTS, (folder / RESULTS).read_bytes(), "the whole record"),
            Attachment(exports.READINGS, exports.readings_csv(record), "every reading"),
        ],
    )


def _images(record: Record, folder: Path) -> tuple[dict[str, bytes], list[tuple[str, Photograph]]]:
    """The files that the page loads, and each photograph with its name among them."""
    listed = [each for each in record.photographs if each.file in record.evidence]
    named = [(f"photograph-{number}.jpg", each) for number, each in enumerate(listed, 1)]
    images = {name: for_print(folder / each.file) for name, each in named}
    if (diagram := record.inputs.get("diagram", "")) in record.evidence:
        images[_DIAGRAM] = (folder / diagram).read_bytes()
    return images, named


def _steps(tests: list[Attempt]) -> list[tuple[str, list[str]]]:
    names: dict[str, str] = {}
    for each in tests:
        function = each.test.partition("[")[0].rpartition("::")[2]
        names.setdefault(each.procedure, function.removeprefix("test_").replace("_", " "))
    return [(name, sentences(procedure)) for procedure, name in names.items() if procedure]


def _part(requirement: Requirement, record: Record, folder: Path) -> Part:
    on_paper = set(requirement.methods) <= {"inspect", "document"}
    readings: list[Measurement] = []
    findings: list[Measurement] = []
    for each in requirement.measurements:
        (findings if each.inspection or (on_paper and each.missing) else readings).append(each)
    decisive = worst(readings)
    drawn = list(map(charts.joined, requirement.charts))
    # A trace is worth its space for a failure, or as the only picture of a test of one quantity.
    only_picture = not drawn and len({each.name for each in readings if each.verdict}) == 1
    wanted = decisive and (only_picture or decisive.verdict != "pass")
    if decisive and wanted and decisive.trace in record.evidence:
        drawn.append(charts.trace_chart(decisive, folder))
    unfinished: dict[tuple[str, str], list[Attempt]] = {}
    for test in requirement.tests:
        if test.outcome != "finished":
            unfinished.setdefault((test.outcome, test.reason or ""), []).append(test)
    measured = {each.test for each in readings}
    procedures = (each.procedure for each in requirement.tests if each.test in measured)
    return Part(
        requirement,
        _outcome(requirement, readings, findings),
        decisive,
        readings,
        findings,
        selection.table(
            readings, "calculate" in requirement.methods, roomy=not record.whole_standard
        ),
        list(dict.fromkeys(" ".join(each.split("\n\n")[0].split()) for each in procedures if each)),
        unfinished,
        charts.in_rows(drawn),
        _steps([each for each in requirement.tests if each.test in measured]),
    )


def _outcome(
    requirement: Requirement, readings: list[Measurement], findings: list[Measurement]
) -> str:
    decisive = worst(requirement.measurements)
    if decisive and requirement.verdict == decisive.verdict == "fail":
        failures = sum(each.verdict == "fail" for each in requirement.measurements)
        finding = decisive.inspection
        where = finding.remark if finding else conditions.in_words(decisive.conditions)
        more = f", and {count(failures - 1, 'more failure')}" if failures > 1 else ""
        return wording.in_brief(decisive) + (f" ({where})" if where else "") + more
    if requirement.verdict == "fail":
        return f"in an earlier attempt, {requirement.reason}"
    if requirement.verdict != "pass":
        return requirement.reason or ""
    if closest := worst(readings):
        if closest.observed is None:
            return wording.in_brief(closest)
        return f"as required in {count(sum(bool(each.verdict) for each in readings), 'check')}"
    outside = any(each.inspection and each.inspection.outside_laboratory for each in findings)
    found = "found to comply" if len(findings) == 1 else f"all {len(findings)} items comply"
    return found + ", on an outside laboratory’s evidence" * outside


def _closest(parts: list[Part]) -> list[tuple[Part, Measurement]]:
    """The worst case of each requirement that passed on figures, the narrowest margin first."""
    passed = [
        (each, each.worst) for each in parts if each.worst and each.requirement.verdict == "pass"
    ]
    measured = [(part, reading) for part, reading in passed if reading.observed is None]
    return sorted(measured, key=lambda each: selection.badness(each[1]))


def _shortfalls(parts: list[Part], most: int) -> list[Shortfall]:
    """Every requirement that did not pass is named. Reasons are given while the page has room."""
    lines: list[Shortfall] = []
    for verdict in _SHORTFALLS:
        by_reason: dict[str, list[Part]] = {}
        chosen = [each for each in parts if each.requirement.verdict == verdict]
        for part in sorted(chosen, key=lambda each: each.requirement.force != "shall"):
            by_reason.setdefault(part.outcome, []).append(part)
        groups = [Shortfall(verdict, group, reason) for reason, group in by_reason.items()]
        room = max(max(most, 2) - len(lines), 1)
        if len(groups) > room:
            rest = [part for group in groups[room - 1 :] for part in group.parts]
            groups[room - 1 :] = [Shortfall(verdict, rest, "the clause matrix gives each reason")]
        lines += groups
    return lines
