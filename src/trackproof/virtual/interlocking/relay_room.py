"""Joins the circuits to the switch units' terminals, and runs them through time."""

import math
from collections import deque

from trackproof.bench.bench_file import Wire
from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.virtual.interlocking.block import Block
from trackproof.virtual.interlocking.circuits import Circuits
from trackproof.virtual.interlocking.points import PointMachine
from trackproof.virtual.interlocking.relays import Timer
from trackproof.virtual.interlocking.route import RouteRelays
from trackproof.virtual.world import World

USUAL_POWER_OFF_S = 120.0


class RelayRoom(World):
    def __init__(self, layout: Interlocking, circuits: Circuits) -> None:
        super().__init__()
        self._layout, self._circuits = layout, circuits
        channels = *layout.channels(), *layout.points_channels()
        self._wires = {channel: Wire.parse(channel) for _, channel in channels}
        self._wires |= {name: Wire.parse(track.clear) for name, track in layout.tracks.items()}
        self._stuck = {
            Wire.parse(channel): state == "closed"
            for channel, state in circuits.stuck_contacts.items()
        }
        self._loose = {self._wires[name] for name in circuits.loose_leads}
        self._routes = [RouteRelays(name, layout, circuits) for name in layout.routes]
        self._blocks = [Block(line, circuits) for line in layout.single_lines]
        self._points = {name: PointMachine(each) for name, each in layout.points.items()}
        setting = circuits.power_off_timer_s
        if setting is None:
            setting = layout.power_off_s or USUAL_POWER_OFF_S
        self._power_off = Timer(setting * (1 + circuits.timer_error_percent / 100))
        self._start_up = Timer(layout.start_up_s)
        parts: list[RouteRelays | Block] = [*self._routes, *self._blocks]
        self._timers = [self._power_off, self._start_up, *(part.timer for part in parts)]
        self._timers += [each.timer for each in self._points.values()]
        self._closed: frozenset[Wire] = frozenset()
        self._on_the_way: deque[tuple[float, frozenset[Wire]]] = deque()
        self._outputs: dict[Wire, bool] = {}

    def set_relays(self, closed: frozenset[Wire]) -> None:
        self._on_the_way.append((self.now + self._circuits.relay_delay_s, closed - self._loose))

    def advance(self, seconds: float) -> None:
        end = self.now + seconds
        while True:
            change = self._on_the_way[0][0] if self._on_the_way else math.inf
            event = min(change, *(timer.due for timer in self._timers))
            if event > end:
                break
            self.now = event
            if event == change:
                self._closed = self._on_the_way.popleft()[1]
            self._settle()
        self.now = end

    def inputs(self, unit: str, channel: int) -> int:
        contacts = self._outputs | self._stuck
        return sum(1 << bit for bit in range(8) if contacts.get(Wire(unit, channel, bit)))

    def _energised(self, name: str) -> bool:
        return self._wires[name] in self._closed

    def _settle(self) -> None:
        powered = self._energised(self._layout.power)
        self._power_off.feed(powered, self.now)
        if not self._start_up.feed(powered, self.now):
            for relays in self._routes:
                relays.lose_power(self.now)
            for block in self._blocks:
                block.timer.feed(False, self.now)
            for machine in self._points.values():
                machine.timer.feed(False, self.now)
            self._outputs = {}
            return
        # One route's release can let another set, so scan until nothing moves.
        before = None
        while before != (state := [(each.set, each.proceed, each.locked) for each in self._routes]):
            before = state
            self._scan()
        for relays in self._routes:
            self._outputs[self._wires[relays.route.proceed]] = relays.proceed
            self._outputs[self._wires[relays.route.normal]] = relays.normal
        for machine in self._points.values():
            self._outputs[self._wires[machine.points.normal]] = machine.detected == "normal"
            self._outputs[self._wires[machine.points.reverse]] = machine.detected == "reverse"

    def _drive_points(self) -> None:
        for name, machine in self._points.items():
            setting = (each.route.points.get(name) for each in self._routes if each.set)
            if by_route := next(filter(None, setting), None):
                machine.drive(by_route, False, self.now)
            else:
                locked = any(each.holds(name) for each in self._routes)
                machine.drive(machine.keyed(self._energised), locked, self.now)

    def _points_available(self, relays: RouteRelays) -> bool:
        for name, lie in relays.route.points.items():
            machine = self._points[name]
            locked = any(each.holds(name) for each in self._routes)
            if machine.keyed(self._energised) not in (None, lie) or (locked and machine.lie != lie):
                return False
        return True

    def _step_down(self, shunt: RouteRelays) -> None:
        if self._circuits.shunt_frees_main and shunt.proceed and shunt.route.aspect == "shunt":
            for other in self._routes:
                if other.route.signal == shunt.route.signal and other.route.aspect == "main":
                    other.locked = False

    def _scan(self) -> None:
        self._drive_points()
        for block in self._blocks:
            entries = [each for each in self._routes if each.name in block.line.routes]
            cleared = any(each.proceed for each in entries)
            in_use = any(
                each.set or not all(map(self._energised, each.route.tracks)) for each in entries
            )
            block.scan(self._energised, self.now, cleared, in_use)
        for relays in self._routes:
            line_clear = all(
                block.allows(self._energised, relays.proceed)
                for block in self._blocks
                if relays.name in block.line.routes
            )
            asked = self._energised(relays.route.call) and not relays.set
            available = asked and not any(self._forbids(other, relays) for other in self._routes)
            available = available and self._points_available(relays)
            detected = all(
                self._points[name].detected == lie for name, lie in relays.route.points.items()
            )
            relays.control(self._energised, available, line_clear and detected)
            self._step_down(relays)
            normal = {each.name for each in self._routes if each.normal}
            relays.hold(self._energised, self.now, self._power_off.done, normal)

    def _forbids(self, holder: RouteRelays, wanted: RouteRelays) -> bool:
        if holder is wanted or holder.normal:
            return False
        if holder.route.signal == wanted.route.signal:
            step = holder.route.aspect, wanted.route.aspect
            if step == ("shunt", "main") and holder.route.tracks[0] == wanted.route.tracks[0]:
                return holder.set or not self._circuits.steps_up
            if step == ("main", "shunt"):
                return holder.set or self._circuits.shunt_proves_main == "normal"
            return True
        return wanted.name in holder.locks_out or holder.name in wanted.locks_out
