"""Steps that several procedures share."""

from typing import Any

from trackproof import Specification

from ..interlocking.panel import LOCKED, PROCEED, RELEASED, Panel
from .cases import Case


def bring_train_up(panel: Panel, case: Case) -> None:
    """A train stands at the signal. With no track circuit in rear, there is nothing to switch."""
    if case.berth:
        panel.occupy(case.berth)


def lock(panel: Panel, case: Case) -> None:
    """Clear the signal, bring a train up to it, and put the signal back in its face."""
    panel.set_route(case.name)
    bring_train_up(panel, case)
    panel.cancel(case.name)


def expect_locked(panel: Panel, case: Case, name: str, **conditions: Any) -> bool:
    return panel.expect(name, case.name, panel.locking(case.name), LOCKED, **conditions)


def expect_release(
    panel: Panel, case: Case, name: str, within_s: float = 0.0, **conditions: Any
) -> bool:
    observed = panel.locking(case.name, within_s)
    return panel.expect(name, case.name, observed, RELEASED, **conditions)


def step_up(panel: Panel, spec: Specification, case: Case, shunt: str) -> bool:
    """Clear the shunt for a waiting train, then call the main route in its place."""
    panel.set_route(shunt)
    bring_train_up(panel, case)
    panel.cancel(shunt)
    panel.call(case.name)
    within_s = spec.figure("watch time") + panel.setting_s(case.name)
    if panel.aspect(case.name, within_s) == PROCEED:
        return True
    panel.cancel(case.name)
    return False
