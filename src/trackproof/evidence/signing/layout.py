"""Where things are in a signed PDF and its folder. Issued reports rely on every name here."""

import re
from dataclasses import dataclass
from pathlib import Path

from trackproof.errors import InputError

MANIFESTS = {
    "run": "results.json",
    "tender": "evaluation.json",
    "certificate": "certificate.json",
    "batch": "batch.json",
}
TYPE_REPORT = "type-test-report.pdf"
"""A certificate keeps a copy of the report that it rests on."""
FIELDS = {"tester": "Tester", "approver": "Approver"}
"""The signature field of each role, in the order of signing."""
REVISION_KEY = "/TrackproofRevision"
"""In the PDF's catalog, under the tester's signature."""

_SIGNATURE = re.compile(rb"/ByteRange\s*\[\s*\d|/Contents\s*<3082")


@dataclass(frozen=True)
class Revision:
    number: int = 1
    replaces_sha256: str | None = None
    reason: str | None = None
    first_tester: str | None = None
    """Who signed revision 1, and so may approve no later one. Release 0.1.0 left it out."""


def revision_file(number: int) -> str:
    return f"revisions/report-r{number}.pdf"


def bears_signature(pdf: bytes) -> bool:
    """True even of a damaged signature, which is still evidence and not to be written over."""
    return _SIGNATURE.search(pdf) is not None


def find_manifest(folder: Path) -> Path:
    found = [folder / name for name in MANIFESTS.values() if (folder / name).is_file()]
    if len(found) != 1:
        problem = "holds more than one" if found else "holds none"
        raise InputError(
            f"{problem} of {', '.join(MANIFESTS.values())}" if folder.is_dir() else "is no folder",
            file=folder,
            cure="Give the folder that `--out` named. If the run was cut short, use `--resume`.",
        )
    return found[0]
