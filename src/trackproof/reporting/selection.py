"""Chooses which of a requirement's readings its table shows. The attachments hold them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import has_limit, margin, worst
from trackproof.reporting import wording
from trackproof.reporting.text import count

_FEW_READINGS = 6
_MOST_ROWS = 40
_MOST_OF_ONE_QUANTITY = 8
_MOST_CLAIMS = 4
_SMALL_DESIGN = 100
_CLOSEST_PASSES = 5
_MOST_UNJUDGED = 20
_WORST_FIRST = ("fail", "conditional-fail", "conditional-pass", "error", "not-tested", "pass", "")


@dataclass(frozen=True)
class Row:
    name: str
    result: str
    verdict: str
    """As `standing` gives it."""
    scope: str = ""
    """What it stands for, if more than itself: "worst of 36"."""
    conditions: str = ""
    limit: str = ""
    margin: str = ""
    notes: list[str] = field(default_factory=list)
    claimed: str = ""
    by_hand: bool = False


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    calculated: bool
    left_out: str = ""


def standing(reading: Measurement) -> str:
    """Its verdict, or why it has none. Empty for a figure that is only reported."""
    if reading.verdict:
        return reading.verdict
    if reading.missing:
        return "not-tested"
    return "error" if reading.problem is not None or has_limit(reading) else ""


def tally(readings: Sequence[Measurement]) -> str:
    counts = Counter(map(standing, readings))
    return ", ".join(
        f"{counts[each]:,} {wording.VERDICTS.get(each, 'reported only').lower()}"
        for each in _WORST_FIRST
        if counts[each]
    )


def table(readings: Sequence[Measurement], calculated: bool = False) -> Table:
    if calculated:
        return _design_table(readings)
    if len(readings) <= _FEW_READINGS:
        return Table([_row(each) for each in readings], False)
    quantities: dict[object, list[Measurement]] = {}
    for each in readings:
        kind = each.name, each.unit, each.expected, standing(each) == "", each.observed is None
        quantities.setdefault(kind, []).append(each)
    groups = list(quantities.values())
    if len(groups) > _MOST_ROWS:
        groups.sort(key=lambda group: min(map(_badness, group)))
    rows = [row for group in groups[:_MOST_ROWS] for row in _quantity_rows(group)]
    return Table(rows, False, _left_out([each for group in groups[_MOST_ROWS:] for each in group]))


def _design_table(readings: Sequence[Measurement]) -> Table:
    """Every row of a small design. Of a large one: the failures, the gaps, the closest passes."""
    if len(readings) <= _SMALL_DESIGN:
        return Table([_row(each) for each in readings], True)
    room = {"fail": _SMALL_DESIGN, "pass": _CLOSEST_PASSES, "": _CLOSEST_PASSES}
    shown: list[Measurement] = []
    rest: list[Measurement] = []
    for each in sorted(readings, key=_badness):
        room[standing(each)] = left = room.get(standing(each), _MOST_UNJUDGED) - 1
        (shown if left >= 0 else rest).append(each)
    order = "The worst come first; the passes shown are the closest. "
    return Table([_row(each) for each in shown], True, order + _left_out(rest))


def _quantity_rows(group: list[Measurement]) -> list[Row]:
    """The readings of one quantity: those that did not pass, then one row for all the others."""
    if len(group) == 1:
        return [_row(group[0])]
    bad = sorted((each for each in group if standing(each) not in ("pass", "")), key=_badness)
    sound = [each for each in group if standing(each) in ("pass", "")]
    rows = [_row(each) for each in bad[:_MOST_OF_ONE_QUANTITY]]
    if rest := bad[_MOST_OF_ONE_QUANTITY:]:
        rows.append(_summary(rest, f"{len(rest):,} more: {tally(rest)}"))
    if not sound:
        return rows
    others = f"{len(sound):,} other" if bad else f"{len(sound):,}"
    closest = worst(sound)
    if len(sound) == 1:
        return [*rows, _row(sound[0])]
    if closest and closest.observed is None:
        rows.append(_row(closest, f"worst of {others} readings", sound))
    else:
        rows.append(_summary(sound, f"{others} readings"))
    claims = {each.claimed: each for each in sorted(sound, key=_badness, reverse=True)}
    claims.pop(None, None)
    claims.pop(closest.claimed if closest else None, None)
    return rows + [_row(each) for each in list(claims.values())[:_MOST_CLAIMS]]


def _row(reading: Measurement, scope: str = "", among: Sequence[Measurement] = ()) -> Row:
    notes = [reading.working, reading.problem, "The trace was clipped." * reading.clipped]
    if reading.conformance is not None and reading.verdict and 0.001 < reading.conformance < 0.999:
        notes.append(f"Probability of conformance {reading.conformance * 100:.1f} %.")
    claim = reading.claimed
    return Row(
        reading.name,
        wording.result(reading),
        standing(reading),
        scope,
        wording.conditions(reading.conditions),
        wording.limit(reading),
        wording.room(reading),
        [note for note in notes if note],
        "" if claim is None else wording.quantity(wording.number(claim), reading.unit),
        any(each.entered_by_hand for each in among or [reading]),
    )


def _summary(group: Sequence[Measurement], scope: str) -> Row:
    """Many readings as one row: the states seen or the range, over all their conditions."""
    first = group[0]
    numbers = [each for each in group if each.observed is None and each.value is not None]
    numbers.sort(key=lambda each: each.value or 0)
    ends = [each for each in group if each.observed is not None] or numbers[:1] + numbers[-1:]
    results = list(dict.fromkeys(map(wording.result, ends))) or ["No reading"]
    limits = set(map(wording.limit, group))
    return Row(
        first.name,
        (" to " if numbers else ", ").join(results[:4]) + ", …" * (len(results) > 4),
        standing(first),
        scope,
        wording.covered(each.conditions for each in group),
        limits.pop() if len(limits) == 1 else "various",
        by_hand=any(each.entered_by_hand for each in group),
    )


def _badness(reading: Measurement) -> tuple[int, float]:
    scale = max(abs(reading.lower or 0), abs(reading.upper or 0)) or 1
    return _WORST_FIRST.index(standing(reading)), (margin(reading) or 0) / scale


def _left_out(rest: Sequence[Measurement]) -> str:
    if not rest:
        return ""
    return f"Not shown, but in the attachments: {count(len(rest), 'more result')} ({tally(rest)})."
