"""Chooses which of a requirement's readings its table shows. The attachments hold them all."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from trackproof.evidence.record import Measurement
from trackproof.evidence.verdicts import has_limit, limit_size, margin, worst
from trackproof.reporting.run import conditions, wording
from trackproof.reporting.text import count

_FEW_READINGS, _FEW_IN_A_SHORT_PLAN = 4, 10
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
    conditions: str = ""
    """All that the readings cover. A row gives only what sets it apart."""
    left_out: str = ""
    condition_cells: list[tuple[str, str]] = field(default_factory=list)
    """`conditions` again, as names and values."""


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


def table(readings: Sequence[Measurement], calculated: bool = False, roomy: bool = False) -> Table:
    """`roomy` is for a short plan, whose report has space for a row for each place."""
    if calculated:
        return _design_table(readings)
    whole = conditions.spread(each.conditions for each in readings)
    groups: list[tuple[Sequence[Measurement], str]] = [([each], "") for each in readings]
    rest: list[Measurement] = []
    if len(readings) > (_FEW_IN_A_SHORT_PLAN if roomy else _FEW_READINGS):
        quantities: dict[object, list[Measurement]] = {}
        for each in readings:
            wanted = each.expected or each.observed, each.lower, each.upper
            quantities.setdefault((each.name, each.unit, wanted), []).append(each)
        ordered = sorted(quantities.values(), key=lambda group: min(map(badness, group))[0])
        groups = [each for group in ordered[:_MOST_ROWS] for each in _divided(group)]
        rest = [each for group in ordered[_MOST_ROWS:] for each in group]
    everywhere = {
        key for key in whole if all(each.conditions.get(key) in whole[key] for each in readings)
    }
    rows = [_standing_for(group, scope, whole, everywhere) for group, scope in groups]
    return Table(
        rows, False, conditions.covered(whole), _left_out(rest), conditions.in_cells(whole)
    )


def _design_table(readings: Sequence[Measurement]) -> Table:
    """Every row of a small design. Of a large one: the failures, the gaps, the closest passes."""
    if len(readings) <= _SMALL_DESIGN:
        return Table([_row(each) for each in readings], True)
    room = {"fail": _SMALL_DESIGN, "pass": _CLOSEST_PASSES, "": _CLOSEST_PASSES}
    shown: list[Measurement] = []
    rest: list[Measurement] = []
    for each in sorted(readings, key=badness):
        room[standing(each)] = left = room.get(standing(each), _MOST_UNJUDGED) - 1
        (shown if left >= 0 else rest).append(each)
    order = "The worst come first; the passes shown are the closest. "
    return Table([_row(each) for each in shown], True, left_out=order + _left_out(rest))


def _divided(group: list[Measurement]) -> list[tuple[Sequence[Measurement], str]]:
    """The readings of one quantity: each that did not pass, then all the others as one."""
    bad = sorted((each for each in group if standing(each) not in ("pass", "")), key=badness)
    sound = [each for each in group if standing(each) in ("pass", "")]
    rest = bad[_MOST_OF_ONE_QUANTITY:]
    closest = worst(sound)
    # The worst case shows its own claim; each different claim gets a row.
    claims = {each.claimed: each for each in sorted(sound, key=badness, reverse=True)}
    for shown in (None, closest.claimed if closest else None):
        claims.pop(shown, None)
    divided: list[tuple[Sequence[Measurement], str]] = [
        *(([each], "") for each in bad[:_MOST_OF_ONE_QUANTITY]),
        (rest, f"{len(rest):,} more that did not pass"),
        (sound, f"{len(sound):,}{' other' * bool(bad)} readings"),
        *(([each], "") for each in list(claims.values())[:_MOST_CLAIMS] if len(sound) > 1),
    ]
    return [each for each in divided if each[0]]


def _standing_for(
    group: Sequence[Measurement], scope: str, whole: conditions.Spread, everywhere: set[str]
) -> Row:
    """One row for a group: its worst case, or else its states or its range."""
    closest = group[0] if len(group) == 1 else worst(group)
    single = closest and (len(group) == 1 or closest.observed is None)
    own = conditions.spread(
        each.conditions for each in ([closest] if closest and single else group)
    )
    said = {key for key in everywhere if own.get(key) == whole[key]}
    by_hand = any(each.entered_by_hand for each in group)
    if closest and single:
        scope = f"worst of {scope}" if len(group) > 1 else ""
        return replace(_row(closest, said), scope=scope, by_hand=by_hand)
    numbers = [each for each in group if each.observed is None and each.value is not None]
    numbers.sort(key=lambda each: each.value or 0)
    ends = [each for each in group if each.observed is not None] or numbers[:1] + numbers[-1:]
    results = list(dict.fromkeys(map(wording.result, ends))) or ["No reading"]
    return Row(
        group[0].name,
        (" to " if numbers else ", ").join(results[:4]) + ", …" * (len(results) > 4),
        standing(group[0]),
        scope,
        conditions.covered(own, said),
        wording.limit(group[0]),
        by_hand=by_hand,
    )


def _row(reading: Measurement, said: Collection[str] = ()) -> Row:
    notes = [reading.working, reading.problem, "The trace was clipped." * reading.clipped]
    notes.append("Corrected: see “Corrections”." * reading.corrected)
    if reading.conformance is not None and reading.verdict and 0.001 < reading.conformance < 0.999:
        notes.append(f"Probability of conformance {reading.conformance * 100:.1f} %.")
    claim = reading.claimed
    return Row(
        reading.name,
        wording.result(reading),
        standing(reading),
        "",
        conditions.in_words(reading.conditions, said),
        wording.limit(reading),
        wording.room(reading),
        [note for note in notes if note],
        "" if claim is None else wording.quantity(wording.number(claim), reading.unit),
        reading.entered_by_hand,
    )


def badness(reading: Measurement) -> tuple[int, float]:
    """Sorts the worst verdict first, and within it the least margin for the size of the limit."""
    return _WORST_FIRST.index(standing(reading)), (margin(reading) or 0) / limit_size(reading)


def _left_out(rest: Sequence[Measurement]) -> str:
    if not rest:
        return ""
    return f"Not shown, but in the attachments: {count(len(rest), 'more result')} ({tally(rest)})."
