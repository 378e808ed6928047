"""Waiting until the units' own temperatures have settled, in a soak or under an overload."""

from bisect import bisect
from collections.abc import Callable, Sequence
from typing import NamedTuple

from trackproof import Bench, Measure, NotTested, Reading

_LAST_PART = 0.25
_SHARE, _RESOLUTION_C = 0.005, 0.08
"""A unit has settled when, in the last part of the wait, it moved by no more than either: this
share of its whole change, or this many degrees. Judged so, a heavy unit gets a longer wait."""
_AIR_WANDERS_C = 0.2
_LOOKS = 12
_LONGEST_S = 72 * 3600


class Settled(NamedTuple):
    seconds: float
    temperatures: dict[str, Reading]
    """Each unit's at the end. There are none without a thermometer."""


def has_settled(times: Sequence[float], celsius: Sequence[float], slack_c: float) -> bool:
    since = times[-1] - _LAST_PART * (times[-1] - times[0])
    last = celsius[max(bisect(times, since) - 1, 0) :]
    whole = max(celsius) - min(celsius)
    # Halves are compared, so that air which wanders to and fro is not taken for a drift.
    half = len(last) // 2
    drift = 2 * abs(sum(last[-half:]) - sum(last[:half])) / half if half > 1 else last[-1] - last[0]
    return len(times) > 2 and abs(drift) <= max(_SHARE * whole, slack_c)


def wait_to_settle(
    bench: Bench,
    units: Sequence[str],
    least_s: float,
    check: Callable[[], None],
    *,
    in_chamber: bool = False,
) -> Settled:
    """Wait `least_s`, and on until each unit has settled. `check` is called at each look."""
    clock, watched = bench.clock, units if bench.has("thermometer") else ()
    by_hand = not bench.file.manual_roles.isdisjoint(("thermometer", "chamber" * in_chamber))
    looks, slack_c = 4 if by_hand else _LOOKS, _AIR_WANDERS_C if in_chamber else _RESOLUTION_C
    began, times = clock.now(), []
    seen: dict[str, list[Reading]] = {unit: [] for unit in watched}
    while True:
        times.append(waited := clock.now() - began)
        for unit, readings in seen.items():
            readings.append(bench.thermometer.celsius(unit))
        settled = all(
            has_settled(times, [each.value for each in readings], slack_c)
            for readings in seen.values()
        )
        if settled and waited >= least_s:
            return Settled(waited, {unit: readings[-1] for unit, readings in seen.items()})
        if waited > max(_LONGEST_S, 2 * least_s):
            raise NotTested(f"the units' temperatures had not settled after {waited / 3600:.0f} h")
        step_s = max(waited, least_s, 60) / looks
        clock.sleep(min(step_s, least_s - waited + 0.01) if waited < least_s else step_s)
        check()


def record_settling(measure: Measure, settled: Settled, what: str, **conditions: str) -> None:
    """The units' temperatures, or else a deviation that gives the fixed time."""
    minutes = round(settled.seconds / 60)
    for unit, celsius in settled.temperatures.items():
        measure.note(
            "settled temperature", celsius, unit=unit, after_min=minutes, claimed=None, **conditions
        )
    if not settled.temperatures:
        measure.deviation(
            f"The bench has no thermometer, so each {what} lasted a fixed {minutes} min. "
            "A unit that had not settled by then was not fully tested."
        )
