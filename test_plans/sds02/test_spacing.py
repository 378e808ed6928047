"""Clause 2.3: how near together and how far apart running signals may stand."""

from trackproof import NotApplicable, requirement

from ..design.braking import LONGEST, SERVICE, STAND
from ..design.design_table import Missing, checking, exact, show, some
from .charts import draw_maximum_spacing, draw_minimum_spacing
from .table import STOP_SIGNAL, sections


@requirement("SDS02-2.3.2-minimum")
def test_minimum_spacing(measure, rows, brakes):
    """Hold the distance from each first warning against the longest braking distance: to a stand at
    a stop signal, or to the speed allowed at a turnout or a subsidiary signal."""
    for row in rows:
        with checking(measure, row):
            # Only with three aspects is the signal in rear always the one that gives first warning.
            adjacent = row.get("aspects", 3) == 3 and row.get("warning_distance_m") is None
            given = row.need("distance_m" if adjacent else "warning_distance_m")
            least, source = braking_distance(row, brakes, LONGEST, safer=max)
            working = (
                f"First warning {show(given)} m before the {row.get('kind', STOP_SIGNAL)}; "
                f"longest braking {show(least)} m ({source})"
            )
            measure.calculated(row.id, given, "m", lower=least, working=working)
    draw_minimum_spacing(measure)


@requirement("SDS02-2.3.3-maximum")
def test_maximum_spacing(measure, spec, rows):
    """Hold the distance between three-aspect signals against the usual limit, or against the outer
    limit where the row records an exception whose approval is not in doubt."""
    usual = exact(spec.limit("three-aspect spacing").upper)
    outer = exact(spec.limit("exceptional spacing").upper)
    three_aspect = [row for row in sections(rows) if row.get("aspects", 3) == 3]
    for row in some(three_aspect, "no row runs between three-aspect signals"):
        with checking(measure, row):
            given, most, working = row.need("distance_m"), usual, f"At most {show(usual)} m"
            if given > outer:
                most, working = outer, f"At most {show(outer)} m, whatever the exception"
            elif given > usual:
                exception = row.departure("exception")
                if exception.objection:
                    working += f", with no exception: {exception.objection}"
                else:
                    most, working = outer, f"At most {show(outer)} m, by exception. {exception}"
                    figures = {"usual": f"at most {show(usual)} m", "used": f"{show(given)} m"}
                    exception.concede(measure, f"spacing of {row.id}", "2.3.3", **figures)
            measure.calculated(row.id, given, "m", upper=most, working=working)
    draw_maximum_spacing(measure)


@requirement("SDS02-2.3.3-sighting")
def test_sighting(measure, spec, rows, brakes):
    """Where the spacing is over both the fixed distance and its multiple of service braking, the
    second signal's sighting must be more than its minimum."""
    check_wide_sections(measure, spec, rows, brakes, "sighting")


@requirement("SDS02-2.3.3-overlap")
def test_overlap(measure, spec, rows, brakes):
    """Where the spacing is over both the fixed distance and its multiple of service braking, the
    overlap past the second signal should be more than its minimum."""
    check_wide_sections(measure, spec, rows, brakes, "overlap")


def check_wide_sections(measure, spec, rows, brakes, what):
    fixed, ratio = exact(spec.figure("wide spacing")), exact(spec.figure("wide spacing ratio"))
    rows, exempt = sections(rows), 0
    for row in rows:
        with checking(measure, row):
            wide, why = is_wide(row, brakes, fixed, ratio)
            if wide:
                given, least = row.need(f"{what}_m", f"min_{what}_m")
                working = f"{why}, so {what} must be over {show(least)} m"
                measure.calculated(row.id, given, "m", lower=least, exclusive=True, working=working)
            else:
                exempt += 1
                if (given := row.get(f"{what}_m")) is not None:
                    measure.calculated(row.id, given, "m", working=f"{why}, so no limit applies")
    if exempt == len(rows):
        raise NotApplicable("no two signals are widely spaced")


def is_wide(row, brakes, fixed, ratio):
    spacing = row.need("distance_m")
    if spacing <= fixed:
        return False, f"Spacing {show(spacing)} m is not over {show(fixed)} m"
    service, source = braking_distance(row, brakes, SERVICE, safer=min)
    multiple = f"{show(ratio)} × service braking {show(service)} m ({source})"
    if spacing <= ratio * service:
        return False, f"Spacing {show(spacing)} m is not over {multiple}"
    return True, f"Spacing {show(spacing)} m is over {show(fixed)} m and over {multiple}"


def braking_distance(row, brakes, column, safer):
    """The row's own figure or the braking table's, and the safer where there are both."""
    stated, final = row.get(column), None
    try:
        stops = row.get("kind", STOP_SIGNAL) == STOP_SIGNAL
        final = STAND if stops else row.need("target_speed_kmh")
        listed = brakes.distance(row, column, final)
    except Missing as missing:
        if stated is None:
            raise Missing(f"has no {column}; to look it up, it {missing}") from None
        if final is not None:
            brakes.check_stated(row, column, final)
        return stated, f"as given; to check it, the row {missing}" if brakes.given else "as given"
    return listed if stated is None else safer((stated, "as given"), listed, key=lambda x: x[0])
