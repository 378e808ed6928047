"""Clauses 11.1.2 and 11.1.3: a locked route holds its points, and not only other signals."""

from trackproof import requirement

from ..interlocking.panel import NORMAL, REVERSE
from ..interlocking.stopwatch import FINEST_POLL_S, wait_for
from .cases import routes, time_releases
from .moves import bring_train_up, expect_locked, expect_release, lock

OTHER_WAY = {NORMAL: REVERSE, REVERSE: NORMAL}


@requirement(
    "SDS11-11.1.3-provided",
    needs=["switch"],
    cases=routes(lambda case: case.route.points),
    seconds=time_releases(1.5),
    otherwise="the layout gives no points",
)
def test_points_are_held(panel, spec, case):
    """With a train at the signal, see each set of points follow its key. Lock the route and key
    them the other way: they must not stir. Once the route has released, they must move."""
    for points, lie in case.route.points.items():
        within_s = case.layout.points[points].operating_s + spec.figure("watch time")
        panel.begin(case.name)
        bring_train_up(panel, case)
        prove_key(panel, case, points, within_s)

        lock(panel, case)
        if panel.detection(points) != lie:
            seen = panel.detection(points)
            panel.expect("points as the route set them", case.name, seen, lie, points=points)
            continue
        panel.key(points, OTHER_WAY[lie])
        seen = "moved" if leave(panel, points, lie, within_s) else "held"
        panel.key(points, None)
        held = panel.expect("points keyed while locked", case.name, seen, "held", points=points)
        if not (held and expect_locked(panel, case, "route while its points are keyed")):
            continue

        if expect_release(panel, case, "route after its time release", case.released_by(spec)):
            seen = throw(panel, points, OTHER_WAY[lie], within_s)
            name = "points keyed once released"
            panel.expect(name, case.name, seen, OTHER_WAY[lie], points=points)


def prove_key(panel, case, points, within_s):
    """Move them both ways, so that their staying put is the locking's doing and not a lead's."""
    for way in NORMAL, REVERSE, NORMAL:
        if throw(panel, points, way, within_s) != way:
            wiring = case.layout.points[points]
            leads = wiring.key_normal, wiring.key_reverse, wiring.normal, wiring.reverse
            cure = f"Check the leads to channels {', '.join(leads)}, and their `operating_s`"
            panel.give_up(case.name, f"is not set, yet points {points} do not go {way}", cure)


def throw(panel, points, way, within_s):
    """Key the points, wait for them, and put the key back to centre. Returns how they lie."""
    panel.key(points, way)
    wait_for(panel.clock, lambda: panel.detection(points) == way, panel.now(), within_s, 1.0)
    panel.key(points, None)
    return panel.detection(points)


def leave(panel, points, lie, within_s):
    """Whether they lose their detection at any look, even if they come back."""

    def stirred():
        return panel.detection(points) != lie

    return wait_for(panel.clock, stirred, panel.now(), within_s, 5 * FINEST_POLL_S) is not None
