"""The plans and input files that the page offers, and which of them are only samples."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import peek
from trackproof.subjects.plan import plan_folders
from trackproof.workspace import PLAN_FILE, Workspace, builtin_kit

FIXTURES = {
    "equipment": "equipment",
    "bench": "benches",
    "enquiry": "enquiries",
    "design": "designs",
    "braking": "designs",
    "tender": "tenders",
}
"""The folder under `fixtures` for each kind of input."""
OF_A_RUN = ("equipment", "bench", "enquiry", "design", "braking")
_SUFFIXES = {".yaml", ".yml", ".csv", ".xlsx"}


class Choice(NamedTuple):
    value: str
    label: str
    sample: bool = False
    subject: str = ""


def choices(workspace: Workspace, kind: str) -> list[Choice]:
    """The laboratory's own files first, and of those the latest."""
    found = []
    for name, path in input_files(workspace, kind).items():
        sample, label = is_sample(path, kind, name), name.removeprefix("./")
        if path.suffix.lower() in (".yaml", ".yml"):
            keys = {"equipment": ("supplier", "model"), "bench": ("name",)}.get(kind, ("title",))
            about = " ".join(filter(None, (glance(path, key) for key in keys)))
            label = label.rpartition(".")[0] + (f": {about}" if about else "")
        subject = glance(path, "kind") if kind == "equipment" else ""
        age = 0 if sample else -path.stat().st_mtime
        found.append((sample, age, "/" in name, Choice(name, label, sample, subject)))
    return [each[-1] for each in sorted(found)]


def plans(workspace: Workspace) -> list[Choice]:
    return [
        Choice(name, glance(file, "title") or name, subject=glance(file, "subject"))
        for name, folder in plan_folders(workspace).items()
        for file in [folder / PLAN_FILE]
    ]


def input_files(workspace: Workspace, kind: str) -> dict[str, Path]:
    """The files that the page offers for an input, by their name under `fixtures`."""
    found: dict[str, Path] = {}
    for folder in workspace.folders(f"fixtures/{FIXTURES[kind]}"):
        for path in sorted([*folder.glob("*.*"), *folder.glob("faulty/*.*")]):
            tabular = path.suffix.lower() in (".csv", ".xlsx")
            wanted = path.suffix.lower() in _SUFFIXES and tabular == (FIXTURES[kind] == "designs")
            if wanted and not path.name.startswith((".", "~")):
                found.setdefault(path.relative_to(folder).as_posix(), path)
    if workspace.root and kind == "equipment":
        found |= {f"./{path.name}": path for path in _loose_equipment(workspace.root)}
    return found


def is_sample(path: Path, kind: str, name: str) -> bool:
    original = builtin_kit() / "fixtures" / FIXTURES[kind] / name
    return original.is_file() and original.read_bytes() == path.read_bytes()


def glance(path: Path, key: str) -> str:
    """A top-level value, for a list. A file with a mistake must still be listed."""
    with suppress(InputError):
        return peek(path, key) or ""
    return ""


def _loose_equipment(root: Path) -> list[Path]:
    """Equipment files at the top of the workspace, where the terminal's users keep them."""
    return [path for path in sorted(root.glob("*.yaml")) if glance(path, "supplier")]
