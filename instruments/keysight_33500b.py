"""Keysight 33500B generators: channel 1, with the amplifier that it drives."""

import dataclasses
import math
from collections.abc import Mapping, Sequence

import numpy as np

from trackproof import Figure, Generator, Near, Option, Reading, ScpiDriver

_FEWEST_POINTS, _MOST_POINTS = 8, 65536
_WAVE = "TRACKPROOF"

Settings = Mapping[str, bool | float | str | Near]


class Keysight33500B(ScpiDriver, Generator):
    description = "Keysight 33500B series"
    identity_pattern = r"(Keysight|Agilent)[^,]*,(?P<model>335\d\dB),(?P<serial>[^,]*),"
    options = {
        "amplifier_gain": Option(50, 0.01, 1000),
        "amplifier_is_50_ohm": Option.among(0, 0, 1),
    }
    accuracy = {
        "amplitude": Figure(percent_of_reading=1, absolute=0.002),
        "amplifier": Figure(percent_of_reading=2),
    }

    _playing: Settings = {"OUTP1": False}

    def prepare(self) -> None:
        self.make_safe()
        self.reset()
        self.configure({"OUTP1": False, "SOUR1:BURS:STAT": False, "SOUR1:VOLT:UNIT": "VPP"})

    def play_sine(self, hertz: float, rms_v: float, offset_v: float = 0.0) -> Reading:
        self.require("a level", rms_v, 0, math.inf, "V")
        swing = 2 * math.sqrt(2) * rms_v
        levels = self._levels(offset_v - swing / 2, offset_v + swing / 2)
        if not rms_v:
            self._start({"SOUR1:FUNC": "DC"}, levels)
            return self._played(offset_v)
        self.require("a frequency", hertz, 0.001, 1e6, "Hz")
        self._start({"SOUR1:FUNC": "SINusoid", "SOUR1:FREQ": hertz}, levels)
        return self._played(rms_v)

    def play(self, volts: Sequence[float], interval_s: float) -> Reading:
        samples = np.asarray(volts, dtype=np.float64)
        self.require("a waveform", len(samples), 1, _MOST_POINTS, "samples")
        self.require("a sample interval", interval_s, 1e-8, 1e3, "s")
        low, high = float(samples.min()), float(samples.max())
        levels = self._levels(low, high)
        if low == high:
            self._start({"SOUR1:FUNC": "DC"}, levels)
            return self._played(abs(high))
        # Spanning -1 to 1 exactly, the amplitude is the waveform's own, peak to peak.
        shape = np.tile(2 * (samples - low) / (high - low) - 1, -(-_FEWEST_POINTS // len(samples)))
        data = ",".join([f"{value:.5g}" for value in shape.round(5).tolist()])
        self.stop()
        self.send("SOUR1:DATA:VOL:CLE", f"SOUR1:DATA:ARB {_WAVE},{data}")
        self.set("SOUR1:FUNC:ARB", _WAVE)
        shaping: Settings = {
            "SOUR1:FUNC": "ARB",
            "SOUR1:FUNC:ARB:FILT": "STEP",  # the normal filter overshoots at an edge
            "SOUR1:FUNC:ARB:SRAT": 1 / interval_s,
        }
        self._start(shaping, levels)
        return self._played(max(abs(low), abs(high)))

    def stop(self) -> None:
        self.make_safe()

    def confirm(self) -> None:
        self.insist(self._playing)

    def make_safe(self) -> None:
        self._playing = {"OUTP1": False}
        self.force("OUTP1 OFF", "OUTP1?", lambda on: not self.flag(on), "its output is still on")

    def _levels(self, low_v: float, high_v: float) -> Settings:
        """The generator's own settings for these volts at the amplifier's output."""
        gain, matched = self.option["amplifier_gain"], self.option["amplifier_is_50_ohm"]
        most = gain * (5 if matched else 10)
        for volts in (low_v, high_v):
            self.require("a peak", volts, -most, most, "V")
        swing, offset = (high_v - low_v) / gain, (high_v + low_v) / 2 / gain
        levels = {"SOUR1:VOLT:OFFS": Near(offset, 1e-3 * abs(offset) + 1e-4)}
        if swing:
            self.require("a swing", swing * gain, most * 2e-4, 2 * most, "V")
            return {"SOUR1:VOLT": Near(swing, 1e-3 * swing), **levels}
        return levels

    def _start(self, shape: Settings, levels: Settings) -> None:
        # The load setting only rescales: set for 50 ohms, a high impedance gets double.
        load = 50 if self.option["amplifier_is_50_ohm"] else 9.9e37
        wanted = {**shape, **levels, "OUTP1": True, "OUTP1:LOAD": load}
        changed = {header for header in wanted if wanted[header] != self._playing.get(header)}
        if changed - {"SOUR1:FREQ"}:
            # Between two sound pairs of amplitude and offset there may lie an unsound one.
            self.stop()
            self.send("OUTP1:LOAD 50" if load == 50 else "OUTP1:LOAD INF", "SOUR1:VOLT:OFFS 0")
            self.configure({**shape, **levels})
            self.set("OUTP1", True)
            changed = set()
        self._playing = wanted
        self.insist(wanted, changes={header: wanted[header] for header in changed})

    def _played(self, volts: float) -> Reading:
        gain = self.option["amplifier_gain"]
        own = self.tolerance("amplitude", 10)
        amplified = dataclasses.replace(own, absolute=own.absolute * gain)
        return self.reading([volts], "V", amplified, self.tolerance("amplifier", 10 * gain))
