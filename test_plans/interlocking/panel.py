"""A test panel: works the interlocking's inputs and watches its outputs, by their own names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, NoReturn, cast

from trackproof import Bench, BenchFault, Interlocking, Measure, Reading, Span, Switch, Wire

from .diagram import Diagram
from .stopwatch import RELEASE_POLL_S, SIGNAL_POLL_S, Moment, interval, wait_for

PROCEED, STOP = "proceed", "stop"
LOCKED, RELEASED = "locked", "released"
NORMAL, REVERSE, UNDETECTED = "normal", "reverse", "not detected"
PATIENCE_S = 60.0
"""How long a step that only prepares a test may take, beyond any timer that it waits for."""


class Panel:
    def __init__(
        self, bench: Bench, layout: Interlocking, measure: Measure, after_power_on_s: float = 0.0
    ) -> None:
        self.layout, self.clock = layout, bench.clock
        self._measure, self._after_power_on_s = measure, after_power_on_s
        channels = *layout.channels(), *layout.points_channels()
        self._wires = {channel: Wire.parse(channel) for _, channel in channels}
        if bench.file.simulator is None:
            self._refuse_shared_channels(bench)
        units = sorted({wire.unit for wire in self._wires.values()})
        self._units = {unit: cast(Switch, bench.instrument(unit)) for unit in units}
        self._closed = self._read_back()
        self._watched: list[str] = []
        self._seen: dict[tuple[str, str], bool] = {}
        """By route and contact: whether it was closed at the last look."""
        self._released: set[str] = set()
        self._diagram = Diagram(self.clock.now())

    def begin(self, *routes: str) -> None:
        """Power on, no train, nothing called, everything proved. Then watch these routes."""
        layout = self.layout
        calls = [route.call for route in layout.routes.values()]
        diverging = [relay for line in layout.single_lines for relay in line.diverging.values()]
        keys = [key for p in layout.points.values() for key in (p.key_normal, p.key_reverse)]
        for channel in calls + diverging + keys:
            self._set(channel, False)
        for channel, wire in self._wires.items():
            if wire.bit is None and channel not in (*calls, *diverging, *keys, layout.power):
                self._set(channel, True)
        if layout.power not in self._closed:
            self._set(layout.power, True)
            self.clock.sleep(layout.start_up_s + self._after_power_on_s)
        self.clock.sleep(layout.response_s)
        self._watched = list(layout.routes)
        self.await_normal(*layout.routes)
        self._watched, self._diagram = list(routes), Diagram(self.clock.now())
        self.wait(layout.response_s)

    def work(
        self,
        lane: str,
        channel: str,
        closed: bool,
        *,
        shown: bool | None = None,
        settle: bool = True,
    ) -> Moment:
        """Move one relay, give the interlocking time to follow, and look. Returns its Moment."""
        before = self.clock.now()
        moved = self._set(channel, closed)
        moment = Moment(before, self.clock.now())
        if moved:
            self._diagram.change(lane, moment.middle, closed if shown is None else shown)
        if settle:
            self.wait(self.layout.response_s)
        return moment

    def occupy(self, track: str) -> Moment:
        return self.work(f"{track} occupied", self.layout.tracks[track].clear, False, shown=True)

    def vacate(self, track: str) -> Moment:
        return self.work(f"{track} occupied", self.layout.tracks[track].clear, True, shown=False)

    def call(self, route: str) -> Moment:
        return self.work(f"{route} called", self.layout.routes[route].call, True)

    def cancel(self, route: str, *, settle: bool = True) -> Moment:
        return self.work(f"{route} called", self.layout.routes[route].call, False, settle=settle)

    def power(self, on: bool) -> Moment:
        return self.work("power on", self.layout.power, on)

    def key(self, points: str, lie: str | None) -> None:
        """Turn the points' own key to NORMAL or REVERSE, or with None back to centre."""
        wiring = self.layout.points[points]
        keys = {NORMAL: wiring.key_normal, REVERSE: wiring.key_reverse}
        for way in sorted(keys, key=lambda way: way == lie):
            self.work(f"{points} keyed {way}", keys[way], way == lie, settle=False)
        self.wait(self.layout.response_s)

    def detection(self, points: str) -> str:
        """NORMAL or REVERSE, or UNDETECTED unless just one of the two contacts is closed."""
        wiring, made = self.layout.points[points], []
        for way, contact in (NORMAL, wiring.normal), (REVERSE, wiring.reverse):
            unit, channel, bit = self._wires[contact]
            closed = bool(self._units[unit].read_inputs(channel) >> (bit or 0) & 1)
            self._diagram.note(f"{points} {way}", self.clock.now(), closed)
            made += [way] if closed else []
        return made[0] if len(made) == 1 else UNDETECTED

    def setting_s(self, route: str) -> float:
        """How long the route's points may take to move, before its signal can clear."""
        moving = (self.layout.points[name] for name in self.layout.routes[route].points)
        return sum(each.operating_s for each in moving)

    def move(self, leaving: str, entering: str) -> None:
        """A train goes from one track to the next, and is on both for a moment."""
        self.occupy(entering)
        self.vacate(leaving)

    def pass_over(self, tracks: Sequence[str]) -> None:
        """A short train runs on to the first track and off the last."""
        self.occupy(tracks[0])
        for leaving, entering in pairwise(tracks):
            self.move(leaving, entering)
        self.vacate(tracks[-1])

    def wait(self, seconds: float) -> None:
        self.clock.sleep(seconds)
        self._look()

    def set_route(self, route: str) -> None:
        """Clear a signal for a test. With `begin`, this sees both its contacts both ways."""
        self.call(route)
        seen = self.aspect(route, within_s=PATIENCE_S + self.setting_s(route))
        if seen != PROCEED or self._seen[route, "normal"]:
            fault = "shows normal with its signal clear" if self._seen[route, "proceed"] else None
            self.give_up(route, fault or "did not clear when called, with nothing against it")
        self._released.discard(route)

    def prove_leads(self, *routes: str) -> None:
        """See each signal clear, so that its staying at stop is the interlocking's doing."""
        for route in routes:
            self.begin(route)
            self.set_route(route)

    def await_normal(self, *routes: str) -> None:
        """Wait, between trials, until cancelled routes are at stop and free."""

        def busy() -> list[str]:
            self._look()
            return [r for r in routes if self._seen[r, "proceed"] or not self._seen[r, "normal"]]

        longest = max(self.layout.routes[route].time_release_s or 0 for route in routes)
        within_s = 2 * longest + PATIENCE_S
        if not wait_for(self.clock, lambda: not busy(), self.now(), within_s, RELEASE_POLL_S):
            self.give_up(next(iter(busy()), routes[0]), "is not called, yet does not show normal")

    def aspect(self, route: str, within_s: float = 0.0) -> str:
        """PROCEED if the signal shows it now or at any look within the time, else STOP."""
        if self._seen[route, "proceed"]:
            return PROCEED
        cleared = within_s and self.when(route, "proceed", True, self.now(), within_s)
        return PROCEED if cleared else STOP

    def locking(self, route: str, within_s: float = 0.0) -> str:
        """RELEASED if the route has shown normal since it was set, or does within the time."""
        if route not in self._released and within_s:
            self.when(route, "normal", True, self.now(), within_s)
        return RELEASED if route in self._released else LOCKED

    def is_free(self, route: str) -> bool:
        """Whether the route showed normal at the last look."""
        return self._seen[route, "normal"]

    def when(
        self,
        route: str,
        contact: str,
        closed: bool,
        since: Moment,
        within_s: float,
        critical_s: float | None = None,
    ) -> Moment | None:
        """The Moment at which a route's `proceed` or `normal` contact goes this way, or None."""

        def happened() -> bool:
            self._look()
            return self._seen[route, contact] == closed

        coarsest_s = RELEASE_POLL_S if contact == "normal" else SIGNAL_POLL_S
        return wait_for(self.clock, happened, since, within_s, coarsest_s, critical_s)

    def now(self) -> Moment:
        now = self.clock.now()
        return Moment(now, now)

    def reading(
        self,
        route: str,
        start: Moment,
        end: Moment,
        bound: Literal["at-least", "at-most"] | None = None,
    ) -> Reading:
        self._confirm()
        return interval(start, end, self.layout.wiring_delay_s, self._unit_of(route), bound)

    def expect(
        self, name: str, route: str, observed: str, expected: str | None, **conditions: Any
    ) -> bool:
        """Judge what was seen of a route. A failure is drawn as far as it has gone."""
        self._confirm()
        unit = self._unit_of(route)
        result = self._measure.state(
            name, observed, expected, instrument=unit, route=route, **conditions
        )
        if result.verdict == "fail":
            details = "".join(
                f"; {key.replace('_', ' ')}: {value}" for key, value in conditions.items()
            )
            self.draw(f"Failure of {route}: {name}{details}")
        return observed == expected

    def draw(self, title: str, **spans: tuple[Moment, float]) -> None:
        """Add the timing diagram since `begin`. Each span is a label and (Moment, seconds)."""
        # Watch a little longer, so that the last change is not lost in the diagram's edge.
        self.wait(max(self.layout.response_s, (self.clock.now() - self._diagram.start_s) / 50))
        marks = [
            Span(label=f"{seconds:g} s {label}", start=start.middle, end=start.middle + seconds)
            for label, (start, seconds) in spans.items()
        ]
        self._measure.chart(self._diagram.chart(title, self.clock.now(), marks))

    def give_up(self, route: str, what: str, cure: str | None = None) -> NoReturn:
        """For what a loose lead would also cause: the bench cannot tell whose fault that is."""
        self.draw(f"{route} {what}")
        wiring = self.layout.routes[route]
        cure = cure or (
            f"Check the interlocking's supply and the leads to channels {wiring.call}, "
            f"{wiring.proceed} and {wiring.normal}, and to all that the route proves"
        )
        raise BenchFault(f"route {route} {what}. {cure}")

    def _refuse_shared_channels(self, bench: Bench) -> None:
        rig = bench.file.rig
        for name, channel in (rig.contactors | rig.contacts).items():
            if channel != "manual" and Wire.parse(channel) in self._wires.values():
                raise BenchFault(
                    f"channel {channel} is wired to the track rig's `{name}` too. Use other "
                    "channels, or unplug the rig and use a bench file with no `rig`"
                )

    def _set(self, channel: str, closed: bool) -> bool:
        if (channel in self._closed) == closed:
            return False
        wire = self._wires[channel]
        self._units[wire.unit].set_channel(wire.channel, closed)
        self._closed ^= {channel}
        return True

    def _look(self) -> None:
        now = self.clock.now()
        bytes_read: dict[tuple[str, int], int] = {}
        for route in self._watched:
            for contact in ("proceed", "normal"):
                unit, channel, bit = self._wires[getattr(self.layout.routes[route], contact)]
                if (unit, channel) not in bytes_read:
                    bytes_read[unit, channel] = self._units[unit].read_inputs(channel)
                closed = self._seen[route, contact] = bool(
                    bytes_read[unit, channel] >> (bit or 0) & 1
                )
                self._diagram.note(f"{route} {contact}", now, closed)
            if self._seen[route, "normal"]:
                self._released.add(route)

    def _read_back(self) -> set[str]:
        closed: set[str] = set()
        for name, unit in self._units.items():
            relays = {
                wire.channel: channel
                for channel, wire in self._wires.items()
                if wire.unit == name and wire.bit is None
            }
            closed |= {relays[number] for number in unit.closed(relays)} if relays else set()
        return closed

    def _confirm(self) -> None:
        for unit in self._units.values():
            unit.confirm()

    def _unit_of(self, route: str) -> str:
        return self._wires[self.layout.routes[route].normal].unit
