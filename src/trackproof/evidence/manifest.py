"""What every signed folder has: one JSON file that lists the hash of each file beside it."""

import hashlib
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

REPORT = "report.pdf"


class Stored(BaseModel):
    """Part of a stored format. New fields need defaults, so that old files still open."""

    model_config = ConfigDict(allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True)


class Issuer(Stored):
    """The laboratory, as it was when the work was done."""

    name: str = ""
    address: str = ""
    place: str = ""
    accreditation: str = ""
    logo: str | None = None
    """An evidence file."""


class Manifest(Stored):
    format: Literal[1] = 1
    kind: str
    """`run`, `tender`, `certificate` or `batch`."""
    run_id: str
    """Unique, and the document's number."""
    simulated: bool
    software: dict[str, str] = {}
    """Versions, by name."""
    laboratory: Issuer = Field(default_factory=Issuer)
    evidence: dict[str, str] = {}
    """The SHA-256 of each file, by its path in the folder, with forward slashes."""


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
