"""Tells a laboratory's own input files from the samples that came with the kit."""

from contextlib import suppress
from pathlib import Path

from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import peek
from trackproof.workspace import builtin_kit


def is_sample(path: Path, fixtures: str, name: str) -> bool:
    original = builtin_kit() / "fixtures" / fixtures / name
    return original.is_file() and original.read_bytes() == path.read_bytes()


def glance(path: Path, key: str) -> str:
    """A top-level value, for a list. A file with a mistake must still be listed."""
    with suppress(InputError):
        return peek(path, key) or ""
    return ""


def loose_equipment(root: Path) -> list[Path]:
    """Equipment files at the top of the workspace, where the terminal's users keep them."""
    return [path for path in sorted(root.glob("*.yaml")) if glance(path, "supplier")]
