"""Whether a run, perhaps made for another enquiry, was as hard as this one asks."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from trackproof.evidence.record import Record
from trackproof.subjects.catalogue import Entry
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import Rails

# A figure of one of these clauses bears on that clause alone. Any other may bear on every test.
_SELF_CONTAINED = ("3.2.5", "3.2.6", "3.3", "3.4", "3.6")
_LENGTHS = " rail lengths"


def easier_conditions(record: Record, entry: Entry, spec: Specification) -> Iterator[str]:
    """Each way in which the test of this requirement fell short, circuits apart."""
    if not record.whole_standard:
        yield f"the {record.plan} plan tries only some of the cases"
    if "test" not in entry.methods:
        return
    housed = record.enquiry.scope.get("housing", "")
    if entry.clause == "3.4":
        yield from (f"it left out {e} items" for e in spec.enquiry.housing if e not in housed)
    used = _used(record)
    for name, figure in spec.catalogue.figures.items():
        elsewhere = figure.clause in _SELF_CONTAINED and figure.clause != entry.clause
        if not (elsewhere or name.endswith(_LENGTHS) or _as_hard(name, used.get(name), spec)):
            yield f"its {name} was {used.get(name, 'the default')}, which is not this enquiry's"


def missing_circuits(
    record: Record, spec: Specification, reach: Mapping[Rails, float]
) -> Iterator[str]:
    for rails, longest in reach.items():
        name = f"{rails}{_LENGTHS}"
        tried = _numbers(name, _used(record).get(name), spec)
        if rails not in record.enquiry.scope.get("rails", "") or not tried:
            yield f"it left out {rails} rail circuits"
        elif max(tried) < longest or min(tried) > min(spec.figures(name)):
            yield f"its {rails} rail circuits were only {min(tried):g} to {max(tried):g} m long"


def looser_limits(record: Record, spec: Specification) -> set[str]:
    """The limits that may have been looser in the run than they are here."""
    theirs = {each.name: each for each in record.variations}
    ours = {each.name: each for each in spec.variations}
    looser = set()
    for name, limit in spec.catalogue.limits.items():
        then, now = theirs.get(name), ours.get(name)
        if then and now and then.used == now.used:
            continue
        two_ends = limit.lower is not None and limit.upper is not None
        if (then and then.concession) or (now and (two_ends or not now.concession)):
            looser.add(name)
    return looser


def _used(record: Record) -> dict[str, str]:
    stated = {each.name: each.used for each in record.interpretations}
    return stated | {each.name: each.used for each in record.variations}


def _numbers(name: str, used: str | None, spec: Specification) -> list[float]:
    """A figure as the run had it: in words like `50, 500 m`, or None for the default."""
    figure = spec.catalogue.figures[name]
    if used is None:
        return figure.value if isinstance(figure.value, list) else [float(figure.value)]
    with suppress(ValueError):
        return [float(each) for each in used.removesuffix(figure.unit).split(",")]
    return []


def _as_hard(name: str, used: str | None, spec: Specification) -> bool:
    figure = spec.catalogue.figures[name]
    if isinstance(figure.value, str):
        return (used or figure.value) == spec.choice(name)
    theirs, ours = _numbers(name, used, spec), spec.figures(name)
    if figure.harder and len(theirs) == len(ours) == 1:
        return theirs >= ours if figure.harder == "higher" else theirs <= ours
    return {f"{each:g}" for each in ours} <= {f"{each:g}" for each in theirs}
