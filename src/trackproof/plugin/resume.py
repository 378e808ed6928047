"""Decides whether a folder may take a run, and what an earlier sitting there has finished."""

from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL, Contents, read_journal
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, Measurement, Record, read_record
from trackproof.evidence.replay import replay
from trackproof.evidence.run_folder import changed_files

_START_AFRESH = "Start a new run in another folder."


def require_empty(folder: Path, resumable: bool = True) -> None:
    if (folder / JOURNAL).exists() or (folder / RESULTS).exists():
        cure = "Name a new folder with --out." + " To carry that run on, add --resume." * resumable
        raise InputError("already holds a run, which is never overwritten", file=folder, cure=cure)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("is not an empty folder", file=folder, cure="Name a new one with --out.")


def earlier_sitting(folder: Path, fingerprint: dict[str, str]) -> Contents:
    """The journal to carry on, once it is shown to belong to these inputs. It may be empty."""
    if not (folder / JOURNAL).is_file():
        cure = "Give the same --out as before, or leave out --resume."
        raise InputError("holds no run to resume", file=folder, cure=cure)
    journal = read_journal(folder / JOURNAL)
    if not journal.events:
        return journal
    if (folder / REPORT).exists():
        from trackproof.issuing import is_signed

        if is_signed(folder):
            raise InputError("is signed, and so cannot change", file=folder, cure=_START_AFRESH)
    before = journal.events[0].data["fingerprint"]
    if changed := [
        name for name in before | fingerprint if before.get(name) != fingerprint.get(name)
    ]:
        raise InputError(
            f"cannot be resumed, because this has changed since it began: {', '.join(changed[:5])}",
            file=folder,
            cure="Put that back as it was (the folder's inputs/ has copies), or start a new run.",
        )
    files = {entry["path"]: entry["sha256"] for entry in journal.of_kind("file")}
    if damaged := changed_files(folder, files):
        raise InputError(f"cannot be resumed: {damaged[0]}", file=folder, cure=_START_AFRESH)
    if (folder / RESULTS).exists():
        kept = _adverse(replay(journal))
        if any(reading not in kept for reading in _adverse(read_record(folder))):
            problem = f"has lost a reading that {RESULTS} shows did not pass"
            raise InputError(problem, file=folder / JOURNAL, cure=_START_AFRESH)
    return journal


def finished_tests(record: Record) -> set[str]:
    """Whatever their verdict: a failed test is finished, and is not run again."""
    return {
        test.test
        for requirement in record.requirements
        for test in requirement.tests
        if test.outcome in ("finished", "not-applicable")
    }


def _adverse(record: Record) -> list[Measurement]:
    readings = (each for requirement in record.requirements for each in requirement.every_reading)
    return [reading for reading in readings if reading.verdict not in (None, "pass")]
