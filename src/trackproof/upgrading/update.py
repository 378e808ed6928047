"""Brings a workspace's copies of the kit up to date, as far as its owner's changes allow.

Old and new files of one plan do not work together. So a part that holds a change stays whole, and
so does all that it builds on, and all that builds on it.
"""

import shutil
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from trackproof import __version__
from trackproof.errors import InputError
from trackproof.evidence.disk import replacing, write_atomically
from trackproof.upgrading import parts
from trackproof.upgrading.copies import Copies, Copy
from trackproof.upgrading.fingerprints import KIT_RECORD, Fingerprint, KitRecord, kit_files
from trackproof.upgrading.parts import part_of
from trackproof.workspace import Workspace, builtin_kit


@dataclass
class Update:
    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    changed: list[Copy] = field(default_factory=list)
    """The kit's files that the laboratory has changed. They are never touched."""
    held: dict[str, str] = field(default_factory=dict)
    """Each part that was left out of date, and why."""


def update_kit(root: Path, *, replace: bool) -> Update:
    """Add what is missing. With `replace`, also renew the unchanged copies of an earlier kit."""
    copies, kit = Copies(Workspace(root)), kit_files(builtin_kit())
    found = {name: copy for name, path in kit_files(root).items() if (copy := copies.of(path))}
    _refuse_later_release(copies.record, root)
    behind = {part_of(name) for name, copy in found.items() if copy.behind}
    start = {} if replace else dict.fromkeys(sorted(behind), "it is from an earlier release")
    update = Update(held=_held_parts(root, found, behind, start))
    update.changed = [
        copy for name, copy in found.items() if copy.changed and (copy.origin or name in kit)
    ]
    for name in sorted(kit.keys() | found.keys()):
        copy = found.get(name)
        if part_of(name) in update.held or (copy and (copy.changed or not copy.behind)):
            continue
        if name in kit:
            (update.replaced if copy else update.added).append(name)
        elif name.startswith(("test_plans/", "instruments/_")):
            # Any other file may be named by something that this cannot see.
            update.removed.append(name)
    _carry_out(update, root, found)
    return update


def _held_parts(
    root: Path, found: dict[str, Copy], behind: set[str], held: dict[str, str]
) -> dict[str, str]:
    kit = builtin_kit()
    own = [
        *(name for name, copy in found.items() if copy.changed),
        *parts.files_beside_the_kit(root),
    ]
    edits = {part_of(name): name for name in own if name in found and found[name].origin}
    for name in own:
        if part_of(name) in behind:
            held.setdefault(part_of(name), f"your changes are in {Path(name).name}")
    if not behind:
        return held

    uses, will_use, figures = (defaultdict[str, set[str]](set) for _ in range(3))
    for name in {*found, *own}:
        uses[part_of(name)] |= parts.builds_on(root, name)
        figures[part_of(name)] |= parts.figures_used(root, name)
    for name in kit_files(kit):
        will_use[part_of(name)] |= parts.builds_on(kit, name)
    absent = will_use.keys() - map(part_of, found)

    before = None
    while before != len(held):
        before = len(held)
        for part in sorted({*held, *map(part_of, own)} - absent):
            old_way = part in held or uses[part] & held.keys()
            for other in sorted(behind & (uses[part] | (figures[part] if old_way else set()))):
                held.setdefault(other, f"{part} needs it as it is")
        for part in sorted(behind | absent):
            # Renewing a plan would otherwise drop the laboratory's change to a step that it uses.
            for other in sorted(held.keys() & (will_use[part] | (uses[part] & edits.keys()))):
                held.setdefault(part, f"it builds on {edits.get(other, other)}")
    return held


def _carry_out(update: Update, root: Path, found: dict[str, Copy]) -> None:
    """In an order that a second try can finish, should this one be cut short."""
    files = {name: copy.origin for name, copy in found.items() if copy.origin}
    for name in (*update.added, *update.replaced):
        content, target = (builtin_kit() / name).read_bytes(), root / name
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as partial:
            partial.write_bytes(content)
        files[name] = Fingerprint.of(content, __version__)
    for name in update.removed:
        (root / name).unlink()
        del files[name]
    for folder in {(root / name).parent for name in update.removed}:
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        with suppress(OSError):  # it still holds something
            folder.rmdir()
    write_atomically(root / KIT_RECORD, KitRecord(files=dict(sorted(files.items()))).as_bytes())


def _refuse_later_release(record: KitRecord, root: Path) -> None:
    def order(release: str) -> list[int]:
        return [int(each) for each in release.split(".") if each.isdecimal()]

    latest = max((each.release for each in record.files.values()), key=order, default="")
    if order(latest) > order(__version__):
        problem = f"was made by trackproof {latest}, and this is {__version__}"
        raise InputError(problem, file=root, cure="Upgrade trackproof on this computer.")
