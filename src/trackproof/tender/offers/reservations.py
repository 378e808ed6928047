"""Recognises the commonest words of reservation.

They only hold an offer sooner. What a supplier wrote is printed whether or not it has one.
"""

import re

from trackproof.inputs.tables.rows import squash

_HEDGE = re.compile(
    r"\b(except\w*|exclu[ds]\w+|subject to|provid(ed|ing) (that|the|it|they|an?)|unless|however"
    r"|but|only|apart from|by others|on condition|conditional|as long as"
    r"|other than|partial\w*|partly|not|non-?compl\w+|cannot|unable|pending|option\w*|extra|tb[acd]"
    r"|to be \w+ed|depart\w+|deviat\w+|if|once|until|assum\w+|depend\w*|limited to|on request"
    r"|will (comply|meet)|intend\w*|expect\w*|future|(in|under) development|redesign\w*)\b"
    r"|n['’]t\b",
    re.IGNORECASE,
)
_NOTHING = re.compile(
    "nil|none|na|notapplicable"
    "|(no|nil|without)(departure|deviation|exception|qualification)s?(taken)?"
)


def says_nothing(text: str) -> bool:
    """Such as `Nil` or `No exceptions`."""
    return len(text) < 100 and bool(_NOTHING.fullmatch(squash(text)))


def hedges(text: str) -> bool:
    return bool(_HEDGE.search(text)) and not says_nothing(text)
