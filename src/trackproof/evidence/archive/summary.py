"""summary.json, format 1: what a pack can be found by. It is all taken from what was signed."""

import json
from typing import Any

from trackproof.evidence.archive.register import digest
from trackproof.evidence.verification.findings import Document


def summarise(document: Document) -> dict[str, Any]:
    """Verification expects old packs to hold exactly this, so any change needs a new format."""
    signed = json.loads(document.manifest)
    item = signed["item"] if isinstance(signed.get("item"), dict) else {}
    signers = {each.role: each.name for each in document.signatures}
    issued = document.signatures[0].signed_at if document.signatures else None
    # A run has its own days, by the laboratory's clock. Another document has its day of issue.
    first = _text(signed, "started")[:10] or (issued.date().isoformat() if issued else "")
    instruments = signed.get("instruments", []) if document.kind == "run" else []
    return {
        "format": 1,
        "run_id": document.run_id,
        "kind": document.kind,
        "plan": _text(signed, "plan"),
        "title": _text(signed, "title"),
        **{key: _text(item, key) for key in ("supplier", "model", "serial")},
        "verdict": document.verdict or _text(signed, "verdict"),
        "simulated": document.simulated,
        "started": first,
        "finished": _text(signed, "finished")[:10] or first,
        "instruments": [_in_a_line(each) for each in instruments if each.get("used", True)],
        "revision": document.revision,
        "tester": signers.get("tester"),
        "approver": signers.get("approver"),
        "approved": "approver" in signers,
        "report_sha256": document.report_sha256,
        "record_sha256": digest(document.manifest),
    }


def _in_a_line(instrument: dict[str, Any]) -> str:
    """A line is much quicker than a mapping to read ten thousand times over."""
    named = _text(instrument, "model") and _text(instrument, "serial")
    keys = ("model", "serial", "certificate", *(() if named else ("identity",)))
    known = (f"{key} {instrument[key]}" for key in keys if _text(instrument, key))
    return f"{_text(instrument, 'role')}: {', '.join(known)}"


def _text(data: dict[str, Any], key: str) -> str:
    value = data.get(key)
    return value if isinstance(value, str) else ""
