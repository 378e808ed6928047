"""Fingerprints what was fixed when the returnable was issued, to show later that it has not moved.

Each is taken from the meaning, so saving a file again or reordering its lines changes none.
"""

import hashlib
import json
import re
from decimal import Decimal

from trackproof.subjects.specification import Specification
from trackproof.tender.inputs import Tender
from trackproof.tender.offers.returned import Returned
from trackproof.tender.record import SinceIssue
from trackproof.tender.wording import plain

COLUMNS = ("Part", "Fingerprint")
PARTS = ("standard", "enquiry", "track plan", "weights", "terms of comparison")
NOT_FIXED = "not fixed yet"
_FORM = re.compile(rf"[0-9a-f]{{4}}(-[0-9a-f]{{4}}){{3}}|{NOT_FIXED}")
# Rates of exchange are left out: they are usually those of the closing day.
_TERMS = (
    *("spares_percent", "life_years", "energy_price_per_kwh", "discount_percent"),
    *("full_margin_percent", "claim_percent", "tax", "tax_percent", "delivery"),
)


def fingerprints(spec: Specification, tender: Tender | None) -> dict[str, str]:
    # Without defaults, so that a field which a later release adds changes nothing.
    facts: dict[str, object] = {
        "standard": spec.catalogue.model_dump(exclude_defaults=True),
        "enquiry": spec.enquiry.model_dump(exclude_defaults=True),
    }
    if tender:
        terms = {name: getattr(tender.file, name) for name in _TERMS}
        facts |= {
            "track plan": {e.name: (e.length_m, e.rails, e.traction) for e in tender.sections},
            "weights": tender.file.weights.model_dump(),
            "terms of comparison": [terms, tender.currency, sorted(tender.margins)],
        }
    return {part: _digest(facts[part]) if part in facts else NOT_FIXED for part in PARTS}


def _digest(facts: object) -> str:
    text = json.dumps(facts, sort_keys=True, default=lambda number: plain(Decimal(number)))
    return "-".join(re.findall("....", hashlib.sha256(text.encode()).hexdigest()[:16]))


def since_issue(returned: Returned, now: dict[str, str]) -> dict[str, SinceIssue]:
    """For each part whose fingerprint the workbook carries."""
    found: dict[str, SinceIssue] = {}
    sheet = returned.parts.get("Fingerprint")
    for line, cells in sheet.rows if sheet else ():
        (_, part), (at, then), *_ = [each for each in enumerate(cells) if each[1]] + [(0, "")]
        if sheet and (part := part.lower()) in now.keys() - found.keys() and _FORM.fullmatch(then):
            found[part] = "same" if then == now[part] else "changed"
            if then == NOT_FIXED:
                found[part] = "not-fixed"
            returned.used.add((sheet.name, line, at))
    return found
