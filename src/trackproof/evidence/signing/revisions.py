"""Tells one signed revision of a report from another. Signatures are read here, not checked."""

import hashlib
import io
from pathlib import Path
from typing import NamedTuple

from asn1crypto.x509 import Certificate
from pyhanko.pdf_utils.reader import PdfFileReader

from trackproof.errors import VerificationError
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.signing.layout import REVISION_KEY, Revision, revision_file


class Issued(NamedTuple):
    revision: Revision
    signer: Certificate
    signature_sha256: str
    """Of the tester's signature, which stays as it is when the PDF is countersigned or renewed."""


def revision_in(reader: PdfFileReader) -> Revision:
    if REVISION_KEY not in reader.root:
        return Revision()
    entry = reader.root[REVISION_KEY]
    if (number := int(entry["/Number"])) <= 1:
        return Revision()
    first_tester = str(entry["/FirstTester"]) if "/FirstTester" in entry else None
    return Revision(number, str(entry["/Replaces"]), str(entry["/Reason"]), first_tester)


def issued_in(reader: PdfFileReader) -> Issued:
    first = reader.embedded_regular_signatures[0]
    digest = hashlib.sha256(first.signer_info["signature"].native).hexdigest()
    return Issued(revision_in(reader), first.signer_cert, digest)


def read_issued(pdf: Path, sha256: str | None = None) -> Issued:
    try:
        content = pdf.read_bytes()
        if sha256 in (None, hashlib.sha256(content).hexdigest()):
            return issued_in(PdfFileReader(io.BytesIO(content)))
    except Exception:  # a PDF parser fails on damaged input in every way that there is
        pass
    raise VerificationError(
        f"{pdf} is missing or changed\n"
        "  Restore it from a backup. `trackproof archive verify` says more."
    )


def lineage(folder: Path, sha256: str | None = None) -> dict[int, str]:
    """The tester's signature on each revision that a signed folder holds, by its number."""
    latest = read_issued(folder / REPORT, sha256)
    earlier = [read_issued(folder / revision_file(n)) for n in range(1, latest.revision.number)]
    return {each.revision.number: each.signature_sha256 for each in (*earlier, latest)}
