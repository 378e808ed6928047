"""A plan's plan.yaml, and the catalogue that it answers."""

from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.model import InputFile
from trackproof.inputs.yaml.reader import files_of, place_of, read_yaml
from trackproof.subjects.catalogue import Catalogue, Entry
from trackproof.subjects.subject import Subject, every_subject
from trackproof.workspace import PLAN_FILE, Workspace


class PlanFile(InputFile):
    title: str
    standard: str
    """A file in fixtures/standards."""
    subject: str
    """What it tests: `track-circuit`, `interlocking` or `design`."""
    enquiry: str | None = None
    """The file in fixtures/enquiries that holds when none is given."""
    requirements: list[str] | None = None
    """The IDs that the plan answers. Left out, it answers the whole standard."""


@dataclass(frozen=True)
class Plan:
    folder: Path
    file: PlanFile
    catalogue: Catalogue
    catalogue_files: list[Path]
    subject: Subject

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
    path = workspace.fixture("standards", name)
    catalogue, files = read_yaml(path, Catalogue), files_of(path)
    for other in catalogue.borrows:
        lender_path = workspace.fixture("standards", other)
        lender = read_yaml(lender_path, Catalogue)
        # The lender's own report lists its readings of unclear clauses.
        unread = {"reading": None}
        lent = {name: each.model_copy(update=unread) for name, each in lender.figures.items()}
        borrowed = {
            "limits": lender.limits | catalogue.limits,
            "figures": lent | catalogue.figures,
        }
        catalogue, files = catalogue.model_copy(update=borrowed), files + files_of(lender_path)
    for entry in catalogue.requirements:
        if unknown := set(entry.limits) - set(catalogue.limits):
            problem = f"'{min(unknown)}' is not a limit"
            raise InputError(problem, file=path, place=entry.id, cure="Define it under `limits`.")
    return catalogue, files


def read_plan(folder: Path, workspace: Workspace) -> Plan:
    path = folder / PLAN_FILE
    file = read_yaml(path, PlanFile)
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
    return Plan(folder, file, catalogue, catalogue_files, subject)
