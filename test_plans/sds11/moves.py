"""Steps that several procedures share."""

from ..principles.panel import LOCKED, RELEASED


def bring_train_up(panel, case):
    """A train stands at the signal. With no track circuit in rear, there is nothing to switch."""
    if case.berth:
        panel.occupy(case.berth)


def lock(panel, case):
    """Clear the signal, bring a train up to it, and put the signal back in its face."""
    panel.set_route(case.name)
    bring_train_up(panel, case)
    panel.cancel(case.name)


def expect_locked(panel, case, name, **conditions):
    return panel.expect(name, case.name, panel.locking(case.name), LOCKED, **conditions)


def expect_release(panel, case, name, within_s=0.0, **conditions):
    observed = panel.locking(case.name, within_s)
    return panel.expect(name, case.name, observed, RELEASED, **conditions)
