"""One route's signal control and approach stick."""

from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.virtual.interlocking.circuits import Circuits, RouteCircuit
from trackproof.virtual.interlocking.relays import Energised, PassageStick, Timer


class RouteRelays:
    def __init__(self, name: str, layout: Interlocking, circuits: Circuits) -> None:
        self.name, self.route, self._circuits = name, layout.routes[name], circuits
        route, wired = self.route, circuits.routes.get(name, RouteCircuit())
        approaches = layout.signals[route.signal].approaches
        self.locks_out = route.conflicts if wired.locks_out is None else wired.locks_out
        self._holds = list(route.points) if wired.holds_points is None else wired.holds_points

        self._approach = wired.approach_tracks or []
        self._always_locks = False
        if wired.approach_tracks is None and route.interlocked:
            self._approach = [track for each in approaches for track in each.tracks]
            unseen = not all(each.tracks for each in approaches)
            self._always_locks = unseen or route.locks_when_cleared
        self._behind = [
            (track, rear)
            for each in approaches
            for rear in each.routes_in_rear
            for further in layout.signals[layout.routes[rear].signal].approaches
            for track in further.tracks
        ]
        """Tracks behind a controlled signal in rear, with the route that leads on from them."""

        declared = wired.auto_normalise is None
        self._normalises = route.auto_normalise if declared else wired.auto_normalise
        release = wired.release_tracks
        if release is None and route.aspect == "shunt":
            release = route.tracks[:1]
        elif release is None:
            release = [] if route.auto_normalise else route.tracks[:2]
        self._sticks = [PassageStick(release)]
        if wired.release_order == "either way":
            self._sticks.append(PassageStick(release[::-1]))
        setting = wired.timer_s or route.time_release_s or 0.0
        self.timer = Timer(setting * (1 + circuits.timer_error_percent / 100))

        self.set = False
        self.proceed = False
        self.locked = False
        self._spent = False
        """A train has used this call, so the signal stays at stop until it is called again."""

    @property
    def normal(self) -> bool:
        return not (self.set or self.locked)

    def holds(self, points: str) -> bool:
        return points in self.route.points and (self.set or (self.locked and points in self._holds))

    def control(self, energised: Energised, available: bool, line_clear: bool) -> None:
        """`available`: no other route forbids it. `line_clear`: its block and points allow it."""
        called = energised(self.route.call)
        entered = self.proceed and not energised(self.route.tracks[0])
        self._spent = called and (self._spent or entered)
        normalised = self._spent and self._normalises
        self.set = called and not normalised and (self.set or available)
        proved = self.route.tracks if self.route.aspect == "main" else self.route.tracks[:1]
        self.proceed = self.set and not self._spent and line_clear and all(map(energised, proved))

    def hold(self, energised: Energised, now: float, track_release: bool, normal: set[str]) -> None:
        """Drop the approach stick as the signal clears, and pick it by any of its three paths."""
        self.locked = self.locked or self.proceed
        # A train held at a signal in rear is not approaching this one.
        held = {track for track, rear in self._behind if rear in normal}
        held -= {track for track, rear in self._behind if rear not in normal}
        approaching = self._always_locks or not all(map(energised, set(self._approach) - held))
        early = self._circuits.timer_starts == "train approaches"
        running = self.locked and (approaching if early else not self.proceed)
        reset = not self.locked or self._circuits.timer_resets == "signal clears"
        timed_out = self.timer.feed(running, now, reset=reset)
        passed = [stick.passed(energised, self.locked and track_release) for stick in self._sticks]
        if not self.proceed and (not approaching or any(passed) or timed_out):
            self.locked = False

    def lose_power(self, now: float) -> None:
        """The approach stick latches, so it remembers. Everything else drops."""
        self.set = self.proceed = False
        self.timer.feed(False, now)
