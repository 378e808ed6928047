"""What to run: the arguments of `trackproof run`, as the page collects them."""

import datetime
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from trackproof.evidence.manifest import sha256
from trackproof.evidence.record import Record
from trackproof.plugin.setting_out.options import Options
from trackproof.web.kit import OF_A_RUN, input_files
from trackproof.web.uploads import plain_name
from trackproof.workspace import Workspace


@dataclass(frozen=True)
class Order:
    plan: str
    options: Options

    def arguments(self) -> list[str]:
        """Each value is joined to its flag, so none can be taken for another flag."""
        flags = {f"--{name.replace('_', '-')}": v for name, v in asdict(self.options).items() if v}
        return [self.plan, *(f if v is True else f"{f}={v}" for f, v in flags.items())]

    def into(self, folder: Path) -> "Order":
        return Order(self.plan, replace(self.options, out=folder, events=True))

    @property
    def subject(self) -> str:
        """What is under test, in a word or two."""
        options = self.options
        return options.serial or Path(options.equipment or options.design or "").stem

    def folder_name(self) -> str:
        name = f"{datetime.date.today()}-{self.subject[:24]}-{self.plan}"
        return plain_name(name.replace(".", "-"))


def inputs_of(record: Record, workspace: Workspace) -> dict[str, str]:
    """The name of each input that a run was made with, where the workspace still has it.

    The record holds copies and not paths, so they are known by their content or else their name.
    """
    names = {}
    for kind in set(OF_A_RUN) & record.inputs.keys():
        copy, files = record.inputs[kind], input_files(workspace, kind)
        likeness = {
            name: (
                sha256(path) == record.evidence.get(copy),
                plain_name(path.name) == Path(copy).name,
            )
            for name, path in files.items()
        }
        if files and any(likeness[best := max(likeness, key=likeness.__getitem__)]):
            names[kind] = best
    return names
