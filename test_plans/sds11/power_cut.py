"""One loss of power, and what the trains passed after it show of the power-off timer."""

from __future__ import annotations

from trackproof import NotTested, Reading, Specification

from ..interlocking.panel import RELEASED, Panel
from ..interlocking.stopwatch import Moment
from .cases import Case
from .moves import lock


class PowerCut:
    """Every time given to it is in seconds from the power's return."""

    def __init__(self, panel: Panel, spec: Specification, case: Case) -> None:
        """Lock the route and cut the power. Its tracks drop, then pick up first track first."""
        self._panel, self._case = panel, case
        panel.begin(case.name)
        lock(panel, case)
        panel.power(False)
        panel.wait(spec.figure("watch time"))
        for track in case.release_tracks:
            panel.occupy(track)
        self.restored = panel.power(True)
        panel.wait(case.layout.start_up_s)
        for track in case.release_tracks:
            panel.vacate(track)
        self.released = False
        self._dead_at = self._live_at = self.restored.latest
        """In bench time: when the track release was last seen dead, and first seen working."""

    def pass_train(self, after_s: float) -> Moment:
        """Lock the route afresh, lest its time release free it, and pass a train at this time."""
        panel, case = self._panel, self._case
        panel.set_route(case.name)
        self.wait_until(after_s - case.layout.response_s)
        panel.cancel(case.name)
        if panel.locking(case.name) == RELEASED:
            raise NotTested(f"{case.name} does not stay locked, so no track release can be tried")
        entered = panel.clock.now()
        panel.pass_over(case.release_tracks)
        return Moment(entered, panel.clock.now())

    def train_releases_route(self, after_s: float) -> bool:
        """Pass a train that enters at this time, and note what that shows."""
        passage = self.pass_train(after_s)
        self.released = self._panel.locking(self._case.name) == RELEASED
        if self.released:
            self._live_at = passage.latest
        else:
            self._dead_at = passage.earliest
        return self.released

    def train_releases_route_by(self, by_s: float) -> bool:
        """The same for a train that is gone by this time. A first one shows how long they take."""
        trial = self.pass_train(0)
        takes_s = trial.latest - trial.earliest
        return self.train_releases_route(by_s - 2 * takes_s - 2 * self.restored.doubt)

    def wait_until(self, after_s: float) -> None:
        self._panel.wait(max(self.restored.latest + after_s - self._panel.clock.now(), 0))

    def released_before(self, after_s: float) -> bool:
        return self.released and self._live_at < self.restored.earliest + after_s

    def at_least(self) -> Reading:
        """The timer was still running when the last train entered."""
        end = Moment(self._dead_at, self._dead_at)
        return self._panel.reading(self._case.name, self.restored, end, "at-least")

    def at_most(self) -> Reading:
        """The timer had run by the time that a train released the route."""
        end = Moment(self._live_at, self._live_at)
        return self._panel.reading(self._case.name, self.restored, end, "at-most")

    def up_to(self, other: PowerCut) -> Reading:
        """The timer ends between this cut's last train and the one that released the other."""
        live_at = self.restored.middle + other._live_at - other.restored.middle
        end = Moment(*sorted((self._dead_at, live_at)))
        return self._panel.reading(self._case.name, self.restored, end)
