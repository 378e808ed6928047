"""What the archive holds against a type test: a later revision, or a failure on real track."""

from collections.abc import Collection, Iterator, Sequence

from trackproof.approval.filing import Office
from trackproof.errors import InputError
from trackproof.evidence.archive.index import Row, arrange
from trackproof.evidence.record import Item, Record
from trackproof.evidence.signing.revisions import Issued
from trackproof.inputs.tables.rows import squash

FIELD_TRIAL = "field-trial"


def amendments(run_id: str, cited: Issued, history: Sequence[Row], office: Office) -> Iterator[str]:
    """Each revision of the report that came after the one cited, or rivals it."""
    seen = {cited.signature_sha256}
    for row in history:
        if row["run_id"] != run_id or row["revision"] < cited.revision.number:
            continue
        other = office.issued(row)
        if other.signature_sha256 in seen:
            continue
        seen.add(other.signature_sha256)
        which = "a different revision" if row["revision"] == cited.revision.number else "revision"
        why = f", which says: {other.revision.reason}" if other.revision.reason else ""
        yield f"the archive holds {which} {row['revision']} of report {run_id}{why}"


def failed_trials(item: Item, simulated: bool, history: Sequence[Row]) -> list[Row]:
    """A rehearsal on the virtual siding says nothing against real equipment."""
    return [
        row
        for row in arrange([row for row in history if row["plan"] == FIELD_TRIAL])
        if row["verdict"] == "non-compliant"
        and (simulated or not row["simulated"])
        and squash(row["supplier"]) == squash(item.supplier)
        and squash(row["model"]) == squash(item.model)
    ]


def trial_failures(
    item: Item, simulated: bool, history: Sequence[Row], answered: Collection[str] = ()
) -> Iterator[str]:
    for row in failed_trials(item, simulated, history):
        if row["run_id"] not in answered:
            yield f"this type failed field trial {row['run_id']} on {row['finished']}"


def check_answerable(
    run_id: str, type_test: Record, history: Sequence[Row], office: Office
) -> None:
    """Words alone do not undo a failure: the build has changed, or the trial's report has."""
    failed = failed_trials(type_test.item, type_test.simulated, history)
    if not (rows := [row for row in failed if row["run_id"] == run_id]):
        cure = f"`trackproof archive list --plan {FIELD_TRIAL}` shows the numbers."
        raise InputError(f"this type has no failed field trial numbered '{run_id}'", cure=cure)
    tried = office.record(rows[0], Record).item.configuration
    rebuilt = tried and _parts(tried) != _parts(type_test.item.configuration)
    if not (rebuilt or (rows[0]["revision"] > 1 and rows[0]["approved"])):
        raise InputError(
            f"field trial {run_id} does not show a configuration other than this one",
            cure="Test a modified configuration. If the trial itself was at fault, amend its "
            "report to say so, have that countersigned, and archive it.",
        )


def _parts(configuration: dict[str, str]) -> dict[str, str]:
    return {squash(name): squash(state) for name, state in configuration.items()}
