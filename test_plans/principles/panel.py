"""A test panel: works the interlocking's inputs and watches its outputs, by their own names."""

from itertools import pairwise

from trackproof import BenchFault, Span, Wire

from .diagram import Diagram
from .stopwatch import RELEASE_POLL_S, SIGNAL_POLL_S, Moment, interval, wait_for

PROCEED, STOP = "proceed", "stop"
LOCKED, RELEASED = "locked", "released"
PATIENCE_S = 60.0
"""How long a step that only prepares a test may take, beyond any timer that it waits for."""


class Panel:
    def __init__(self, bench, layout, measure, after_power_on_s=0.0):
        self.layout, self.clock = layout, bench.clock
        self._measure, self._after_power_on_s = measure, after_power_on_s
        self._wires = {channel: Wire.parse(channel) for _, channel in layout.channels()}
        units = sorted({wire.unit for wire in self._wires.values()})
        self._units = {unit: bench.instrument(unit) for unit in units}
        self._closed = self._read_back()
        self._watched, self._seen, self._released = [], {}, set()
        self._diagram = Diagram(self.clock.now())

    def begin(self, *routes):
        """Power on, no train, nothing called, everything proved. Then watch these routes."""
        layout = self.layout
        calls = [route.call for route in layout.routes.values()]
        diverging = [relay for line in layout.single_lines for relay in line.diverging.values()]
        for channel in calls + diverging:
            self._set(channel, False)
        for channel, wire in self._wires.items():
            if wire.bit is None and channel not in (*calls, *diverging, layout.power):
                self._set(channel, True)
        if layout.power not in self._closed:
            self._set(layout.power, True)
            self.clock.sleep(layout.start_up_s + self._after_power_on_s)
        self.clock.sleep(layout.response_s)
        self._watched = list(layout.routes)
        self.await_normal(*layout.routes)
        self._watched, self._diagram = list(routes), Diagram(self.clock.now())
        self.wait(layout.response_s)

    def work(self, lane, channel, closed, *, shown=None, settle=True):
        """Move one relay, give the interlocking time to follow, and look. Returns its Moment."""
        before = self.clock.now()
        moved = self._set(channel, closed)
        moment = Moment(before, self.clock.now())
        if moved:
            self._diagram.change(lane, moment.middle, closed if shown is None else shown)
        if settle:
            self.wait(self.layout.response_s)
        return moment

    def occupy(self, track):
        return self.work(f"{track} occupied", self.layout.tracks[track].clear, False, shown=True)

    def vacate(self, track):
        return self.work(f"{track} occupied", self.layout.tracks[track].clear, True, shown=False)

    def call(self, route):
        return self.work(f"{route} called", self.layout.routes[route].call, True)

    def cancel(self, route, *, settle=True):
        return self.work(f"{route} called", self.layout.routes[route].call, False, settle=settle)

    def power(self, on):
        return self.work("power on", self.layout.power, on)

    def move(self, leaving, entering):
        """A train goes from one track to the next, and is on both for a moment."""
        self.occupy(entering)
        self.vacate(leaving)

    def pass_over(self, tracks):
        """A short train runs on to the first track and off the last."""
        self.occupy(tracks[0])
        for leaving, entering in pairwise(tracks):
            self.move(leaving, entering)
        self.vacate(tracks[-1])

    def wait(self, seconds):
        self.clock.sleep(seconds)
        self._look()

    def set_route(self, route):
        """Clear a signal for a test. With `begin`, this sees both its contacts both ways."""
        self.call(route)
        if self.aspect(route, within_s=PATIENCE_S) != PROCEED or self._seen[route, "normal"]:
            fault = "shows normal with its signal clear" if self._seen[route, "proceed"] else None
            self._give_up(route, fault or "did not clear when called, with nothing against it")
        self._released.discard(route)

    def await_normal(self, *routes):
        """Wait, between trials, until cancelled routes are at stop and free."""

        def busy():
            self._look()
            return [r for r in routes if self._seen[r, "proceed"] or not self._seen[r, "normal"]]

        longest = max(self.layout.routes[route].time_release_s or 0 for route in routes)
        within_s = 2 * longest + PATIENCE_S
        if not wait_for(self.clock, lambda: not busy(), self.now(), within_s, RELEASE_POLL_S):
            self._give_up(next(iter(busy()), routes[0]), "is not called, yet does not show normal")

    def aspect(self, route, within_s=0.0):
        """PROCEED if the signal shows it now or at any look within the time, else STOP."""
        if self._seen[route, "proceed"]:
            return PROCEED
        cleared = within_s and self.when(route, "proceed", True, self.now(), within_s)
        return PROCEED if cleared else STOP

    def locking(self, route, within_s=0.0):
        """RELEASED if the route has shown normal since it was set, or does within the time."""
        if route not in self._released and within_s:
            self.when(route, "normal", True, self.now(), within_s)
        return RELEASED if route in self._released else LOCKED

    def when(self, route, contact, closed, since, within_s, critical_s=None):
        """The Moment at which a route's `proceed` or `normal` contact goes this way, or None."""

        def happened():
            self._look()
            return self._seen[route, contact] == closed

        coarsest_s = RELEASE_POLL_S if contact == "normal" else SIGNAL_POLL_S
        return wait_for(self.clock, happened, since, within_s, coarsest_s, critical_s)

    def now(self):
        now = self.clock.now()
        return Moment(now, now)

    def reading(self, route, start, end, bound=None):
        self._confirm()
        return interval(start, end, self.layout.wiring_delay_s, self._unit_of(route), bound)

    def expect(self, name, route, observed, expected, **conditions):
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

    def draw(self, title, **spans):
        """Add the timing diagram since `begin`. Each span is a label and (Moment, seconds)."""
        # Watch a little longer, so that the last change is not lost in the diagram's edge.
        self.wait(max(self.layout.response_s, (self.clock.now() - self._diagram.start_s) / 50))
        marks = [
            Span(label=f"{seconds:g} s {label}", start=start.middle, end=start.middle + seconds)
            for label, (start, seconds) in spans.items()
        ]
        self._measure.chart(self._diagram.chart(title, self.clock.now(), marks))

    def _give_up(self, route, what):
        # From the bench, a dead interlocking and a loose lead look alike.
        self.draw(f"{route} {what}")
        wiring = self.layout.routes[route]
        raise BenchFault(
            f"route {route} {what}. Check the interlocking's supply and the leads to channels "
            f"{wiring.call}, {wiring.proceed} and {wiring.normal}, and to the route's tracks"
        )

    def _set(self, channel, closed):
        if (channel in self._closed) == closed:
            return False
        wire = self._wires[channel]
        self._units[wire.unit].set_channel(wire.channel, closed)
        self._closed ^= {channel}
        return True

    def _look(self):
        bytes_read, now = {}, self.clock.now()
        for route in self._watched:
            for contact in ("proceed", "normal"):
                unit, channel, bit = self._wires[getattr(self.layout.routes[route], contact)]
                if (unit, channel) not in bytes_read:
                    bytes_read[unit, channel] = self._units[unit].read_inputs(channel)
                closed = self._seen[route, contact] = bool(bytes_read[unit, channel] >> bit & 1)
                self._diagram.note(f"{route} {contact}", now, closed)
            if self._seen[route, "normal"]:
                self._released.add(route)

    def _read_back(self):
        closed = set()
        for name, unit in self._units.items():
            relays = {
                wire.channel: channel
                for channel, wire in self._wires.items()
                if wire.unit == name and wire.bit is None
            }
            closed |= {relays[number] for number in unit.closed(relays)} if relays else set()
        return closed

    def _confirm(self):
        for unit in self._units.values():
            unit.confirm()

    def _unit_of(self, route):
        return self._wires[self.layout.routes[route].normal].unit
