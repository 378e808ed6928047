"""The approver's work. These are for the worker, so each loads what it needs."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.errors import InputError, TrackproofError
from trackproof.evidence.signing.settings import Settings
from trackproof.web.signers import Signer
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.approval.filing import Office


@dataclass(frozen=True)
class Issue:
    run: str
    conditions: list[str]
    trials: dict[str, str]
    """By its number, why each failed field trial no longer applies."""
    replaces: str | None
    reason: str


def office(workspace: Workspace) -> "Office":
    from trackproof.approval.filing import Office

    return Office(workspace, (), None)


def approve(
    folders: list[Path], workspace: Workspace, signer: Signer | None
) -> tuple[list[str], list[str]]:
    """Countersign each, unless there is no signer, and archive it. Says what was done, and not."""
    from trackproof import issuing
    from trackproof.evidence.archive import adding

    settings, done, failed, last_words = Settings(workspace), list[str](), [], []
    archive, identity = (
        settings.required_archive(None),
        signer.unlock(workspace) if signer else None,
    )
    for folder in folders:
        stage = "countersigned"
        try:
            if identity:
                issuing.sign(folder, workspace, identity, warn=done.append)
            stage = "archived"
            added = adding.add(folder, archive, settings.trust())
        except (TrackproofError, OSError) as error:
            failed.append(f"{folder} is NOT {stage}: {error}")
        else:
            by = f"countersigned by {identity.name}, and " if identity else ""
            done.append(f"{folder} is {by}archived.")
            last_words = [*added.warnings, f"Head of the register: {added.head}"]
    return done + last_words, failed


def standing(number: str, workspace: Workspace) -> tuple[str, str, list[str]]:
    """The certificate's state, why, and what else its reader should know."""
    from trackproof import certifying

    _, status, warnings = certifying.standing(office(workspace), number)
    return status.state, status.why, [*status.notes, *warnings]


def issue(wanted: Issue, out: Path, workspace: Workspace, signer: Signer) -> None:
    from trackproof import certifying

    at, who = office(workspace), signer.identity
    with signer.unlocking():
        if wanted.replaces:
            old, conditions = wanted.replaces, wanted.conditions or None
            certifying.supersede(
                at, old, wanted.run, wanted.reason, out, who, conditions, wanted.trials
            )
        else:
            certifying.issue(at, wanted.run, out, who, wanted.conditions, wanted.trials)


def withdraw(number: str, reason: str, out: Path, workspace: Workspace, signer: Signer) -> None:
    from trackproof import certifying

    with signer.unlocking():
        filed = certifying.withdraw(office(workspace), number, reason, out, signer.identity)
    if filed.unfinished:
        raise InputError(f"it is NOT YET WITHDRAWN: {filed.unfinished}")


def batch(
    number: str, runs: list[str], tolerance: float, out: Path, workspace: Workspace, signer: Signer
) -> list[str]:
    """What was flagged."""
    from trackproof.approval.batch import summarise
    from trackproof.issuing import file_document

    summary = summarise(at := office(workspace), number, runs, tolerance)
    with signer.unlocking():
        file_document(at, summary, out, signer.identity, {})
    flags = [f"{unit.serial}: {flag}" for unit in summary.units for flag in unit.flags]
    return [f"Flagged: {each}" for each in summary.flags + flags]
