"""What joins an unsigned run after its end. These are for the worker: they load a lot."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.inputs.photographs import Photo, read_photo
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.plugin.late.corrections import Correctable
    from trackproof.plugin.late.findings import Asked


def draft(folder: Path, workspace: Workspace) -> None:
    from trackproof import issuing

    issuing.draft(folder, workspace)


def typed_readings(folder: Path) -> list["Correctable"]:
    from trackproof.plugin.late.corrections import correctable_readings

    return correctable_readings(folder)


def correct(folder: Path, number: int, value: str | None, person: str, reason: str) -> bool:
    """Whether its test must now be repeated."""
    from trackproof.plugin.late.corrections import correct_reading

    return correct_reading(folder, number, value, person, reason).corrections[-1].repeat


def findings(folder: Path) -> list["Asked"]:
    from trackproof.plugin.late.findings import every_finding

    return every_finding(folder)


def add_finding(
    folder: Path,
    key: str,
    complies: bool,
    inspector: str,
    *,
    date: datetime.date | None,
    remark: str,
    evidence: Sequence[Path],
    outside_laboratory: str,
    reason: str,
) -> None:
    from trackproof.plugin.late import findings

    findings.add_finding(
        folder,
        key,
        complies,
        inspector,
        date=date,
        remark=remark,
        evidence=evidence,
        outside_laboratory=outside_laboratory,
        reason=reason,
    )


def checked_photograph(file: Path, caption: str) -> Photo:
    from trackproof.plugin.late.open_run import words

    return read_photo(file, words(caption, "the caption", needed=False))


def add_photographs(folder: Path, files: list[Path], caption: str) -> None:
    from trackproof.plugin.late import photographs

    photographs.add_photographs(folder, [read_photo(each, caption) for each in files])
