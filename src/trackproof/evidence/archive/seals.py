"""seals/, format 1: signed statements that the register had a certain head at a certain time."""

import datetime
import re
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import AwareDatetime, ValidationError

from trackproof.evidence.archive.register import SEALS, Register, digest
from trackproof.evidence.manifest import Stored

LARGEST = 4 * 2**20


class Statement(Stored):
    format: Literal[1] = 1
    kind: Literal["seal"] = "seal"
    number: int
    sealed: AwareDatetime
    lines: int
    head: str
    """Of the register, after that many lines."""
    earlier: dict[int, str] = {}
    """The SHA-256 of each earlier seal, by its number, so that this one vouches for them too."""
    distrusted: dict[str, datetime.date] = {}
    """The laboratory's list, for those who check the archive without its laboratory.yaml."""
    damage: list[str] = []
    """What was known to be wrong with the archive."""

    def fits(self, register: Register) -> bool:
        return 0 <= self.lines < len(register.heads) and register.heads[self.lines] == self.head


class SealFiles(NamedTuple):
    number: int
    content: bytes
    signature: bytes
    """A detached CMS signature of the content."""

    @property
    def name(self) -> str:
        return seal_name(self.number)

    @property
    def signature_name(self) -> str:
        return self.name.removesuffix("json") + "p7s"

    @property
    def sha256(self) -> str:
        return digest(self.content + self.signature)

    def statement(self) -> Statement | None:
        try:
            statement = Statement.model_validate_json(self.content)
        except ValidationError:
            return None
        return statement if statement.number == self.number else None


def seal_name(number: int) -> str:
    return f"{SEALS}/{number:04}.json"


def read_seals(archive: Path) -> list[SealFiles]:
    """The oldest first. A signature with no statement is what a kill left, and is no seal."""
    paths = (archive / SEALS).glob("*.json")
    return sorted(
        SealFiles(int(each.stem), _content(each), _content(each.with_suffix(".p7s")))
        for each in paths
        if re.fullmatch("[0-9]{4}", each.stem)
    )


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() and path.stat().st_size <= LARGEST else b""
