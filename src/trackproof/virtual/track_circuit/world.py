"""A track circuit, its neighbour and the rig, behind the virtual instruments."""

import math
from collections import deque
from collections.abc import Iterator, Mapping

import numpy as np

from trackproof.bench.bench_file import MANUAL, RigWiring, Wire
from trackproof.bench.track_section import TrackSection
from trackproof.subjects.track_circuit.by_hand.track import BATTERY_V, RELAY, SIGNAL
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.circuit import NEIGHBOUR, THIS, Build, Circuit, circuit_for
from trackproof.virtual.track_circuit.hand_work import HandWork, hand_circuit
from trackproof.virtual.track_circuit.installation import RELAY_COIL, Installation
from trackproof.virtual.track_circuit.mains import mean_load
from trackproof.virtual.track_circuit.network import Floats
from trackproof.virtual.track_circuit.parameters import ROOM_C, Parameters
from trackproof.virtual.track_circuit.receiver import Receiver
from trackproof.virtual.track_circuit.relay import Relay
from trackproof.virtual.track_circuit.stretch import ReceiverFeed, Stretch
from trackproof.virtual.track_circuit.switchgear import Switchgear
from trackproof.virtual.track_circuit.transmitter import Transmitter
from trackproof.virtual.world import Arbitrary, Load, Mains, Sine, World

_HISTORY_S = 150.0
_WAKES_NEIGHBOUR = ("neighbour_on", "joint_a", "joint_b")
_LONGEST_STEP_S = 60.0  # Temperatures and damage are brought up to date this often.
_OVERHANG_S = 0.2  # How long a pulse, or the recharge after it, may outlast its stretch.


