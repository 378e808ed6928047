"""Checks an equipment file's findings against a catalogue, before anything is run."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.photographs import Photo, read_photo
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.reader import origin_of, peek, place_of, relative_path
from trackproof.subjects.catalogue import Catalogue
from trackproof.subjects.equipment import Equipment, Finding
from trackproof.workspace import Workspace, builtin_kit

MAX_EVIDENCE_BYTES = 500 * 2**20
_LARGEST_SAMPLE = 100_000


@dataclass(frozen=True)
class Answer:
    finding: Finding
    files: list[Path]
    made_on: str | None = None
    """The other item that the finding is about, where `like` brought it from that one's file."""


def evidence_problem(file: Path) -> str | None:
    if not file.is_file():
        return "does not exist"
    if not (size := file.stat().st_size):
        return "is empty"
    return f"is over {MAX_EVIDENCE_BYTES >> 20} MB" if size > MAX_EVIDENCE_BYTES else None


def read_dossier(
    equipment: Equipment, path: Path, catalogue: Catalogue, workspace: Workspace
) -> dict[str, Answer]:
    """The findings on this catalogue's standard. One item's dossier may also answer others."""
    files = (file for each in workspace.folders("fixtures/standards") for file in each.iterdir())
    own = {_standard_of(entry.id) for entry in catalogue.requirements}
    others = {file.stem.casefold() for file in files} - own
    keys = {key.casefold(): key for entry in catalogue.requirements for key in entry.questions}
    answers: dict[str, Answer] = {}
    items = {path: _item_in(path)}
    for typed, finding in equipment.dossier.items():
        if _standard_of(typed) in others:
            continue
        key = keys.get(typed.casefold())
        if key is None:
            likely = likeliest(typed, keys.values())
            cure = f"Did you mean '{likely}'?" if likely else "`trackproof plans` lists them."
            raise _mistake(f"'{typed}' is not an inspection or document", cure, path, typed)
        if key in answers:
            raise _mistake(f"'{key}' is answered twice", "Keep one.", path, typed)
        if finding.date > datetime.date.today() + datetime.timedelta(days=1):
            cure = "Give the day on which the finding was made."
            raise _mistake(f"{finding.date} is in the future", cure, path, typed, "date")
        evidence = [_evidence(name, path, typed) for name in finding.evidence]
        origin = origin_of(path, "dossier", typed, "finding")
        if origin not in items:
            items[origin] = _item_in(origin)
        other = None if items[origin] == items[path] else " ".join(filter(None, items[origin]))
        answers[key] = Answer(finding, evidence, other)
    return answers


def refuse_samples(dossier: dict[str, Answer], path: Path) -> None:
    """An equipment file copied from a sample must not carry its made-up findings to a real run."""
    for key, answer in dossier.items():
        if any(map(is_sample, answer.files)):
            cure = "Delete the sample's findings, or start from fixtures/equipment/blank.yaml."
            raise _mistake(f"{key} rests on a fictional sample document", cure, path, key)


def is_sample(file: Path) -> bool:
    samples = (builtin_kit() / "fixtures" / "equipment" / "evidence").iterdir()
    return file.stat().st_size < _LARGEST_SAMPLE and _words(file) in map(_words, samples)


def read_photographs(equipment: Equipment, path: Path) -> list[Photo]:
    """A caption says so where the file that lists them describes another unit."""
    if not equipment.photographs:
        return []
    origin = origin_of(path, "photographs")
    serial = peek(origin, "serial")
    other = f" (another unit: serial {serial})" if serial not in (None, equipment.serial) else ""
    photos = []
    for index, each in enumerate(equipment.photographs):
        name, caption = (each, "") if isinstance(each, str) else (each.file, each.caption)
        try:
            photo = read_photo(relative_path(origin, name), caption)
        except InputError as error:
            problem, place = f"{name}: {error.problem}", place_of(path, "photographs", index)
            raise InputError(problem, file=origin, place=place, cure=error.cure) from error
        photos.append(Photo(photo.path, photo.caption + other))
    return photos


def _words(file: Path) -> tuple[bytes, ...]:
    return tuple(file.read_bytes().split())


def _item_in(path: Path) -> tuple[str | None, ...]:
    return peek(path, "supplier"), peek(path, "model"), peek(path, "serial")


def _standard_of(key: str) -> str:
    return key.partition("-")[0].casefold()


def _evidence(name: str, path: Path, key: str) -> Path:
    file = relative_path(origin_of(path, "dossier", key, "evidence"), name)
    if problem := evidence_problem(file):
        cure = "Give the document's path from the folder that this file is in."
        raise _mistake(f"the evidence file {file} {problem}", cure, path, key, "evidence")
    return file


def _mistake(problem: str, cure: str, path: Path, *keys: str) -> InputError:
    where = ("dossier", *keys)
    return InputError(
        problem, file=origin_of(path, *where), place=place_of(path, *where), cure=cure
    )
