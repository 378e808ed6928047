"""Clause 11.1.7: a main aspect must not shed its locking by stepping down to a shunt."""

from trackproof import NotTested, requirement

from ..design.timers import RUNNING
from ..interlocking.panel import PROCEED, RELEASED, STOP
from ..interlocking.stopwatch import SIGNAL_POLL_S, wait_for
from .cases import Case, routes, time_releases
from .moves import expect_locked, expect_release, lock, step_up


@requirement(
    "SDS11-11.1.7-stepping",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == RUNNING and case.subsidiaries),
    seconds=time_releases(3),
    otherwise="no signal in the layout has both a main and a shunt aspect",
)
def test_stepping(panel, spec, case):
    """With a train at the signal, step up from shunt to main if the interlocking allows it. Cancel
    the main route and call the shunt. One that locks less must stay at stop until the main route
    has released. One that locks as much may clear, but the locking must then run its time."""
    for shunt in case.subsidiaries:
        panel.begin(case.name, shunt)
        stepped = step_up(panel, spec, case, shunt)
        seen = "steps up" if stepped else "waits for the shunt route's release"
        panel.expect("shunt to main (either is allowed)", case.name, seen, None, shunt=shunt)
        if not stepped:
            panel.await_normal(shunt)
        if lesser := Case(case.layout, shunt).locks_less_than(case):
            prove_no_step_down(panel, spec, case, shunt, lesser)
        else:
            for approach in case.signal.approaches:
                prove_locking_kept(panel, spec, case, shunt, approach)


def prove_no_step_down(panel, spec, case, shunt, lesser):
    watch_s = spec.figure("watch time")
    lock(panel, case)
    panel.call(shunt)
    panel.wait(watch_s)
    held = expect_locked(panel, case, "main route when the shunt is called", shunt=shunt)
    early = steps_down(panel, case, shunt, case.released_by(spec))
    why = {"main": case.name, "shunt": lesser}
    if not panel.expect("shunt while main is locked", shunt, early, STOP, **why):
        return
    if held and expect_release(panel, case, "main route after its time release", shunt=shunt):
        panel.cancel(shunt)
        panel.call(shunt)
        seen = panel.aspect(shunt, within_s=watch_s + panel.setting_s(shunt))
        panel.expect("shunt once main is released", shunt, seen, PROCEED, main=case.name)


def prove_locking_kept(panel, spec, case, shunt, approach):
    """Step down in front of a train that is as far back as the main aspect locks, and perhaps
    beyond the shunt's reach. Cancel the shunt: one of the two must hold for the main's time."""
    watch_s = spec.figure("watch time")
    panel.begin(case.name, shunt, *approach.routes_in_rear)
    for route in (case.name, *approach.routes_in_rear):
        panel.set_route(route)
    if track := case.farthest_track(spec, approach):
        panel.occupy(track)
    cancelled = panel.cancel(case.name)
    if panel.locking(case.name) == RELEASED:
        raise NotTested(f"{case.name} does not stay locked, so no step down can be tried")

    panel.call(shunt)
    stepped = panel.aspect(shunt, within_s=watch_s) == PROCEED
    seen = "steps down" if stepped else "waits for the main route's release"
    name = "main to a shunt that locks as much (either is allowed)"
    panel.expect(name, case.name, seen, None, shunt=shunt)
    panel.cancel(shunt)

    def both_free():
        panel.wait(0)
        return panel.is_free(case.name) and panel.is_free(shunt)

    # The timer itself is measured under 11.1.4, so this watch stops short of its end.
    due_s = case.time_release(spec).lower - watch_s - SIGNAL_POLL_S
    freed = wait_for(panel.clock, both_free, cancelled, due_s, SIGNAL_POLL_S)
    seen = "lost" if freed else "kept"
    panel.expect("locking after the shunt is cancelled", case.name, seen, "kept", shunt=shunt)


def steps_down(panel, case, shunt, within_s):
    """PROCEED if the shunt clears while the main route is still locked, else STOP."""

    def either():
        panel.wait(0)
        return panel.aspect(shunt) == PROCEED or panel.locking(case.name) == RELEASED

    wait_for(panel.clock, either, panel.now(), within_s, SIGNAL_POLL_S)
    shown = panel.aspect(shunt)
    # The two contacts are not read at one instant, so the main route's gets time to follow.
    panel.wait(panel.layout.response_s)
    return STOP if panel.locking(case.name) == RELEASED else shown
