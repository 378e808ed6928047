"""Finds where a run, perhaps made for another enquiry, was easier than this one asks."""

from collections.abc import Iterator, Mapping

from trackproof.evidence.record import Record
from trackproof.evidence.terms import Applied
from trackproof.subjects.catalogue import Entry, Figure, Setting
from trackproof.subjects.specification import Specification, describe_figure
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.first_release.runs import applied_in

# A figure of one of these clauses bears on that clause alone. Any other may bear on every test.
_SELF_CONTAINED = ("3.2.5", "3.2.6", "3.3", "3.4", "3.6")
_ONLY_FOR = {"part-way cable faults": "SPS20-3.1-fail-safe"}
_LENGTHS = " rail lengths"


def easier_conditions(record: Record, entry: Entry, spec: Specification) -> Iterator[str]:
    """Each way in which the test of this requirement fell short, circuits apart."""
    if not record.whole_standard:
        yield f"the {record.plan} plan tries only some of the cases, and speaks only for those"
    if "test" not in entry.methods:
        return
    then, now = _applied(record), spec.applied
    if entry.clause == "3.4":
        yield from (f"it left out {e} items" for e in spec.enquiry.housing if not then.facts.get(e))
    for name, figure in spec.catalogue.figures.items():
        elsewhere = figure.clause in _SELF_CONTAINED and figure.clause != entry.clause
        elsewhere |= _ONLY_FOR.get(name, entry.id) != entry.id
        used = then.figures.get(name, figure.value)
        if not (elsewhere or name.endswith(_LENGTHS) or _as_hard(figure, used, now.figures[name])):
            yield f"its {name} was {describe_figure(used, figure.unit)}, not this enquiry's"


def missing_circuits(
    record: Record, spec: Specification, reach: Mapping[Rails, float]
) -> Iterator[str]:
    then = _applied(record)
    for rails, longest in reach.items():
        name = f"{rails}{_LENGTHS}"
        tried = _numbers(then.figures.get(name, []))
        if not (then.facts.get(f"{rails} rail") and tried):
            yield f"it left out {rails} rail circuits"
        elif max(tried) < longest or min(tried) > min(spec.figures(name)):
            yield f"its {rails} rail circuits were only {min(tried):g} to {max(tried):g} m long"


def looser_limits(record: Record, spec: Specification) -> set[str]:
    """The limits that were looser in the run than they are here."""
    limits, looser = _applied(record).limits, set()
    for name, usual in spec.catalogue.limits.items():
        then, now = limits.get(name, usual), spec.limit(name)
        if now.lower is not None and (then.lower is None or then.lower < now.lower):
            looser.add(name)
        if now.upper is not None and (then.upper is None or then.upper > now.upper):
            looser.add(name)
    return looser


def _applied(record: Record) -> Applied:
    return record.enquiry.applied or applied_in(record)


def _numbers(value: Setting) -> list[float]:
    if isinstance(value, str):
        return []
    return value if isinstance(value, list) else [value]


def _as_hard(figure: Figure, used: Setting, wanted: Setting) -> bool:
    if isinstance(wanted, str):
        return used == wanted
    theirs, ours = _numbers(used), _numbers(wanted)
    if figure.harder and len(theirs) == len(ours) == 1:
        return theirs >= ours if figure.harder == "higher" else theirs <= ours
    return set(ours) <= set(theirs)
