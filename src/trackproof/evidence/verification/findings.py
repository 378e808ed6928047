"""What a verification finds, as data."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

Cause = Literal["altered", "unsigned", "untrusted", "expired", "distrusted"]
LAPSED: tuple[Cause, ...] = ("expired", "distrusted")
"""The report is as it was signed, but its signer's word no longer stands."""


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


@dataclass(frozen=True)
class Seal:
    """One of an archive's seals, whose signature is sound."""

    number: int
    lines: int
    name: str
    certificate_sha256: str
    made: datetime.datetime
    timestamped: bool
    until: datetime.datetime
    """When a later seal must have taken over."""

    def __str__(self) -> str:
        clock = "timestamped" if self.timestamped else "by the sealer's own clock"
        return f"seal {self.number}, made by {self.name} on {self.made:%Y-%m-%d} ({clock})"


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
    own_work: bool = False
    """The approver is the one who signed revision 1 as its tester."""
    withdrawal: bool = False
    """A notice of withdrawal, which needs no approver."""
    signature_sha256: str = ""
    """Of the tester's signature, which tells two revisions of the same number apart."""
    lasts_until: datetime.datetime | None = None
    """When its own certificates and time stamps run out."""
    seal: Seal | None = None
    """The seal that carries it past that day. It is looked for only once the day is near."""
    manifest: bytes = b""
    """The JSON that is embedded in the PDF."""
    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was found in the folder."""
    file_count: int = 0
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def outlived(self) -> bool:
        """It verifies, though its own certificates and time stamps have all run out."""
        end = self.lasts_until
        return end is not None and end < datetime.datetime.now(datetime.UTC) and not self.problems

    @property
    def ageing(self) -> list[str]:
        """What it rests on, if it has outlived its certificates."""
        if not self.outlived:
            return []
        basis = "an expired time stamp alone, which no renewal or seal carried on in time"
        if self.seal:
            basis = f"{self.seal}, and on the unbroken chain of seals since"
        return [f"Its certificates ran out on {self.lasts_until:%Y-%m-%d}. It rests on {basis}."]

    @property
    def approved(self) -> bool:
        roles = [each.role for each in self.signatures if each.sound]
        return not (self.problems or self.own_work) and roles == ["tester", "approver"]


@dataclass
class Verification:
    documents: list[Document] = field(default_factory=list)
    own_problems: list[Problem] = field(default_factory=list)
    """Those of the archive or the zip, and not of one document."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What has to be done soon, though nothing is wrong yet."""
    head: str | None = None
    """The hash of the register's last line, where there is a register."""

    @property
    def problems(self) -> list[Problem]:
        return self.own_problems + [each for one in self.documents for each in one.problems]

    @property
    def ok(self) -> bool:
        return not self.problems
