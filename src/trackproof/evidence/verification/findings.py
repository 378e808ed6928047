"""What a verification finds, as data."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

Cause = Literal["altered", "unsigned", "untrusted", "expired"]


class Problem(NamedTuple):
    thing: str
    what: str
    cause: Cause = "altered"

    def __str__(self) -> str:
        return f"{self.thing}: {self.what}"


@dataclass(frozen=True)
class Signature:
    role: str
    name: str
    organisation: str
    authority: str
    certificate_sha256: str
    signed_at: datetime.datetime | None
    timestamped: bool
    """If not, the time is only what the signer's computer said."""
    throwaway: bool
    sound: bool
    """Unbroken, and made by someone who is trusted."""


@dataclass
class Document:
    """One signed PDF, with the evidence beside it if there is any."""

    name: str
    folder: Path | None = None
    kind: str = ""
    run_id: str = ""
    simulated: bool | None = None
    verdict: str | None = None
    revision: int = 1
    amended_because: str | None = None
    report_sha256: str = ""
    signatures: list[Signature] = field(default_factory=list)
    manifest: bytes = b""
    """The JSON that is embedded in the PDF."""
    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was found in the folder."""
    file_count: int = 0
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def approved(self) -> bool:
        roles = [each.role for each in self.signatures if each.sound]
        return not self.problems and roles == ["tester", "approver"]


@dataclass
class Verification:
    documents: list[Document] = field(default_factory=list)
    own_problems: list[Problem] = field(default_factory=list)
    """Those of the archive or the zip, and not of one document."""
    notes: list[str] = field(default_factory=list)
    head: str | None = None
    """The hash of the register's last line, where there is a register."""

    @property
    def problems(self) -> list[Problem]:
        return self.own_problems + [each for one in self.documents for each in one.problems]

    @property
    def ok(self) -> bool:
        return not self.problems
