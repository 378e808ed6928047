"""Finds the kit: a laboratory's own plans, drivers, templates and fixtures, then the built-in."""

import difflib
import os
from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError

KIT_FOLDERS = ("test_plans", "instruments", "reports", "fixtures")
LABORATORY_FILE = "laboratory.yaml"
PLAN_FILE = "plan.yaml"
_SUFFIXES = ("", ".yaml", ".yml", ".csv", ".xlsx")


def builtin_kit() -> Path:
    """The kit inside an installed wheel, or the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "kit" if (package / "kit").is_dir() else package.parents[1]


@dataclass(frozen=True)
class Workspace:
    """Where kit files are looked for. With no `root`, only the built-in ones are seen."""

    root: Path | None = None

    @classmethod
    def find(cls, start: Path | None = None) -> "Workspace":
        """The nearest folder, from `start` or the current one upwards, that holds a kit."""
        folder = (start or Path.cwd()).resolve()
        for candidate in (folder, *folder.parents):
            if (candidate / LABORATORY_FILE).is_file() or (candidate / "test_plans").is_dir():
                return cls(candidate)
        return cls()

    def folders(self, name: str) -> list[Path]:
        """Each copy of a kit folder such as `reports` or `fixtures/benches`, the winner first."""
        roots = dict.fromkeys(root for root in (self.root, builtin_kit()) if root)
        return [root / name for root in roots if (root / name).is_dir()]

    def fixture(self, kind: str, name: str | os.PathLike[str]) -> Path:
        """A path as given, or else the file of that name in `fixtures/<kind>`."""
        given = Path(name)
        if given.is_file():
            return given
        folders = self.folders(f"fixtures/{kind}")
        known: dict[str, Path] = {}
        for folder in folders:
            for suffix in _SUFFIXES:
                if (path := folder / f"{given}{suffix}").is_file():
                    return path
            for path in sorted(folder.rglob("*.*")):
                known.setdefault(path.relative_to(folder).with_suffix("").as_posix(), path)
        # `weak-shunt` is enough for `faulty/weak-shunt` while no other file has that name.
        nested = [path for path in known.values() if str(given) in (path.stem, path.name)]
        if len(nested) == 1:
            return nested[0]
        likely = difflib.get_close_matches(str(given), known, n=1)
        top = ", ".join(key for key in known if "/" not in key)
        raise InputError(
            f"there is no file '{given}', here or in fixtures/{kind}",
            cure=f"Did you mean '{likely[0]}'?" if likely else f"Give a path, or one of: {top}.",
        )
