"""A person's finding as the record keeps it, whether it is made during a run or after."""

import hashlib

from trackproof.evidence.manifest import sha256
from trackproof.evidence.record import Correction, Inspection, Measurement, Record, Requirement
from trackproof.evidence.retyping import with_state
from trackproof.evidence.run_folder import RunFolder, now
from trackproof.evidence.terms import Method
from trackproof.subjects.dossier import Answer

COMPLIES = "complies"


def lacks_document(answer: Answer, methods: list[Method]) -> bool:
    return answer.finding.finding == COMPLIES and "document" in methods and not answer.files


def observed(answer: Answer) -> str:
    return answer.finding.finding.replace("-", " ")


def kept(answer: Answer, folder: RunFolder) -> Inspection:
    """Copies its evidence into the run."""
    return Inspection(
        **answer.finding.model_dump(exclude={"finding", "evidence"}),
        evidence=[folder.keep(file, "dossier") for file in answer.files],
    )


def digest(answer: Answer) -> str:
    parts = [answer.finding.model_dump_json(exclude={"evidence"}), *map(sha256, answer.files)]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()


def key_of(test: str) -> str:
    """The test that records a finding has its dossier key for its one case."""
    return test.partition("[")[2].removesuffix("]")


def recorded(requirement: Requirement, test: str) -> Measurement | None:
    found = (each for each in requirement.measurements if each.test == test and each.inspection)
    return next(found, None)


def change(
    folder: RunFolder,
    record: Record,
    requirement: Requirement,
    before: Measurement,
    now_found: tuple[str, Inspection],
    reason: str,
) -> None:
    """Put another finding in the place of one, which stays in the record as a correction."""
    after = with_state(before, now_found[0], record.decision_rule)
    after.inspection = now_found[1]
    if (after.observed, after.inspection) != (before.observed, before.inspection):
        folder.write(
            "correction",
            Correction(
                requirement=requirement.id,
                before=before,
                after=after,
                person=after.inspection.inspector,
                reason=reason,
                made=now(),
            ),
        )
