"""Exports packs as one zip."""

from collections.abc import Sequence
from pathlib import Path

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.register import read_sound_register
from trackproof.evidence.archive.seals import read_seals
from trackproof.evidence.archive.zips import write_zip
from trackproof.evidence.verification.bags import check_bag
from trackproof.safe_text import printable


def export(archive: Path, packs: Sequence[str], out: Path) -> str:
    """Write the zip, whole or not at all. Gives the head of the register that it carries."""
    if out.exists():
        raise InputError("is already there", file=out, cure="Give --out a new name, ending .zip.")
    seals, register = read_seals(archive), read_sound_register(archive)
    entries = {each.pack: each for each in register.entries}
    names = (name for each in seals for name in (each.name, each.signature_name))
    files = {name: archive / name for name in names}
    for pack in packs:
        _, checked = check_bag(archive / pack, entries[pack].pack_sha256)
        if checked.problems:
            raise VerificationError(
                f"nothing was exported, as {pack} is damaged: {printable(str(checked.problems[0]))}"
            )
        files |= {f"{pack}/{name}": archive / pack / name for name in checked.matched}
    out.parent.mkdir(parents=True, exist_ok=True)
    with disk.replacing(out) as partial:
        write_zip(partial, register.content, packs, files)
    return register.head
