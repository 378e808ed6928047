"""Clause 11.1.3: where approach locking is provided, and from how far back it acts."""

from fractions import Fraction
from itertools import pairwise

from trackproof import requirement

from ..design.timers import GROUND_SHUNT, RUNNING, SUBSIDIARY
from ..interlocking.panel import LOCKED, PROCEED, RELEASED, STOP
from .cases import routes, time_releases
from .moves import bring_train_up, expect_locked, expect_release


@requirement(
    "SDS11-11.1.3-provided",
    needs=["switch"],
    cases=routes(),
    seconds=time_releases(1.5),
    otherwise="the layout has no interlocked route",
)
def test_every_route_locks(panel, spec, case):
    """Clear the signal for a waiting train and cancel it. The route must stay locked and keep each
    conflicting route at stop; once its time has run, it must release and let them clear."""
    watch_s = spec.figure("watch time")
    panel.prove_leads(*case.rivals)
    panel.begin(case.name, *case.rivals)
    bring_train_up(panel, case)
    panel.set_route(case.name)
    panel.cancel(case.name)
    panel.expect("signal when cancelled", case.name, panel.aspect(case.name), STOP)
    panel.wait(watch_s)
    if not expect_locked(panel, case, "route cancelled in front of a train"):
        return

    for rival in case.rivals:
        panel.set_route(case.name)  # so that the time release starts afresh for each
        panel.cancel(case.name)
        panel.call(rival)
        seen = panel.aspect(rival, within_s=watch_s + panel.setting_s(rival))
        panel.cancel(rival)
        if not panel.expect("conflicting signal while locked", rival, seen, STOP, locked=case.name):
            return

    if not expect_release(panel, case, "route after its time release", case.released_by(spec)):
        return
    for rival in case.rivals:
        panel.call(rival)
        seen = panel.aspect(rival, within_s=watch_s + panel.setting_s(rival))
        panel.expect("conflicting signal once released", rival, seen, PROCEED, released=case.name)
        panel.cancel(rival)
        panel.await_normal(rival)


@requirement(
    "SDS11-11.1.3.1-running",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == RUNNING),
    seconds=time_releases(1),
    otherwise="the layout has no interlocked main route",
)
def test_running_signal(panel, spec, measure, case):
    """Cancel the route with no train, then with a train on each track back to where its driver
    sights the first signal affected, and run that train up to the signal."""
    prove_locking_point(panel, spec, measure, case)


@requirement(
    "SDS11-11.1.3.2-subsidiary",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == SUBSIDIARY),
    seconds=time_releases(1),
    otherwise="the layout has no interlocked subsidiary signal",
)
def test_subsidiary_signal(panel, spec, measure, case):
    """Cancel the route with no train, then with a train on each track that is past the signal in
    rear, in sight and within reach, and run that train up to the signal."""
    prove_locking_point(panel, spec, measure, case)


@requirement(
    "SDS11-11.1.3.3-ground",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == GROUND_SHUNT),
    seconds=time_releases(1),
    otherwise="the layout has no interlocked ground signal",
)
def test_ground_signal(panel, spec, measure, case):
    """Cancel the route with no train, then with a train on each track that is past the signal in
    rear, in sight and within reach, and run that train up to the signal."""
    prove_locking_point(panel, spec, measure, case)


def prove_locking_point(panel, spec, measure, case):
    at_once = case.locks_at_once(spec)
    panel.begin(case.name)
    panel.set_route(case.name)
    panel.cancel(case.name)
    seen = panel.locking(case.name, within_s=spec.figure("watch time"))
    if seen == LOCKED and not at_once:
        tracks = {track: None for each in case.signal.approaches for track in each.tracks}
        leads = ", ".join(f"{track} ({case.layout.tracks[track].clear})" for track in tracks)
        cure = f"Check the leads to {leads}. If it is meant to, write `locks_when_cleared: true`"
        panel.give_up(case.name, "locks with no train in rear", cure)
    panel.expect("route cancelled with no train", case.name, seen, LOCKED if at_once else RELEASED)
    if at_once:
        expect_release(panel, case, "route after its time release", case.released_by(spec))
    for approach in case.signal.approaches:
        if approach.tracks:
            prove_approach(panel, spec, measure, case, approach)


def prove_approach(panel, spec, measure, case, approach):
    metres, why = case.locking_point(spec, approach)
    required, reached, locking = exact(metres), Fraction(0), []
    for track in approach.tracks:
        if reached >= required or not locks_from(panel, spec, case, approach, track):
            break
        reached += exact(case.layout.tracks[track].length_m)
        locking.append(track)
    else:
        if reached < required and approach.beyond == "more tracks":
            gap = f"the tracks listed in rear of {case.route.signal} end at {float(reached):g} m"
            cure = f"list them back to {metres:g} m, or say what lies `beyond`"
            measure.missing("locking distance", f"{gap}: {cure}", route=case.name)
            return
        if reached < required:
            required, why = reached, f"{why}; the track circuits end at {float(reached):g} m"

    working = f"{why}. Shown to lock from: {', '.join(locking) or 'no track'}"
    measure.calculated(
        "locking distance", reached, "m", lower=required, working=working, route=case.name
    )
    if reached >= required and len(locking) > 1:
        for leaving, entering in pairwise(reversed(locking)):
            panel.move(leaving, entering)
        expect_locked(panel, case, "route as the train runs up to the signal", start=locking[-1])


def locks_from(panel, spec, case, approach, track):
    # A train held at a signal in rear need not lock this one, so those signals are cleared too.
    panel.begin(case.name, *approach.routes_in_rear)
    for route in (case.name, *approach.routes_in_rear):
        panel.set_route(route)
    panel.occupy(track)
    panel.cancel(case.name)
    panel.wait(spec.figure("watch time"))
    return expect_locked(panel, case, "route cancelled with a train in rear", track=track)


def exact(metres):
    return Fraction(f"{metres:.6f}")