class TrackWorld(World):
    def __init__(
        self,
        declared: TrackCircuit,
        parameters: Parameters,
        wiring: RigWiring,
        track: TrackSection | None = None,
    ) -> None:
        super().__init__()
        self._parameters, self._build = parameters, Build.of(parameters)
        self._installation = Installation(declared, parameters, wiring)
        self._switchgear = Switchgear(wiring, parameters.mishaps)
        self._hand = track and HandWork(track, parameters.siding_ballast_ohm_km)
        self._inputs = {
            name: Wire.parse(channel)
            for name, channel in wiring.contacts.items()
            if channel != MANUAL
        }
        self._transmitters = {
            THIS: Transmitter(parameters.transmitter, pace=1, phase=0.37),
            NEIGHBOUR: Transmitter(parameters.transmitter, pace=1.03, phase=0.81),
        }
        self._receivers = {
            circuit: Receiver(parameters, Relay(self._installation.relay, parameters.relay))
            for circuit in (THIS, NEIGHBOUR)
        }
        self._supplies: dict[str, Mains | None] = {}
        self._signal: Sine | Arbitrary | None = None
        self._signal_start_s = 0.0
        self._watched_s = math.inf
        self._stretches: deque[Stretch] = deque()
        self._feeds: dict[str, ReceiverFeed] = {}
        self._begin_stretch()

    def advance(self, seconds: float) -> None:
        end_s = self.now + seconds
        while self.now < end_s:
            start_s = self.now
            self.now = min(end_s, start_s + _LONGEST_STEP_S, self._switchgear.due_s)
            for circuit, feed in self._feeds.items():
                self._receivers[circuit].run(feed, start_s, self.now)
            changes = (
                self._burns_out(start_s),
                self._installation.climate.soak(self.now - start_s),
                self._switchgear.arrive(self.now),
            )
            if any(changes):
                self._begin_stretch()

    def set_supply(self, role: str, mains: Mains | None) -> None:
        if mains != self._supplies.get(role):
            self._supplies[role] = mains
            self._begin_stretch()

    def set_relays(self, closed: frozenset[Wire]) -> None:
        self._switchgear.command(self.now, closed)

    def set_generator(self, signal: Sine | Arbitrary | None) -> None:
        if signal != self._signal and not self._parameters.mishaps.dead_amplifier:
            self._signal, self._signal_start_s = signal, self.now
            self._begin_stretch()

    def set_climate(self, celsius: float, humidity_percent: float) -> None:
        self._installation.climate.air = celsius, humidity_percent

    def inputs(self, unit: str, channel: int) -> int:
        contacts = self._contacts()
        return sum(
            1 << (wire.bit or 0)
            for name, wire in self._inputs.items()
            if (wire.unit, wire.channel) == (unit, channel) and contacts.get(name)
        )

    def probe(self, channel: int, start_s: float, interval_s: float, count: int) -> Floats:
        volts = np.zeros(count)
        loose = channel in self._parameters.mishaps.loose_probes
        if loose or not count or channel not in parts.PROBES:
            return volts
        times = start_s + interval_s * np.arange(count)
        if self._hand:
            return self._hand_probe(self._hand, channel, times)
        if channel == parts.RELAY_PROBE:
            return parts.SIGNAL_V * self._receivers[THIS].relay.was_up(times)
        for stretch, end_s in self._during(start_s, times[-1]):
            if self._installation.probes_on_supply and channel != parts.SHUNT_PROBE:
                stretch.add_place("supply", end_s, times, volts)
            else:
                stretch.add_probe(channel, end_s, times, volts)
        return volts

    def _hand_probe(self, hand: HandWork, channel: int, times: Floats) -> Floats:
        relay, volts = self._receivers[THIS].relay, np.zeros(len(times))
        if channel == RELAY:
            return (
                relay.coil_was(times) if hand.second == "coil" else BATTERY_V * relay.was_up(times)
            )
        if channel == SIGNAL:
            for stretch, end_s in self._during(times[0], times[-1]):
                stretch.add_place(hand.probe, end_s, times, volts)
        return volts

    def history(self, item: str) -> str:
        """An entry for a siding's history card."""
        ohm_km = self._parameters.siding_ballast_ohm_km
        entries = {
            "ballast condition": "wet" if ohm_km < 3 else "damp" if ohm_km < 20 else "dry",
            "ballast resistance": f"{ohm_km:g}",
            "loop resistance": f"{self._parameters.cable_ohm:g}",
        }
        return entries.get(item, "simulated")

    def relay(self, whose: str) -> Relay:
        """For an operator to watch."""
        return self._receivers[whose].relay

    def load(self, start_s: float, end_s: float) -> Load:
        return mean_load(self._parameters.transmitter, self._during(start_s, end_s), start_s, end_s)

    def meter(self, function: str) -> float:
        if function == "ohms":
            return math.inf
        if self._installation.meter_point in self._supplies:
            return self._supply_v(self._installation.meter_point) * (function == "ac volts")
        if self._installation.meter_point == RELAY_COIL:
            return self._receivers[THIS].coil_v if function == "dc volts" else 0.0
        return self._installation.steady_volts(function, self._supply_v("supply"))

    def celsius(self, unit: str) -> float:
        rise = self._transmitters[THIS].case_rise_c if unit == "transmitter" else 0.0
        return self._installation.climate.units[unit][0] + rise

    def operate(self, key: str, values: Mapping[str, float | str]) -> str | None:
        if key == "rig.read":
            closed = self._contacts().get(str(values["contact"]))
            return None if closed is None else "closed" if closed else "open"
        if key == "rig.set":
            if not values.keys() <= parts.CONTACTORS.keys():
                return None
            for name, state in values.items():
                self._switchgear.work_by_hand(name, state == "closed")
            answer: str | None = "done"
        elif key == "fault.resistor":
            refitted = dict(self._build.refitted) | {
                str(values["cable_fault"]): float(values["ohms"])
            }
            self._build, answer = self._build._replace(refitted=frozenset(refitted.items())), "done"
        elif self._hand and key.startswith("track."):
            self._hand.operate(key, values)
            answer = "done"
        else:
            answer = self._installation.operate(key, values)
        self._receivers[THIS].relay.figures = self._installation.relay
        self._begin_stretch()
        return answer

    def _contacts(self) -> dict[str, bool]:
        relay, unwatched = self._receivers[THIS].relay, self._watched_s == math.inf
        return {
            "track_relay": relay.up,
            "neighbour_relay": self._receivers[NEIGHBOUR].relay.up,
            "stayed_up": unwatched or relay.has_stayed(True, self._watched_s),
            "stayed_down": unwatched or relay.has_stayed(False, self._watched_s),
            "rig_proved": self._switchgear.proved,
        }

    def _supply_v(self, role: str) -> float:
        return mains.volts if (mains := self._supplies.get(role)) else 0.0

    def _begin_stretch(self) -> None:
        fitted, closed = self._installation, self._switchgear.closed
        if self._hand:
            closed = self._hand.closed
            circuit: Circuit = hand_circuit(self._build, closed, self._hand.layout)
        else:
            circuit = circuit_for(self._build, closed)
        self._watched_s = min(self._watched_s, self.now) if "watch" in closed else math.inf
        far_v = self._supply_v("far_supply")
        causes = {
            THIS: (
                self._supply_v("supply"),
                fitted.climate.units["transmitter"][0],
                fitted.polarity[THIS] * fitted.left_by_fault("transmitter", closed),
            ),
            NEIGHBOUR: (far_v * ("neighbour_on" in closed), ROOM_C, fitted.polarity[NEIGHBOUR]),
        }
        trains = {name: self._transmitters[name].train(self.now, *causes[name]) for name in causes}
        stretch = Stretch(
            start_s=self.now,
            closed=closed,
            circuit=circuit,
            mains=self._supplies.get("supply"),
            trains={name: train for name, train in trains.items() if train},
            signal=self._signal,
            signal_start_s=self._signal_start_s,
            adjustments={name: fitted.adjustment[name] * fitted.polarity[name] for name in causes},
        )
        self._stretches.append(stretch)
        while len(self._stretches) > 1 and self._stretches[1].start_s < self.now - _HISTORY_S:
            self._stretches.popleft()
        alive = not fitted.needs_supply or far_v > self._parameters.transmitter.lowest_supply_v
        # Unfed, and behind sound joints, the neighbour's receiver has nothing to pick it.
        dormant = self._receivers[NEIGHBOUR].at_rest and closed.isdisjoint(_WAKES_NEIGHBOUR)
        self._feeds = {
            name: ReceiverFeed(
                stretch,
                name,
                gain=stretch.adjustments[name] * fitted.sensitivity(name, closed),
                coil_v=fitted.coil_v(name, closed) * alive,
            )
            for name in ([THIS] if dormant else [THIS, NEIGHBOUR])
        }

    def _burns_out(self, start_s: float) -> bool:
        stretch, transmitter = self._stretches[-1], self._transmitters[THIS]
        train = stretch.trains.get(THIS)
        squares = sum(volts**2 for _, volts in train.between(start_s, self.now)) if train else 0
        transmitter.warm(squares and squares * stretch.circuit.joules[1], self.now - start_s)
        return transmitter.burnt_out and train is not None

    def _during(self, start_s: float, end_s: float) -> Iterator[tuple[Stretch, float]]:
        """The stretches that bear on this time, latest first, each with its end."""
        ends_s = math.inf
        for stretch in reversed(self._stretches):
            if ends_s < start_s - _OVERHANG_S:
                return
            if stretch.start_s <= end_s:
                yield stretch, ends_s
            ends_s = stretch.start_s
