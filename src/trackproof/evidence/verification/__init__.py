"""Says who signed a report, and whether it and its evidence are as they were. Needs no network."""

from collections.abc import Sequence
from pathlib import Path

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.archive.register import archive_around
from trackproof.evidence.verification.findings import (
    LAPSED,
    Document,
    Problem,
    Signature,
    Verification,
)
from trackproof.safe_text import printable

__all__ = ["Document", "Problem", "Signature", "Verification", "require", "verify"]


def verify(path: Path, trust: Sequence[Path], *, head: str | None = None) -> Verification:
    """Check a signed folder, a pack, an archive, a zip or a lone PDF."""
    # These bring in pyHanko, which is slow to import.
    from trackproof.evidence.verification.paths import check_path
    from trackproof.evidence.verification.seal_chain import read_trust

    return check_path(path, read_trust(trust, archive_around(path)), head)


def require(path: Path, trust: Sequence[Path], *, though_expired: bool = False) -> Document:
    """The one document at this path, which has to verify, or at least be as it was signed."""
    result = verify(path, trust)
    if faults := [e for e in result.problems if not (though_expired and e.cause in LAPSED)]:
        lines = "".join(f"\n  {printable(str(each))}" for each in faults)
        raise VerificationError(f"{path} does not verify:{lines}")
    if result.head is not None:
        raise InputError("is an archive or an export", file=path, cure="Give one run or pack.")
    return result.documents[0]
