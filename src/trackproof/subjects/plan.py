"""A plan's plan.yaml, and the catalogue that it answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.model import InputFile
from trackproof.inputs.yaml.reader import files_of, place_of, read_yaml
from trackproof.subjects.catalogue import Catalogue, Entry
from trackproof.subjects.subject import Subject, every_subject
from trackproof.upgrading.copies import Copies
from trackproof.workspace import PLAN_FILE, Workspace, builtin_kit


class PlanFile(InputFile):
    title: str
    standard: str
    """A file in fixtures/standards."""
    subject: str
    """What it tests: `track-circuit`, `interlocking` or `design`."""
    enquiry: str | None = None
    """The file in fixtures/enquiries that holds when none is given."""
    rehearse: bool = False
    """Its tests touch only the bench, so a preview or a sheet may try them on a virtual one."""
    requirements: list[str] | None = None
    """The IDs that the plan answers. Left out, it answers the whole standard."""


@dataclass(frozen=True)
class Plan:
    folder: Path
    file: PlanFile
    catalogue: Catalogue
    catalogue_files: list[Path]
    subject: Subject
    notes: list[str] = field(default_factory=list)
    """What the report must say of where its figures came from."""

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def entries(self) -> list[Entry]:
        wanted = self.file.requirements
        return [each for each in self.catalogue.requirements if not wanted or each.id in wanted]


def plan_folders(workspace: Workspace) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for folder in workspace.folders("test_plans"):
        for path in folder.glob(f"*/{PLAN_FILE}"):
            found.setdefault(path.parent.name, path.parent)
    return dict(sorted(found.items()))


def find_plan(name: str, workspace: Workspace) -> Path:
    known = plan_folders(workspace)
    if name.lower() in known:
        return known[name.lower()]
    if (Path(name) / PLAN_FILE).is_file():
        return Path(name).resolve()
    likely = likeliest(name, known)
    cure = f"Did you mean '{likely}'? " if likely else ""
    raise InputError(f"there is no plan '{name}'", cure=f"{cure}The plans: {', '.join(known)}.")


def read_catalogue(name: str, workspace: Workspace) -> tuple[Catalogue, list[Path]]:
    """The catalogue, and the files that it came from."""
    return _with_borrowed(name, lambda each: _read(workspace.fixture("standards", each)))


def _read(path: Path) -> tuple[Catalogue, list[Path]]:
    return read_yaml(path, Catalogue), files_of(path)


def _read_for_todays_plan(
    name: str, workspace: Workspace, notes: list[str]
) -> tuple[Catalogue, list[Path]]:
    """An earlier release's catalogue gives way to today's, but for a laboratory's changed copy."""
    path = workspace.fixture("standards", name)
    copy = Copies(workspace).of(path)
    if not (copy and copy.outdated and (builtin_kit() / copy.name).is_file()):
        return _read(path)
    today, todays_files = _read(builtin_kit() / copy.name)
    if not copy.changed:
        return today, todays_files
    theirs, files = _read(path)
    known = {entry.id for entry in theirs.requirements}
    entries = [entry for entry in today.requirements if entry.id not in known]
    lacking = [
        *(each for each in today.limits if each not in theirs.limits),
        *(each for each in today.figures if each not in theirs.figures),
        *(entry.id for entry in entries),
    ]
    if not lacking:
        return theirs, files
    notes.append(
        f"The workspace's changed {copy.name} lacks these, so the built-in catalogue's were "
        f"used: {', '.join(lacking)}."
    )
    filled = {
        "limits": today.limits | theirs.limits,
        "figures": today.figures | theirs.figures,
        "requirements": theirs.requirements + entries,
    }
    return theirs.model_copy(update=filled), files + todays_files


def _is_todays(folder: Path, workspace: Workspace) -> bool:
    """The plan is built in, or is a copy of today's. A laboratory's own plan is neither."""
    if folder.resolve().is_relative_to(builtin_kit() / "test_plans"):
        return True
    copies = Copies(workspace).within(folder)
    return any(each.origin for each in copies) and not any(each.behind for each in copies)


def _with_borrowed(
    name: str, read: Callable[[str], tuple[Catalogue, list[Path]]]
) -> tuple[Catalogue, list[Path]]:
    catalogue, files = read(name)
    path = files[0]
    for other in catalogue.borrows:
        lender, lenders_files = read(other)
        # The lender's own report lists its readings of unclear clauses.
        unread = {"reading": None}
        lent = {name: each.model_copy(update=unread) for name, each in lender.figures.items()}
        borrowed = {
            "limits": lender.limits | catalogue.limits,
            "figures": lent | catalogue.figures,
        }
        catalogue, files = catalogue.model_copy(update=borrowed), files + lenders_files
    for entry in catalogue.requirements:
        if unknown := set(entry.limits) - set(catalogue.limits):
            problem = f"'{min(unknown)}' is not a limit"
            raise InputError(problem, file=path, place=entry.id, cure="Define it under `limits`.")
    return catalogue, files


def read_plan(folder: Path, workspace: Workspace) -> Plan:
    path = folder / PLAN_FILE
    file = read_yaml(path, PlanFile)
    notes: list[str] = []
    if _is_todays(folder, workspace):
        catalogue, catalogue_files = _with_borrowed(
            file.standard, lambda name: _read_for_todays_plan(name, workspace, notes)
        )
    else:
        catalogue, catalogue_files = read_catalogue(file.standard, workspace)
    if unknown := set(file.requirements or ()) - {each.id for each in catalogue.requirements}:
        raise InputError(
            f"{catalogue.standard} has no requirement {min(unknown)}",
            file=path,
            place=place_of(path, "requirements"),
            cure=f"Use an ID from {catalogue_files[0]}.",
        )
    known = every_subject()
    if (subject := known.get(file.subject.lower().replace(" ", "-").replace("_", "-"))) is None:
        raise InputError(
            f"there is no subject '{file.subject}'",
            file=path,
            place=place_of(path, "subject"),
            cure=f"The subjects: {', '.join(known)}.",
        )
    return Plan(folder, file, catalogue, catalogue_files, subject, notes)
