"""Measurements of the transmitter: its pulses at the rails, and its power."""

from dataclasses import replace

import numpy as np

from trackproof import (
    BenchFault,
    Channel,
    Chart,
    Measure,
    Measurement,
    Pulse,
    Reading,
    Series,
    Span,
    Waveform,
    find_pulses,
)

from .probes import RAILS, peak_reading
from .readings import ratio, untraced
from .track import Track

_RATE_INTERVAL_S = 100e-6
_OVER_LIMIT = 1.15
_LEAST_WATTS = 0.1


def _tallest_pulse(track: Track) -> Reading:
    """One long record, never retaken, on a screen so tall that clipping itself proves a failure."""
    _, train = track.pulses()
    top = max(_OVER_LIMIT * track.most("high pulse peak"), 1.1 * train.tallest_v)
    bottom = top * min(1.0, 0.1 + 1.2 * train.low_peak_v / train.high_peak_v)
    low, high = (-top, bottom) if train.polarity == "negative" else (-bottom, top)
    screen = replace(track.probes.screens[RAILS], low_v=round(low), high_v=round(high))
    trace = track.probes.record(RAILS, screen, track.spec.figure("pulse record"))
    train = find_pulses(trace)
    if not train.count:
        raise BenchFault(f"the pulses vanished from probe {RAILS}: {train.why_none}")
    return peak_reading(trace, train.tallest_v)


def check_rate(track: Track, measure: Measure) -> None:
    """The caller has seen pulses on this probe, so silence now is the transmitter's."""
    track.probes.glance(RAILS)
    seconds = track.spec.figure("pulse record")
    trace = track.probes.record(RAILS, _taller(track), seconds, _RATE_INTERVAL_S)
    train = find_pulses(trace)
    if not train.count:
        track.prove_it_pulses()
    rate = track.equipment.claims.pulses_per_s
    gap = trace.duration(train.longest_gap_s)
    measure("longest gap between pulses", gap, claimed=rate and round(1 / rate, 3))


def check_asymmetry(track: Track, measure: Measure) -> tuple[Waveform, Pulse]:
    """Judges the least asymmetric pulse of a short record, and returns it with its trace."""
    trace, train = track.pulses()
    pairs = [(p.high, p.low) for p in train.whole if p.low and p.low.sign != p.high.sign]
    seen = "present" if len(pairs) == len(train.whole) else "absent"
    measure.state("segment of opposite sign", seen, "present", instrument=trace.instrument)
    if seen == "present":
        high, low = min(pairs, key=lambda pair: pair[0].peak_v / pair[1].peak_v)
        peaks = trace.voltage(high.peak_v), trace.voltage(low.peak_v)
        measure("high to low peak ratio", ratio(*peaks))
        high, low = min(pairs, key=lambda pair: pair[1].width_s / pair[0].width_s)
        widths = trace.duration(low.width_s), trace.duration(high.width_s)
        measure("low to high width ratio", ratio(*widths))
    return trace, train.whole[0]


def pulse_chart(trace: Waveform, pulse: Pulse, label: str) -> Chart:
    segments = {name: part for name, part in (("high", pulse.high), ("low", pulse.low)) if part}
    start = min(part.start_s for part in segments.values())
    length = max(part.end_s for part in segments.values()) - start
    times = trace.times - start
    shown = np.flatnonzero((times > -0.15 * length) & (times < 1.3 * length))
    x, y = (1000 * times[shown]).round(3).tolist(), trace.volts[shown].round(2).tolist()
    return Chart(
        title="The pulse at the feed end",
        x_label="Time (ms)",
        y_label="Rail voltage (V)",
        series=[Series(label=label, x=x, y=y, style="trace")],
        spans=[
            Span(label=name, start=1000 * (part.start_s - start), end=1000 * (part.end_s - start))
            for name, part in segments.items()
        ],
    )


def note_typical_peak(track: Track, measure: Measure) -> None:
    peak = untraced(track.probes.high_peak(RAILS))
    measure.note("usual high pulse", peak, typical_v=track.spec.figure("typical peak"))


def check_peak(track: Track, measure: Measure, position: str) -> None:
    claimed = track.equipment.claims.high_peak_v
    measure("high pulse peak", _tallest_pulse(track), claimed=claimed, position=position)


def check_power(track: Track, measure: Measure, load: str) -> Measurement:
    track.rig.prove()
    power = track.bench.power.mean_power(track.spec.figure("power integration"))
    if power.watts.readable and power.watts.value < _LEAST_WATTS:
        raise BenchFault("the analyser sees no power: its current input is bypassed or reversed")
    claimed = track.equipment.claims.power_w
    judged = measure("transmitter power", power.watts, claimed=claimed, track=load)
    measure.note("apparent power", power.volt_amps, track=load)
    return judged


def _taller(track: Track) -> Channel:
    """Room for an odd tall pulse: a clipped record could not be judged."""
    screen = track.probes.screens[RAILS]
    return replace(screen, low_v=2 * screen.low_v, high_v=2 * screen.high_v)
