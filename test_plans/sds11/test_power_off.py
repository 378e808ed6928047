"""Clause 11.1.5: a loss of power must not pass for a train.

The time release would free a route in the same two minutes, so each trial clears the signal again
and passes a fresh train, at a chosen time after the power comes back.
"""

from trackproof import NotTested, requirement

from ..interlocking.panel import RELEASED
from ..interlocking.stopwatch import Moment
from .cases import longest, power_off_s, routes
from .moves import expect_locked, expect_release, lock

MARGIN_S = 0.25
"""Keeps a trial clear of the limit by more than the doubt about when it was made."""


@requirement(
    "SDS11-11.1.5-power-off",
    needs=["switch"],
    cases=routes(lambda case: case.has_track_release),
    seconds=240,
    otherwise="no route in the layout may be released by its tracks",
)
def test_power_off_timer(panel, spec, measure, equipment, case):
    """Lock the route, cut the power, and let its tracks drop and pick up as if a train had passed.
    Pass trains soon after, halfway, and just as the time is up: none may release it.
    A later one must."""
    least = spec.limit("power-off time").lower
    margin = MARGIN_S + 2 * equipment.wiring_delay_s
    panel.begin(case.name)
    lock(panel, case)
    restored = lose_power(panel, spec, case)
    expect_locked(panel, case, "route after a loss of power")

    dead, live = restored.latest, None
    for after_s in (0, least / 2, least + margin):
        passage = pass_train(panel, case, restored.latest + after_s)
        if panel.locking(case.name) == RELEASED:
            live = passage.latest
            break
        dead = passage.earliest
    expiry = restored.latest + longest(spec, power_off_s(spec, equipment))
    pass_train(panel, case, expiry)
    expect_release(panel, case, "route passed once the timer has run", spec.figure("watch time"))
    panel.draw(f"Power-off timer of {case.name}", minimum=(restored, least))

    if live is None:
        reading = panel.reading(case.name, restored, Moment(dead, dead), "at-least")
    elif live < restored.earliest + least - margin:
        reading = panel.reading(case.name, restored, Moment(live, live), "at-most")
    else:
        reading = look_closer(panel, spec, case, least - margin, live - restored.middle)
    measure("power-off time", reading, route=case.name)


def look_closer(panel, spec, case, before_s, live_s):
    """The timer ran out in its second half. Cut the power again, and try just before the limit."""
    panel.begin(case.name)
    lock(panel, case)
    restored = lose_power(panel, spec, case)
    trial = pass_train(panel, case, 0)
    passage = pass_train(panel, case, restored.earliest + before_s - 4 * trial.doubt)
    early = panel.locking(case.name) == RELEASED
    panel.wait(longest(spec, power_off_s(spec, case.layout)) - before_s + 4 * trial.doubt)
    panel.draw(f"Power-off timer of {case.name}, second cut")
    if early and passage.latest < restored.earliest + before_s:
        return panel.reading(case.name, restored, Moment(passage.latest, passage.latest), "at-most")
    dead = restored.latest if early else passage.earliest
    return panel.reading(case.name, restored, Moment(*sorted((dead, restored.middle + live_s))))


def lose_power(panel, spec, case):
    """Track relays drop with the supply and pick up one by one, the first track first."""
    panel.power(False)
    panel.wait(spec.figure("watch time"))
    for track in case.release_tracks:
        panel.occupy(track)
    restored = panel.power(True)
    panel.wait(case.layout.start_up_s)
    for track in case.release_tracks:
        panel.vacate(track)
    return restored


def pass_train(panel, case, at_s):
    """Lock the route afresh, and pass a train at this bench time. Returns when it passed."""
    panel.set_route(case.name)
    panel.wait(max(at_s - case.layout.response_s - panel.clock.now(), 0))
    panel.cancel(case.name)
    if panel.locking(case.name) == RELEASED:
        raise NotTested(f"{case.name} does not stay locked, so no track release can be tried")
    entered = panel.clock.now()
    panel.pass_over(case.release_tracks)
    return Moment(entered, panel.clock.now())
