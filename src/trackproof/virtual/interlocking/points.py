"""One set of points: its machine, its detection and the routes that lock it."""

from trackproof.subjects.interlocking.layout import Points
from trackproof.virtual.interlocking.relays import Energised, Timer


class PointMachine:
    def __init__(self, points: Points) -> None:
        self.points = points
        self.lie = "normal"
        """The way that they lie, or are moving."""
        self.timer = Timer(0.75 * points.operating_s)
        self._moving = False

    @property
    def detected(self) -> str | None:
        return None if self._moving else self.lie

    def keyed(self, energised: Energised) -> str | None:
        normal, reverse = energised(self.points.key_normal), energised(self.points.key_reverse)
        return None if normal == reverse else "normal" if normal else "reverse"

    def drive(self, called: str | None, locked: bool, now: float) -> None:
        if called not in (None, self.lie) and not locked:
            self.lie, self._moving = str(called), True
            self.timer.feed(False, now)
        if self.timer.feed(self._moving, now):
            self._moving = False
