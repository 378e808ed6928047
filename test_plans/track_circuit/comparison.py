"""Holding the rig's oscilloscope and supply against the multimeter, which is far more accurate."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from trackproof import (
    Bench,
    BenchFault,
    Channel,
    Component,
    NotTested,
    Place,
    Reading,
    Request,
    TestTrack,
    Waveform,
)

from .readings import relative_budget

_WORST_GAIN = 0.06
_FLATNESS = Component.rectangular("gain from 50 Hz to the pulse", 0.003)
_FILLS, _DEAD = 0.9, 0.03
_SETTLE_S = 2


@dataclass
class Comparison:
    supplies: dict[float, Reading] = field(default_factory=dict)
    """What the multimeter read at each setting."""
    gains: dict[tuple[Place, float], Reading] = field(default_factory=dict)
    """By probe and by the screen's height, since each range has an error of its own."""


def gain_against(trace: Waveform, supply: Reading, probe: str) -> Reading:
    """What a channel makes of the supply, over what the multimeter does."""
    gain = float(np.std(trace.volts)) / supply.value
    if trace.clipped or abs(gain - 1) > _WORST_GAIN:
        raise BenchFault(
            f"{probe} makes the supply {gain * supply.value:.0f} V rms, and the "
            f"multimeter {supply.value:.0f} V: check the probe, its ratio and its leads"
        )
    return Reading((gain,), "", (*relative_budget(supply, gain), _FLATNESS))


def compare(
    bench: Bench,
    rails: TestTrack,
    spans: dict[Place, float],
    settings: Iterable[float],
    hertz: float,
) -> Comparison:
    """Read the supply with both, and leave it off. Empty if nobody will move the leads."""
    found, settings = Comparison(), list(settings)
    tests = {
        place: round(min(_FILLS * span / 8**0.5, max(settings)), 1) for place, span in spans.items()
    }
    text = (
        "Put differential probes 1 and 2 and the multimeter's leads across the supply's output, "
        "to check the oscilloscope. Leave the transmitter connected."
    )
    try:
        bench.hands_on(Request("probes.move", text, values={"to": "supply"}))
    except NotTested:
        return found

    try:
        seen = {volts: _supply_at(bench, volts, hertz) for volts in (*settings, *tests.values())}
    except BenchFault:
        seen = {}  # A multimeter that fails spoils only its own tests. The data sheets then stand.
    for place, span in spans.items() if seen else ():
        bench.power_on(tests[place], hertz)
        bench.clock.sleep(_SETTLE_S)
        # A long record, so that the part of a cycle at its end does not count.
        trace = rails.capture(place, Channel(place, -span / 2, span / 2), 100 / hertz, 200e-6)
        # A probe that shows nothing spoils only the tests that use it, and they will say so.
        if np.std(trace.volts) > _DEAD * tests[place]:
            probe = rails.probe_name(place)
            found.gains[place, span] = gain_against(trace, seen[tests[place]], probe)
    found.supplies = seen
    bench.power_off("supply")
    text = "Put probes 1 and 2 back on the rig, and take the multimeter's leads off the supply."
    bench.hands_on(Request("probes.move", text, values={"to": "rig"}))
    return found


def _supply_at(bench: Bench, volts: float, hertz: float) -> Reading:
    bench.power_on(volts, hertz)
    bench.clock.sleep(_SETTLE_S)
    seen = bench.meter.read("ac volts", 1.1 * volts)
    if not abs(seen.value / volts - 1) < _WORST_GAIN:
        raise BenchFault("the multimeter does not see the supply")
    return seen
