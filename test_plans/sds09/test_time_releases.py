"""Clause 9.1: the time that a control table shows, against the least that the standard allows."""

import math
from fractions import Fraction

from trackproof import requirement

from ..design.design_table import KMH, checking, exact, show
from ..design.timers import GROUND_SHUNT, SUBSIDIARY, time_release_limit
from .table import APPROACH, CONDITIONAL, HOLDING, TRAINSTOP, of_kind

SHORTER_WITH = {SUBSIDIARY: "separate_lock", GROUND_SHUNT: "nominated_yard"}
WORDING = {
    (SUBSIDIARY, True): " with its own lock",
    (SUBSIDIARY, False): " with no lock of its own",
    (GROUND_SHUNT, True): " in a nominated yard",
    (GROUND_SHUNT, False): " outside a nominated yard",
}


@requirement("SDS09-9.1.2-approach")
def test_approach_locking(measure, spec, rows):
    """Hold each approach locking time against that for its kind of signal, allowing for a
    subsidiary's separate lock and for a nominated yard, or against any longer time that the row
    requires at that place."""

    def least(signal_type, conceded):
        name = time_release_limit(signal_type, separate_lock=conceded, nominated_yard=conceded)
        return exact(spec.limit(name).lower)

    for row in of_kind(rows, APPROACH):
        with checking(measure, row):
            signal_type, shown = row.need("signal_type", "shown_s")
            column = SHORTER_WITH.get(signal_type)
            # A blank is asked for only where the verdict turns on it.
            if least(signal_type, True) <= shown < least(signal_type, False):
                row.need(column)
            conceded = row.get(column, False)
            required = least(signal_type, conceded)
            why = WORDING.get((signal_type, conceded), "")
            working = f"A {signal_type} signal{why} needs {show(required)} s"
            judge_shown(measure, row, required, working)


@requirement("SDS09-9.1.3-route-holding")
def test_route_holding(measure, spec, rows):
    """Time a train over the timing track at the speed for its length, and round up to a whole step.
    A higher speed counts only with a reason whose approval is not in doubt."""
    short, step = exact(spec.figure("short timing track")), exact(spec.figure("rounding step"))
    for row in of_kind(rows, HOLDING):
        with checking(measure, row):
            length, shown = row.need("track_length_m", "shown_s")
            speed = exact(spec.figure(f"speed on a {'short' if length <= short else 'long'} track"))
            usual, working = holding_time(length, speed, step)
            faster = row.get("timing_speed_kmh", speed)
            if shown >= usual or faster <= speed:
                judge_shown(measure, row, usual, working)
                continue
            reason = row.departure("reason")
            if reason.objection:
                working += f". {show(faster)} km/h does not count: {reason.objection}"
                judge_shown(measure, row, usual, working)
                continue
            eased, working = holding_time(length, faster, step)
            if judge_shown(measure, row, eased, f"{working}. {reason}".removesuffix(".")):
                reason.concede(
                    measure,
                    f"route holding time of {row.id}",
                    "9.1.3",
                    usual=f"{show(usual)} s, timed at {show(speed)} km/h",
                    used=f"{show(shown)} s, timed at {show(faster)} km/h",
                )


@requirement("SDS09-9.1.4-conditional")
def test_conditional_aspects(measure, spec, rows, brakes):
    """Time a train over the timing track at the fixed speed for a limited overlap or for none, or
    else at the speed from which it trips to a stand within the overlap."""
    for row in of_kind(rows, CONDITIONAL):
        with checking(measure, row):
            overlap = row.need("track_length_m", "overlap_m", "shown_s")[1]
            if overlap == exact(spec.figure("limited overlap")):
                speed = exact(spec.figure("speed for a limited overlap"))
                judge_time(measure, row, speed, f"Overlap {show(overlap)} m")
            else:
                judge_time(measure, row, *overlap_speed(spec, row, brakes))


@requirement("SDS09-9.1.5-trainstop")
def test_trainstops(measure, spec, rows, brakes):
    """Time a train over the timing track at the speed from which it trips to a stand within the
    overlap. In a tunnel, take off the speed that it can gain before it reaches the trainstop. Along
    a series, each timer must let through a lower speed than the one before it."""
    series = {}
    for row in of_kind(rows, TRAINSTOP):
        with checking(measure, row):
            length, overlap, shown = row.need("track_length_m", "overlap_m", "shown_s")
            if row.get("series") and shown:
                earlier = series.setdefault(row.get("series").casefold(), [])
                judge_series(measure, row, length / shown / KMH, earlier)
            speed, why = overlap_speed(spec, row, brakes)
            if overlap and in_tunnel(row):
                judge_in_tunnel(measure, row, speed, why)
            else:
                judge_time(measure, row, speed, why)


def in_tunnel(row):
    """A row that gives a tunnel's figures must say whether it is in one."""
    hinted = row.get("run_m") or row.get("acceleration_ms2")
    return row.need("tunnel") if hinted else row.get("tunnel")


def overlap_speed(spec, row, brakes):
    if not (overlap := row.need("overlap_m")):
        return exact(spec.figure("speed for no overlap")), "No overlap"
    speed, source = brakes.trip_speed(row, overlap)
    return speed, f"Overlap {show(overlap)} m, and {source}"


def time_over(length, speed):
    seconds = length / (speed * KMH)
    return seconds, f"{show(length)} m at {show(speed)} km/h takes {show(seconds)} s"


def holding_time(length, speed, step):
    seconds, working = time_over(length, speed)
    rounded = math.ceil(seconds / step) * step
    return rounded, working if rounded == seconds else f"{working}, rounded up to {show(rounded)} s"


def judge_time(measure, row, speed, why):
    least, working = time_over(row.need("track_length_m"), speed)
    judge_shown(measure, row, least, f"{why}: {working}")


def judge_shown(measure, row, least, working):
    """Whether the time shown is enough. A row may require more than the standard, never less."""
    if (local := row.get("required_s", least)) > least:
        least, working = local, f"{working}. The table requires {show(local)} s at this place"
    elif local < least:
        working += f". The table's required_s of {show(local)} s cannot shorten that"
    result = measure.calculated(row.id, row.need("shown_s"), "s", lower=least, working=working)
    return result.verdict == "pass"


def judge_in_tunnel(measure, row, trip_speed, why):
    """By v² = u² + 2as, with the timing speed u rounded down to a millionth of a km/h."""
    run, acceleration = row.need("run_m", "acceleration_ms2")
    why += f". It can gain speed at {show(acceleration)} m/s² for {show(run)} m"
    square = trip_speed**2 - 2 * acceleration * run / KMH**2
    if speed := Fraction(math.isqrt(max(math.floor(square * 10**12), 0)), 10**6):
        judge_time(measure, row, speed, why)
    else:
        longest = min((trip_speed * KMH) ** 2 / (2 * acceleration), run)
        working = f"{why}: even from a stand it reaches that speed in {show(longest)} m"
        measure.calculated(row.id, run, "m", upper=longest, exclusive=True, working=working)


def judge_series(measure, row, speed, earlier):
    if earlier:
        before, limit = earlier[-1]
        working = f"Its time lets {show(speed)} km/h through; that of {before}, {show(limit)} km/h"
        judged = {"upper": limit, "exclusive": True, "working": working}
        measure.calculated(row.id, speed, "km/h", **judged, series=row.get("series"))
    earlier.append((row.id, speed))
