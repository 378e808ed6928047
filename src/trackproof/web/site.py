"""The workspace that is being served, and the little that the server holds in memory."""

import os
import threading
from dataclasses import astuple
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.signing.settings import Settings
from trackproof.web.kit import input_files
from trackproof.web.live import Foreseen, LiveRun
from trackproof.web.order import Order
from trackproof.web.worker import Worker
from trackproof.workspace import Workspace, builtin_kit

RUNS = "runs"


class NotFound(InputError):
    """An address that names nothing in the workspace."""


class Site:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.workspace = Workspace(self.root)
        self.worker = Worker(self.root)
        self.live: LiveRun | None = None
        """The run in progress, or else the last one."""
        self.messages: dict[str, str] = {}
        """What each recent action has to say on the page that follows it."""
        self.writing = threading.RLock()
        """Held while a run is started or an input file is changed."""
        self.signing = threading.RLock()
        """Held while a document is changed or signed, so that two tabs take turns."""

    @property
    def has_workspace(self) -> bool:
        return Workspace.find(self.root).root == self.root

    @property
    def settings(self) -> Settings:
        return Settings(self.workspace)

    def holds(self, path: Path) -> bool:
        """Whether a path stays in the workspace, once its links are followed."""
        # Looking up a Windows network path would already contact that computer.
        if not Path(os.path.normpath(path)).is_relative_to(self.root):
            return False
        return Path(os.path.realpath(path)).is_relative_to(self.root)

    def path(self, relative: str) -> Path:
        """An existing file or folder in the workspace."""
        try:
            if self.holds(path := self.root / relative) and path.exists():
                return path.resolve()
        except (OSError, ValueError):
            pass
        raise NotFound(f"the workspace has no '{relative[:200]}'")

    def input(self, kind: str, name: str) -> Path:
        """Only what the page offers can be named, so no path leads anywhere else."""
        path = input_files(self.workspace, kind).get(name)
        if path is None or not (self.holds(path) or path.is_relative_to(builtin_kit())):
            raise NotFound(f"there is no {kind} file '{name[:200]}'", cure="Choose it again.")
        return path

    def own(self, kind: str, name: str) -> Path:
        """An input that is in the workspace, and so may be changed or copied."""
        if not self.holds(path := self.input(kind, name)):
            cure = "Copy the kit's newer files in with `trackproof init . --update`."
            raise InputError(f"the workspace has no copy of {name}", cure=cure)
        return path

    def refuse_if_in_use(self, path: Path) -> None:
        """A run whose input has changed could not be resumed."""
        if self.live and self.live.running and str(path) in astuple(self.live.order.options):
            raise InputError("is in use by the run", file=path, cure="Save it when that has ended.")

    def relative(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def is_running(self, folder: Path) -> bool:
        return bool(self.live and self.live.running and self.live.folder == folder)

    def start(self, order: Order, foreseen: Foreseen) -> None:
        with self.writing:
            if self.live and self.live.running:
                raise InputError("a run is already going", cure="Let it end, or stop it.")
            if self.live and self.live.alarm:
                raise InputError("the bench may not be safe", cure="Deal with the alarm first.")
            self.live = LiveRun(order, self.root, foreseen)
