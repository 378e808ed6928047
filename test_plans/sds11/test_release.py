"""Clauses 11.1.4, 11.1.6 and 11.1.7: what may release approach locking, and what may not."""

from trackproof import NotApplicable, requirement

from ..design.timers import RUNNING
from ..interlocking.panel import PROCEED, RELEASED, STOP
from ..interlocking.stopwatch import SIGNAL_POLL_S, wait_for
from .cases import routes, time_releases
from .moves import bring_train_up, expect_locked, expect_release, lock

NO_AUTO_NORMALISING = "no main route is normalised by its first track alone"


@requirement(
    "SDS11-11.1.4-track-release",
    needs=["switch"],
    cases=routes(lambda case: case.has_track_release),
    seconds=time_releases(1),
    otherwise="no route in the layout may be released by its tracks",
)
def test_track_release(panel, spec, case):
    """With the route locked and the track in rear still occupied, occupy the wrong tracks, and the
    right ones in the wrong order: none may release it. Then pass a train properly: it must."""
    tracks, watch_s = case.route.tracks, spec.figure("watch time")
    wrong = {"second track alone": tracks[1:2]} if len(tracks) > 1 else {}
    if case.signal_type == RUNNING:
        wrong |= {"first track alone": tracks[:1], "reverse order": tracks[1::-1]}
    for movement, path in wrong.items():
        panel.begin(case.name)
        lock(panel, case)
        panel.pass_over(path)
        panel.wait(watch_s)
        expect_locked(panel, case, "route after a false passage", by=movement)

    panel.begin(case.name)
    lock(panel, case)
    if expect_locked(panel, case, "route before the train passes"):
        panel.pass_over(case.release_tracks)
        expect_release(panel, case, "route after the train passes", watch_s)


@requirement(
    "SDS11-11.1.4-time-release",
    needs=["switch"],
    cases=routes(),
    seconds=time_releases(2.5),
    otherwise="the layout has no interlocked route",
)
def test_time_release(panel, spec, measure, case):
    """Let the timer run halfway, clear the signal again, and stand a train at it for a whole
    period. Then cancel, and time from the signal's return to stop until the route releases."""
    limit, released_by = case.time_release(spec), case.released_by(spec)
    panel.begin(case.name)
    lock(panel, case)
    panel.wait(limit.lower / 2)
    panel.set_route(case.name)
    panel.wait(released_by)

    cancelled = panel.cancel(case.name, settle=False)
    watch_s = spec.figure("watch time")
    at_stop = panel.when(case.name, "proceed", False, cancelled, watch_s, critical_s=0)
    if not panel.expect("signal when cancelled", case.name, panel.aspect(case.name), STOP):
        return
    released = panel.when(case.name, "normal", True, at_stop, released_by, critical_s=limit.lower)
    if released:
        reading = panel.reading(case.name, at_stop, released)
        measure("time release", reading, limit=limit, claimed=case.shown_s, route=case.name)
        panel.draw(f"Time release of {case.name}", minimum=(at_stop, limit.lower))
    expect_release(panel, case, "route after its time release")


@requirement(
    "SDS11-11.1.6-auto-normalise",
    needs=["switch"],
    cases=routes(lambda case: not case.has_track_release),
    seconds=time_releases(2.5),
    otherwise=NO_AUTO_NORMALISING,
)
def test_no_track_release(panel, spec, case):
    """Pass a train over the first and second tracks, with the track in rear still occupied. The
    main route must stay locked until its time has run, also when it was stepped up from a shunt."""
    for shunt in (None, *case.subsidiaries):
        way = {"stepped_up_from": shunt} if shunt else {}
        panel.begin(case.name, *way.values())
        if shunt and not step_up(panel, spec, case, shunt):
            continue
        panel.set_route(case.name)
        bring_train_up(panel, case)
        panel.pass_over(case.release_tracks)
        panel.expect("signal behind the train", case.name, panel.aspect(case.name), STOP, **way)
        panel.cancel(case.name)
        panel.wait(spec.figure("watch time"))
        if expect_locked(panel, case, "main route after the train passes", **way):
            within_s = case.released_by(spec)
            expect_release(panel, case, "route after its time release", within_s, **way)


@requirement(
    "SDS11-11.1.6-auto-normalise",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == RUNNING and case.has_track_release),
    seconds=10,
    otherwise=NO_AUTO_NORMALISING,
)
def test_no_undeclared_normalising(panel, spec, case):
    """On each main route that does have a track release, occupy the first track alone with the call
    still standing: the route must stay set."""
    panel.begin(case.name)
    panel.set_route(case.name)
    panel.pass_over(case.route.tracks[:1])
    held = case.locks_at_once(spec)
    freed = panel.locking(case.name, case.released_by(spec) if held else spec.figure("watch time"))
    seen = "normalised" if freed == RELEASED else "set"
    if panel.expect("route with a track release, after its first track", case.name, seen, "set"):
        raise NotApplicable(NO_AUTO_NORMALISING)


@requirement(
    "SDS11-11.1.7-stepping",
    needs=["switch"],
    cases=routes(lambda case: case.signal_type == RUNNING and case.subsidiaries),
    seconds=time_releases(3),
    otherwise="no signal in the layout has both a main and a shunt aspect",
)
def test_stepping(panel, spec, case):
    """With a train at the signal, step up from shunt to main if the interlocking allows it. Cancel
    the main route and call the shunt: it must stay at stop until the main route has released."""
    watch_s = spec.figure("watch time")
    for shunt in case.subsidiaries:
        panel.begin(case.name, shunt)
        stepped = step_up(panel, spec, case, shunt)
        seen = "steps up" if stepped else "waits for the shunt route's release"
        panel.expect("shunt to main (either is allowed)", case.name, seen, None, shunt=shunt)
        if not stepped:
            panel.await_normal(shunt)
        lock(panel, case)

        panel.call(shunt)
        panel.wait(watch_s)
        held = expect_locked(panel, case, "main route when the shunt is called", shunt=shunt)
        early = steps_down(panel, case, shunt, case.released_by(spec))
        if not panel.expect("shunt while main is locked", shunt, early, STOP, main=case.name):
            continue
        if held and expect_release(panel, case, "main route after its time release", shunt=shunt):
            panel.cancel(shunt)
            panel.call(shunt)
            seen = panel.aspect(shunt, within_s=watch_s)
            panel.expect("shunt once main is released", shunt, seen, PROCEED, main=case.name)


def step_up(panel, spec, case, shunt):
    """Clear the shunt for a waiting train, then call the main route in its place."""
    panel.set_route(shunt)
    bring_train_up(panel, case)
    panel.cancel(shunt)
    panel.call(case.name)
    if panel.aspect(case.name, within_s=spec.figure("watch time")) == PROCEED:
        return True
    panel.cancel(case.name)
    return False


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
