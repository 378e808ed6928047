"""The bench with no equipment on it, as `trackproof bench prove` wants it."""

import math
from collections import deque
from collections.abc import Mapping

import numpy as np

from trackproof.bench.bench_file import MANUAL, RigWiring, Wire
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.network import Floats
from trackproof.virtual.track_circuit.parameters import Mishaps
from trackproof.virtual.track_circuit.switchgear import Switchgear
from trackproof.virtual.world import Arbitrary, Load, Mains, Sine, World

_AMPLIFIER_TO_PROBE = {"inject_receiver", "probe_relay_end"}


class EmptyRig(World):
    def __init__(self, wiring: RigWiring, mishaps: Mishaps | None = None) -> None:
        super().__init__()
        self._wiring = wiring
        self._switchgear = Switchgear(wiring, mishaps or Mishaps())
        self._mains = Mains(0.0, 0.0)
        self._signal: Sine | Arbitrary | None = None
        self._probes_on_supply = self._meter_on_supply = False
        self._shunt_moves = deque([(-math.inf, False)], maxlen=8)

    def advance(self, seconds: float) -> None:
        self.now += seconds
        while (due_s := self._switchgear.due_s) <= self.now:
            self._switchgear.arrive(due_s)
            if (applied := "shunt_on" in self._switchgear.closed) != self._shunt_moves[-1][1]:
                self._shunt_moves.append((due_s, applied))

    def set_supply(self, role: str, mains: Mains | None) -> None:
        if role == "supply":
            self._mains = mains or Mains(0.0, 0.0)

    def set_relays(self, closed: frozenset[Wire]) -> None:
        self._switchgear.command(self.now, closed)

    def set_generator(self, signal: Sine | Arbitrary | None) -> None:
        self._signal = signal

    def inputs(self, unit: str, channel: int) -> int:
        closed = {
            "stayed_up": "watch" not in self._switchgear.closed,
            "stayed_down": True,
            "rig_proved": self._switchgear.proved,
        }
        listed = self._wiring.contacts.items()
        wires = [Wire.parse(at) for name, at in listed if at != MANUAL and closed.get(name)]
        return sum(1 << (wire.bit or 0) for wire in wires if wire[:2] == (unit, channel))

    def probe(self, channel: int, start_s: float, interval_s: float, count: int) -> Floats:
        times, volts = start_s + interval_s * np.arange(count), np.zeros(count)
        if self._probes_on_supply and channel in (parts.FEED_PROBE, parts.RECEIVER_PROBE):
            return _played(Sine(self._mains.hertz, self._mains.volts), times)
        if channel == parts.SHUNT_PROBE:
            for moment, applied in self._shunt_moves:
                volts[times >= moment] = parts.SIGNAL_V * applied
        amplified = channel == parts.FEED_PROBE and self._switchgear.closed >= _AMPLIFIER_TO_PROBE
        return _played(self._signal, times) if amplified and self._signal else volts

    def load(self, start_s: float, end_s: float) -> Load:
        return Load(self._mains.volts, self._mains.hertz)

    def meter(self, function: str) -> float:
        on_supply = self._meter_on_supply and function == "ac volts"
        return self._mains.volts if on_supply else super().meter(function)

    def operate(self, key: str, values: Mapping[str, float | str]) -> str | None:
        if key == "rig.set":
            for name, state in values.items():
                self._switchgear.work_by_hand(name, state == "closed")
        elif key in ("prove.connect", "prove.disconnect"):
            self._probes_on_supply = self._meter_on_supply = key == "prove.connect"
        elif key == "meter.connect":
            self._meter_on_supply = values["point"] == "supply"
        else:
            return None
        return "done"


def _played(signal: Sine | Arbitrary, times: Floats) -> Floats:
    if isinstance(signal, Arbitrary):
        return np.take(signal.volts, (times // signal.interval_s).astype(np.int64), mode="wrap")
    wave: Floats = np.sin(2 * math.pi * signal.hertz * times)
    return signal.offset_v + math.sqrt(2) * signal.rms_v * wave
