"""Recovers the limits and figures of a run of release 0.1.0, which stored them only as words.

That release's wording is fixed for ever. Nothing else may read a number back out of a sentence.
"""

import re
from contextlib import suppress

from trackproof.evidence.record import Record
from trackproof.evidence.terms import Applied, Ends
from trackproof.tender import first_release

_FACTS = {
    "single rail": ("rails", "single"),
    "double rail": ("rails", "double"),
    "indoor": ("housing", "indoor"),
    "outdoor": ("housing", "outdoor"),
}


def applied_in(record: Record) -> Applied:
    catalogue, scope = first_release.catalogue(), record.enquiry.scope
    words = {each.name: each.used for each in record.interpretations}
    words |= {each.name: each.used for each in record.variations}
    figures = {name: figure.value for name, figure in catalogue.figures.items()}
    for name in figures.keys() & words.keys():
        figures[name] = words[name]  # words where numbers are due count as too easy
        with suppress(ValueError):
            numbers = words[name].removesuffix(catalogue.figures[name].unit).split(",")
            figures[name] = [float(each) for each in numbers]
    return Applied(
        facts={fact: word in scope.get(key, "") for fact, (key, word) in _FACTS.items()},
        figures=figures,
        limits={
            name: _ends(words[name]) if name in words else Ends(limit.lower, limit.upper)
            for name, limit in catalogue.limits.items()
        },
    )


def _ends(words: str) -> Ends:
    number = r"(-?[0-9.]+(?:e[+-][0-9]+)?)"
    if found := re.match(f"{number} to {number}", words):
        return Ends(float(found[1]), float(found[2]))
    if found := re.match(f"(?:over|at least) {number}", words):
        return Ends(float(found[1]), None)
    found = re.match(f"(?:under|at most) {number}", words)
    return Ends(None, float(found[1]) if found else None)
