"""Clause 11.1.5: a loss of power must not pass for a train.

When power returns, the track relays pick up one by one, just as they do behind a train. So the
track release must stay dead for the power-off time. Its timer has no contact on the bench: we learn
whether it has run by passing a train over a locked route, and seeing whether that releases it.
"""

from trackproof import requirement

from .cases import longest, power_off_s, routes
from .moves import expect_locked, expect_release
from .power_cut import PowerCut

MARGIN_S = 0.25
"""Keeps a train clear of the limit by more than the doubt about when it passed."""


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
    least_s = spec.limit("power-off time").lower
    margin_s = MARGIN_S + 2 * equipment.wiring_delay_s
    just_before_s, just_after_s = least_s - margin_s, least_s + margin_s
    surely_over_s = longest(spec, power_off_s(spec, equipment))

    cut = PowerCut(panel, spec, case)
    expect_locked(panel, case, "route after a loss of power")

    for after_s in (0, least_s / 2, just_after_s):
        if cut.train_releases_route(after_s):
            break

    cut.pass_train(surely_over_s)
    expect_release(panel, case, "route passed once the timer has run", spec.figure("watch time"))
    panel.draw(f"Power-off timer of {case.name}", minimum=(cut.restored, least_s))

    if not cut.released:
        dead_time = cut.at_least()
    elif cut.released_before(just_before_s):
        dead_time = cut.at_most()
    else:
        # Only the third train released it, so the timer may be just right or nearly a half short.
        again = PowerCut(panel, spec, case)
        again.train_releases_route_by(just_before_s)
        again.wait_until(surely_over_s)
        panel.draw(f"Power-off timer of {case.name}, second cut")
        dead_time = again.at_most() if again.released_before(just_before_s) else again.up_to(cut)
    measure("power-off time", dead_time, route=case.name)
