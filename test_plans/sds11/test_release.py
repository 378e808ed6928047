"""Clauses 11.1.4 and 11.1.6: what may release approach locking, and what may not."""

from trackproof import NotApplicable, requirement

from ..design.departures import Departure
from ..design.design_table import exact, show
from ..design.timers import RUNNING, SUBSIDIARY, time_release_limit
from ..interlocking.panel import RELEASED, STOP
from .cases import routes, time_releases
from .moves import bring_train_up, expect_locked, expect_release, lock, step_up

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
    "SDS11-11.1.4-time-release",
    cases=routes(lambda case: case.signal_type == SUBSIDIARY and case.main_aspects),
    otherwise="the layout has no subsidiary signal with a main aspect",
)
def test_subsidiary_time_matches_main(spec, measure, case):
    """Hold a subsidiary's time in the control table against its main aspect's. A shorter one needs
    a reason whose approval is not in doubt, and must still reach SDS 09's time."""
    main = max(case.main_aspects, key=lambda each: each.shown_s)
    shown, usual = exact(case.shown_s), exact(main.time_release(spec).lower)
    name, least = "subsidiary's time in the control table", usual
    working = f"Its main aspect, {main}, has {show(usual)} s"
    if shown < usual:
        reason = reason_for_shorter_release(spec, case)
        if reason.objection:
            working += f", and {reason.objection} (`shorter_release`)"
        elif reason.unrecorded:
            gap = f"the `shorter_release` of {case} has no {', '.join(reason.unrecorded)}"
            measure.missing(name, gap, route=case.name)
            return
        else:
            options = {"separate_lock": case.route.separate_lock, "nominated_yard": False}
            least = exact(spec.limit(time_release_limit(SUBSIDIARY, **options)).lower)
            working += f". {reason}"
            if shown >= least:
                figures = {"usual": f"{show(usual)} s, as for {main}", "used": f"{show(shown)} s"}
                reason.concede(measure, f"time release of {case}", "11.1.4.2", **figures)
    measure.calculated(name, shown, "s", lower=least, working=working, route=case.name)


def reason_for_shorter_release(spec, case):
    if given := case.route.shorter_release:
        return Departure(given.reason, given.model_dump(exclude={"reason"}))
    if case.route.separate_lock and spec.choice("separate lock") == "is a reason":
        return Departure("separate_lock: SDS 09 gives such a subsidiary a shorter time")
    return Departure("")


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
