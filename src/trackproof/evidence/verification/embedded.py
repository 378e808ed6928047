"""The record inside a report, and what must agree with it."""

import io
import json
from pathlib import Path

from pyhanko.pdf_utils.reader import PdfFileReader

from trackproof.evidence.manifest import REPORT, sha256
from trackproof.evidence.record import RESULTS, Item, Standard
from trackproof.evidence.signing.layout import MANIFESTS, TYPE_REPORT


def manifests_in(reader: PdfFileReader) -> dict[str, bytes]:
    """The manifests among the PDF's attachments."""
    try:
        listed = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
    except KeyError:
        return {}
    specifications = (listed[index] for index in range(1, len(listed), 2))
    return {
        name: each["/EF"]["/F"].data
        for each in specifications
        if (name := str(each.get("/UF") or each["/F"])) in MANIFESTS.values()
    }


def _embedded(pdf: Path, name: str) -> bytes | None:
    try:
        return manifests_in(PdfFileReader(io.BytesIO(pdf.read_bytes()))).get(name)
    except Exception:  # a PDF parser fails on damaged input in every way that there is
        return None


def matches_draft(manifest: Path) -> bool:
    """Only a run has a journal. Of any other document, the draft shows what was written."""
    return _embedded(manifest.with_name(REPORT), manifest.name) == manifest.read_bytes()


def unfounded(certificate: bytes, folder: Path) -> str | None:
    """How an approval departs from the type test whose report it keeps, if it does."""
    try:
        claim = json.loads(certificate)
        if claim["verdict"] == "withdrawn":
            return None
        run = json.loads(_embedded(folder / TYPE_REPORT, RESULTS) or b"")
        agrees = {
            "simulated": claim["simulated"] == run["simulated"],
            # As models, since a later trackproof may have certified an earlier one's run.
            "item": Item(**claim["item"]) == Item(**run["item"]),
            "standard": Standard(**claim["standard"]) == Standard(**run["standard"]),
            "verdict": run["verdict"] == "compliant",
            "conditions of use": claim.get("conditions_of_use")
            in (None, run.get("conditions_of_use", [])),
            "report": claim["report"]["report_sha256"] == sha256(folder / TYPE_REPORT),
        }
    except (ValueError, TypeError, KeyError):
        return f"has no readable {TYPE_REPORT} to rest on"
    differing = ", ".join(key for key, same in agrees.items() if not same)
    return f"does not agree with {TYPE_REPORT} in: {differing}" if differing else None
