"""All that a verification takes on trust."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from asn1crypto.x509 import Certificate

from trackproof.evidence.signing.people import People
from trackproof.evidence.verification.findings import Seal


class Filing(NamedTuple):
    """What an archive knows of one PDF."""

    added: datetime.datetime
    seal: Seal | None = None
    """The earliest that covers it and still holds."""


@dataclass(frozen=True)
class Trust:
    authorities: Sequence[Certificate]
    people: People = field(default_factory=People)
    filing: Callable[[str], Filing | None] = lambda _: None
    """Looks a PDF up by its SHA-256."""
