"""Asks before an incomplete run is signed, since signing ends it."""

from collections import Counter

from trackproof.bench.operator.request import Declined, Operator, Request
from trackproof.errors import NotTested
from trackproof.evidence.record import Record


def may_sign(record: Record, person: Operator | None) -> bool:
    """With nobody there, the command that named a signer stands."""
    if record.verdict != "incomplete" or person is None:
        return True
    verdicts = Counter(each.verdict for each in record.requirements if each.force == "shall")
    gaps = [f"{n} {name}" for name, n in verdicts.items() if name not in ("pass", "not-applicable")]
    text = (
        f"This run is incomplete ({', '.join(gaps) or 'it was interrupted'}). Signing ends it: "
        "no test, finding, photograph or correction can then be added. Sign it now?"
    )
    try:
        return person.ask(Request("sign", text, "choice", choices=("no", "yes"))) == "yes"
    except Declined:
        return False
    except NotTested:
        return not getattr(person, "walked_away", False)
