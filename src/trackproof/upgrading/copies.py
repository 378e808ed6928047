"""Where each of a workspace's kit files came from, and whether its owner has changed it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from trackproof import __version__
from trackproof.upgrading.fingerprints import KIT_RECORD, Fingerprint, KitRecord, released
from trackproof.workspace import Workspace, builtin_kit


@dataclass(frozen=True)
class Copy:
    name: str
    origin: Fingerprint | None
    """The kit's file that it began as. None for a file of the laboratory's own."""
    changed: bool
    behind: bool
    """Today's kit has another version of its origin, or none; or it has a file of that name."""

    @property
    def outdated(self) -> bool:
        return self.behind and self.origin is not None


class Copies:
    def __init__(self, workspace: Workspace) -> None:
        self.root = None if workspace.root == builtin_kit() else workspace.root

    @cached_property
    def record(self) -> KitRecord:
        return KitRecord.read(self.root / KIT_RECORD) if self.root else KitRecord()

    def of(self, path: Path) -> Copy | None:
        """None for a file that is not in the workspace."""
        path = path.absolute()
        if not (self.root and path.is_relative_to(self.root) and path.is_file()):
            return None
        if builtin_kit().is_relative_to(self.root) and path.is_relative_to(builtin_kit()):
            return None
        name = path.relative_to(self.root).as_posix()
        builtin = builtin_kit() / name
        today = Fingerprint.of(builtin.read_bytes(), __version__) if builtin.is_file() else None
        earlier = [each.files[name] for each in (self.record, *released()) if name in each.files]
        if not (today or earlier):
            return Copy(name, None, changed=True, behind=False)
        found = Fingerprint.of(path.read_bytes())
        # The nearest, since its owner may have carried a change over to today's version by hand.
        origin = min(
            [*earlier, today] if today else earlier,
            key=lambda each: (each.sha256 != found.sha256, each.distance(found)),
        )
        changed = origin.sha256 != found.sha256
        if changed and not earlier and origin.distance(found) > len(origin.marks):
            return Copy(name, None, changed=True, behind=True)
        return Copy(name, origin, changed, behind=not today or origin.sha256 != today.sha256)

    def within(self, folder: Path) -> list[Copy]:
        paths = (path for path in sorted(folder.rglob("*")) if "__pycache__" not in path.parts)
        return [copy for path in paths if (copy := self.of(path))]
