"""Adds photographs to an unsigned run."""

from collections.abc import Sequence
from pathlib import Path

from trackproof.evidence.record import Record
from trackproof.inputs.photographs import Photo, read_photo, refuse_too_many
from trackproof.plugin.late.open_run import opened, words


def add_photograph(folder: Path, file: Path, caption: str = "") -> Record:
    return add_photographs(folder, [read_photo(file, caption)])


def add_photographs(folder: Path, photos: Sequence[Photo]) -> Record:
    """All of them or none. Adding the same file again only changes its caption."""
    with opened(folder) as run:
        refuse_too_many(len(run.record.photographs) + len(photos))
        for photo in photos:
            words(photo.caption, f"the caption of {photo.path.name}", needed=False)
        with run.writing() as writer:
            for photo in photos:
                writer.keep_photograph(photo.path, photo.caption)
    return run.record
