"""What passes between rendering a document and signing it."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

Signer = Literal["tester", "approver"]


@dataclass(frozen=True)
class Amendment:
    replaces_sha256: str
    reason: str


@dataclass(frozen=True)
class Issue:
    """One issue of a document. A draft is marked as such on every page."""

    date: datetime.date
    draft: bool = True
    revision: int = 1
    amendment: Amendment | None = None


class Box(NamedTuple):
    """A place on a page, counted from 0, in PDF points from the bottom left corner."""

    page: int
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True)
class Rendered:
    pdf: bytes
    signature_boxes: dict[Signer, Box]
