"""Decides whether a folder may take a run, and what an earlier sitting there has finished."""

from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL, Contents, read_journal
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.os_clutter import is_vacant
from trackproof.evidence.record import RESULTS, Measurement, Record, read_record
from trackproof.evidence.replay import replay
from trackproof.evidence.run_folder import RunFolder, changed_files, transcript_faults
from trackproof.plugin.answers import finding
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.subjects.dossier import Answer

_START_AFRESH = "Start a new run in another folder."


def require_empty(folder: Path) -> None:
    if (folder / JOURNAL).exists() or (folder / RESULTS).exists():
        cure = "Name a new folder with --out. To carry that run on, add --resume."
        raise InputError("already holds a run, which is never overwritten", file=folder, cure=cure)
    if not is_vacant(folder):
        raise InputError("is not an empty folder", file=folder, cure="Name a new one with --out.")
    refuse_within_evidence(folder)


def earlier_sitting(folder: Path, fingerprint: dict[str, str]) -> Contents:
    """The journal to carry on, once it is shown to belong to these inputs. It may be empty."""
    if not (folder / JOURNAL).is_file():
        cure = "Give the same --out as before, or leave out --resume."
        raise InputError("holds no run to resume", file=folder, cure=cure)
    if (folder / REPORT).exists():
        from trackproof.issuing import is_signed

        if is_signed(folder):
            cure = f"{_START_AFRESH} To run a plan in parts, give --no-report until the last."
            raise InputError("is signed, and so cannot change", file=folder, cure=cure)
    journal = read_journal(folder / JOURNAL)
    if (folder / RESULTS).exists():
        _refuse_if_cut(folder, journal)
    if not journal.events:
        return journal
    before = journal.events[0].data["fingerprint"]
    if changed := [
        name for name in before | fingerprint if before.get(name) != fingerprint.get(name)
    ]:
        raise InputError(
            f"cannot be resumed, because this has changed since it began: {', '.join(changed[:5])}",
            file=folder,
            cure="Put that back as it was (the folder's inputs/ has copies), or start a new run.",
        )
    refuse_if_damaged(folder, journal, "resumed")
    return journal


def refuse_if_damaged(folder: Path, journal: Contents, action: str) -> None:
    files = {entry["path"]: entry["sha256"] for entry in journal.of_kind("file")}
    if damaged := changed_files(folder, files) + transcript_faults(folder, journal):
        raise InputError(f"cannot be {action}: {damaged[0]}", file=folder, cure=_START_AFRESH)


def take_changed_findings(folder: RunFolder, earlier: Contents, dossier: dict[str, Answer]) -> None:
    """Where the dossier now says something else, keep both. `trackproof finding` is not undone."""
    said: dict[str, str] = {}
    for sitting in earlier.of_kind("sitting"):
        said |= sitting.get("dossier", {})
    record = replay(earlier)
    for requirement in record.requirements:
        for test in (each.test for each in requirement.tests):
            answer = dossier.get(key := finding.key_of(test))
            if not (answer and (before := finding.recorded(requirement, test))):
                continue
            if said.get(key) == finding.digest(answer):
                continue
            if not finding.lacks_document(answer, requirement.methods):
                found = finding.observed(answer), finding.kept(answer, folder)
                finding.change(
                    folder, record, requirement, before, found, "the dossier was changed"
                )


def _refuse_if_cut(folder: Path, journal: Contents) -> None:
    """Resuming deletes results.json, which may be all that is left of a bad reading."""
    kept = _adverse(replay(journal)) if journal.events else []
    if any(reading not in kept for reading in _adverse(read_record(folder))):
        problem = f"has lost a reading that {RESULTS} shows did not pass"
    elif not journal.events:
        problem = f"is empty, though {RESULTS} shows that the run was made"
    else:
        return
    raise InputError(problem, file=folder / JOURNAL, cure="Restore it, or start a new run.")


def finished_tests(record: Record) -> set[str]:
    """Whatever their verdict: a failed test is finished, and is not run again."""
    finished = set()
    for requirement in record.requirements:
        ended = ("finished", "not-applicable")
        finished |= {test.test for test in requirement.tests if test.outcome in ended}
        # A plan may catch the bench's fault and go on, but the reading has still to be taken.
        finished -= {e.test for e in requirement.measurements if e.problem and not e.missing}
        # A finding that lacked its document may have it now.
        lacking = (each.test for each in requirement.measurements if each.missing)
        finished -= {t for t in lacking if finding.key_of(t).partition("/")[0] == requirement.id}
    return finished


def _adverse(record: Record) -> list[Measurement]:
    readings = (each for requirement in record.requirements for each in requirement.every_reading)
    return [reading for reading in readings if reading.verdict not in (None, "pass")]
