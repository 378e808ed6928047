"""Measurements of the transmitter's pulses at the rails."""

from dataclasses import replace

import numpy as np

from trackproof import (
    BenchFault,
    Channel,
    Chart,
    Component,
    Measure,
    Measurement,
    Place,
    Pulse,
    Reading,
    Series,
    Span,
    Waveform,
    find_pulses,
)

from .probes import FEED, OVER_LIMIT, peak_reading
from .readings import ratio, untraced
from .track import Track

_RATE_INTERVAL_S = 100e-6
_CHAMBER = Component.rectangular("chamber temperature", 0.003)
"""One degree, on a unit that drifts by 0.3 % for each."""


def _tallest_pulse(track: Track, place: Place) -> Reading:
    """One long record, never retaken, on a screen so tall that clipping itself proves a failure."""
    track.probes.check_gain()
    _, train = track.pulses(place)
    top = max(OVER_LIMIT * track.most("high pulse peak"), 1.1 * train.tallest_v)
    bottom = top * min(1.0, 0.1 + 1.2 * train.low_peak_v / train.high_peak_v)
    low, high = (-top, bottom) if train.polarity == "negative" else (-bottom, top)
    screen, exact = Channel(place, round(low), round(high)), track.probes.exact_screens[FEED]
    if screen.high_v == exact.high_v and 1.3 * train.low_peak_v < -exact.low_v:
        screen = replace(exact, name=place)
    trace = track.probes.long_record(place, screen)
    train = find_pulses(trace)
    if not train.count:
        raise BenchFault(
            f"the pulses vanished from {track.rails.probe_name(place)}: {train.why_none}"
        )
    crest_v, above_v = train.crest_v
    # The crest is measured from the trace's own baseline, unless an offset had to be counted.
    peak = peak_reading(trace.for_heights() if crest_v != train.reach_v else trace, crest_v)
    ladder = (replace(part, u=part.u * crest_v) for part in track.rails.ladder_doubts(None))
    budget = (*peak.budget, Component.normal("noise", above_v), *ladder)
    return with_conditions(track, replace(peak, budget=budget, trace=trace))


def with_conditions(track: Track, reading: Reading, sensitivity: float = 1) -> Reading:
    """Add the errors of the supply and the chamber. It follows the supply to that power."""
    doubts = [Component("supply voltage", sensitivity * track.supply_doubt)]
    if track.chamber.in_use:
        doubts.append(replace(_CHAMBER, u=max(sensitivity, 1) * _CHAMBER.u))
    budget = (replace(part, u=part.u * abs(reading.value)) for part in doubts)
    return replace(reading, budget=(*reading.budget, *budget))


def check_rate(track: Track, measure: Measure) -> None:
    """The caller has seen pulses on this probe, so silence now is the transmitter's."""
    track.probes.glance(FEED)
    trace = track.probes.long_record(FEED, _taller(track), _RATE_INTERVAL_S)
    train = find_pulses(trace)
    if not train.count:
        track.prove_it_pulses()
    rate = track.equipment.claims.pulses_per_s
    gap = with_conditions(track, trace.duration(train.longest_gap_s), track.rate_sensitivity)
    measure("longest gap between pulses", gap, claimed=rate and round(1 / rate, 3))


def check_asymmetry(track: Track, measure: Measure, closely: bool = True) -> tuple[Waveform, Pulse]:
    """Judges the least asymmetric pulse of a short record, and returns it with its trace."""
    trace, train = track.pulses(closely=closely)
    pairs = [(p.high, p.low) for p in train.whole if p.low and p.low.sign != p.high.sign]
    seen = "present" if len(pairs) == len(train.whole) else "absent"
    measure.state("segment of opposite sign", seen, "present", instrument=trace.instrument)
    if seen == "present":
        high, low = min(pairs, key=lambda pair: pair[0].crest_v / pair[1].crest_v)
        measure("high to low peak ratio", trace.ratio(high.crest_v, low.crest_v))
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
    peak = untraced(track.probes.high_peak(FEED))
    measure.note("usual high pulse", peak, typical_v=track.spec.figure("typical peak"))


def check_peak(track: Track, measure: Measure, place: Place = FEED) -> Measurement:
    claimed = track.equipment.claims.high_peak_v
    return measure("high pulse peak", _tallest_pulse(track, place), claimed=claimed, position=place)


def _taller(track: Track) -> Channel:
    """Room for an odd tall pulse: a clipped record could not be judged."""
    screen = track.probes.screen(FEED)
    return replace(screen, low_v=2 * screen.low_v, high_v=2 * screen.high_v)
