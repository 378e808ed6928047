"""Says quickly whether an archive has lost a pack or a line. No pack is opened."""

import os
from contextlib import suppress
from pathlib import Path

from trackproof.errors import VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.register import (
    REGISTER,
    Register,
    digest,
    packs_in,
    parse_entry,
    read_pending,
    read_sound_register,
)
from trackproof.evidence.archive.seals import read_seals
from trackproof.evidence.verification.findings import Problem
from trackproof.safe_text import printable

UNLISTED = "is not in the register: it was put here by hand, or the register was cut short"


class RegisterCopy:
    """A workspace's own copy of a register, which shows up an archive put back from a backup."""

    def __init__(self, workspace: Path | None, archive: Path) -> None:
        self._path = None
        if workspace:
            place, root = archive.resolve(), workspace.resolve()
            name = place.relative_to(root) if place.is_relative_to(root) else place
            self._path = root / "register-copies" / f"{digest(os.fsencode(name))[:12]}.jsonl"
        self._content = self._path.read_bytes() if self._path and self._path.is_file() else b""

    def lost_from(self, register: Register) -> list[Problem]:
        if register.content.startswith(self._content):
            return []
        held = {each.pack for each in register.entries}
        seen = filter(None, map(parse_entry, self._content.splitlines()))
        if not (lost := [each.pack for each in seen if each.pack not in held]):
            return []
        more = f" and {len(lost) - 1} more" if len(lost) > 1 else ""
        what = (
            f"no longer lists {lost[0]}{more}, as it did when this workspace last saw it. "
            f"That register is kept as {self._path}; delete it only if the loss was meant"
        )
        return [Problem(REGISTER, what)]

    def refuse_if_gone(self, archive: Path) -> None:
        if self._content and not (archive / REGISTER).is_file():
            raise VerificationError(
                f"{archive} has no {REGISTER}, though this workspace has used an archive there\n"
                "  If it is on a shared disk, connect that. If it was lost, restore it. "
                f"To start a new archive there, first delete {self._path}."
            )

    def keep(self, register: Register) -> None:
        changed = register.content != self._content
        if self._path and changed and not register.faults and not self.lost_from(register):
            with suppress(OSError):  # a workspace that is read-only just goes without
                self._path.parent.mkdir(exist_ok=True)
                disk.write_atomically(self._path, register.content)


def gaps(archive: Path, register: Register, copy: RegisterCopy) -> list[Problem]:
    present, listed = packs_in(archive), {each.pack for each in register.entries}
    pending = read_pending(archive)
    found = [Problem(each, "is in the register, but is gone") for each in sorted(listed - present)]
    for pack in sorted(present - listed):
        unfinished = pending and pending.pack == pack
        found.append(Problem(pack, "is still being added" if unfinished else UNLISTED))
    for newest in read_seals(archive)[-1:]:
        if (statement := newest.statement()) and not statement.fits(register):
            found.append(Problem(REGISTER, f"was cut short or rewritten after {newest.name}"))
    return found + copy.lost_from(register)


def read_whole_register(archive: Path, workspace: Path | None) -> Register:
    """For a question whose answer one missing pack could change."""
    copy = RegisterCopy(workspace, archive)
    copy.refuse_if_gone(archive)
    register = read_sound_register(archive)
    if found := gaps(archive, register, copy):
        raise VerificationError(
            f"the archive {archive} is not whole, so a withdrawal or an amendment could be missed:"
            f"{listed(found)}\n  Restore what is gone from a backup, and give any pack that is "
            "not in the register to `trackproof archive add`."
        )
    copy.keep(register)
    return register


def listed(problems: list[Problem], most: int = 10) -> str:
    more = [f"and {len(problems) - most} more"] if len(problems) > most else []
    return "".join(f"\n  {printable(str(each))}" for each in (*problems[:most], *more))
