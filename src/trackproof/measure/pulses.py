"""Finds high voltage impulses in a trace, and tells them from hum, noise and other signals."""

from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean, median
from typing import Literal

import numpy as np

from trackproof.measure.background import Background
from trackproof.measure.bursts import APART_S, Burst, find_bursts, quiet_level
from trackproof.measure.crest import STANDS_OUT
from trackproof.measure.readings import Waveform
from trackproof.measure.segments import Segment, high_segment, low_segment

Polarity = Literal["positive", "negative", "mixed"]

RESIDUAL = 0.3
"""A pulse lower than this fraction of the tallest is a residue, and cannot fill a gap."""
NARROWEST_S = 20e-6
WIDEST_S = 0.05
TAIL_S = 0.1
"""How long after its high segment a pulse's low segment is followed."""


@dataclass(frozen=True)
class Pulse:
    high: Segment
    low: Segment | None
    whole: bool = True
    """False if the record starts or ends within it."""

    @property
    def time_s(self) -> float:
        return self.high.start_s

    @property
    def high_peak_v(self) -> float:
        return self.high.peak_v

    @property
    def low_peak_v(self) -> float:
        return self.low.peak_v if self.low else 0.0


@dataclass(frozen=True)
class PulseTrain:
    """Peaks are magnitudes, measured from the offset and hum that the pulses ride on."""

    pulses: tuple[Pulse, ...]
    start_s: float
    end_s: float
    clipped: bool = False
    reach_v: float = 0.0
    """The sample furthest from 0 V, whatever caused it."""
    baseline_v: float = 0.0
    noise_v: float = 0.0
    hum_v: float = 0.0
    """Noise and hum are rms."""
    why_none: str = ""

    @property
    def count(self) -> int:
        return len(self.pulses)

    @property
    def whole(self) -> tuple[Pulse, ...]:
        return tuple(pulse for pulse in self.pulses if pulse.whole)

    @property
    def polarity(self) -> Polarity | None:
        signs = {pulse.high.sign for pulse in self.pulses}
        if len(signs) == 1:
            return "positive" if signs == {1} else "negative"
        return "mixed" if signs else None

    @property
    def high_peak_v(self) -> float:
        return max((pulse.high_peak_v for pulse in self.pulses), default=0.0)

    @property
    def low_peak_v(self) -> float:
        return max((pulse.low_peak_v for pulse in self.pulses), default=0.0)

    @property
    def tallest_v(self) -> float:
        """For an upper limit: an offset can neither hide a tall pulse nor be left out of it."""
        return max(self.high_peak_v, self.reach_v)

    @property
    def crest_v(self) -> tuple[float, float]:
        """`tallest_v` without the noise, and how far above that the truth may yet lie.

        Pulses that differ only by noise are averaged; one that stands out is taken alone. A spike
        or an offset that carries the trace beyond the pulses' own noise counts in full.
        """
        if not self.pulses:
            return self.reach_v, 0.0
        highs = [pulse.high for pulse in self.pulses]
        tallest = max(highs, key=lambda high: high.crest_v)
        scatter_v = max(self.noise_v, tallest.scatter_v)
        if self.reach_v > tallest.crest_v + STANDS_OUT * scatter_v:
            return self.reach_v, 2 * scatter_v
        least_v = tallest.crest_v - STANDS_OUT * tallest.scatter_v
        alike = [high.crest_v for high in highs if high.crest_v >= least_v]
        mean_v = fmean(alike)
        return mean_v, max(tallest.crest_v - mean_v, 2 * tallest.scatter_v / len(alike) ** 0.5)

    @property
    def intervals_s(self) -> tuple[float, ...]:
        return tuple(second.time_s - first.time_s for first, second in pairwise(self.pulses))

    @property
    def longest_interval_s(self) -> float | None:
        return max(self.intervals_s, default=None)

    @property
    def longest_gap_s(self) -> float:
        """The longest time without a pulse, counting the silence at either end of the record."""
        times = (self.start_s, *(pulse.time_s for pulse in self.pulses), self.end_s)
        return max(second - first for first, second in pairwise(times))


def find_pulses(waveform: Waveform, *, threshold_v: float | None = None) -> PulseTrain:
    """The pulses in a trace. `threshold_v` replaces the rule that residues do not count."""
    volts, step = waveform.volts, waveform.interval_s
    train = PulseTrain((), waveform.start_s, waveform.start_s + waveform.length_s, waveform.clipped)
    if len(volts) < 16:
        return replace(train, why_none="the record is too short")
    lowest, highest = float(volts.min()), float(volts.max())
    if not np.isfinite([lowest, highest]).all():
        return replace(train, clipped=True, why_none="some samples are overrange")
    level, ripple = quiet_level(volts, step)
    train = replace(train, reach_v=max(highest, -lowest), baseline_v=level)
    top = max(highest - level, level - lowest)
    # With less to spare, a pulse in a trough of the hum would be lost, and pass for a gap.
    if threshold_v is None and top <= 3.6 * ripple:
        return replace(train, why_none="nothing stands clear of the rest of the trace")
    trigger = max(1.3 * ripple, top / 8 if threshold_v is None else 0.8 * threshold_v)
    bursts = find_bursts(volts, step, level, trigger)
    if not bursts:
        return replace(train, why_none="nothing reaches the threshold")
    brief = [burst for burst in bursts if burst.is_one_pulse(step)]
    if len(brief) <= len(bursts) / 2:
        return replace(train, why_none="the signal is continuous, not separate pulses")

    background = Background(volts, step, bursts)
    pulses = _measure(waveform, brief, background)
    least = threshold_v or RESIDUAL * max(pulse.high_peak_v for pulse in pulses)
    pulses = _without_leading_tail([p for p in pulses if p.high_peak_v >= least], train.start_s)
    train = replace(
        train, baseline_v=background.level, noise_v=background.noise, hum_v=background.hum
    )
    if why := _why_not_impulses(pulses, waveform, None if threshold_v else background):
        return replace(train, why_none=why)
    return replace(train, pulses=tuple(pulses))


def _measure(waveform: Waveform, bursts: list[Burst], background: Background) -> list[Pulse]:
    step, count = waveform.interval_s, len(waveform.volts)
    lead, tail = int(APART_S / step / 2) + 2, int(TAIL_S / step) + 2
    pulses = []
    for burst, limit in zip(bursts, [*(b.first for b in bursts[1:]), count], strict=True):
        first = max(burst.first - lead, 0)
        last = max(min(burst.peak + tail, limit if limit == count else limit - lead), burst.end)
        volts = background.removed(first, last)
        start_s = waveform.start_s + first * step
        high = high_segment(
            volts, burst.peak - first, burst.sign, background.scatter, start_s, step
        )
        low = low_segment(volts, high, background.noise, start_s, step)
        high = replace(high, excess_v=high.excess_v + high.sign * background.left_in)
        low = low and replace(low, excess_v=low.sign * background.left_in)
        parts = [high, low] if low else [high]
        # With no low segment in sight, the record may simply have ended before it.
        ending = max(part.end_s for part in parts) + (step if low else 2 * high.width_s)
        whole = min(part.start_s for part in parts) > waveform.start_s
        pulses.append(Pulse(high, low, whole and ending < waveform.start_s + (count - 1) * step))
    return pulses


def _without_leading_tail(pulses: list[Pulse], start_s: float) -> list[Pulse]:
    """A record that starts after a high segment must not take the low one for a reversed pulse."""
    if len(pulses) > 1 and pulses[0].time_s - start_s < APART_S:
        first, second = pulses[:2]
        has_own_low = first.low_peak_v > second.low_peak_v / 2 > 0
        if first.high.sign != second.high.sign and not (first.whole and has_own_low):
            return pulses[1:]
    return pulses


def _why_not_impulses(pulses: list[Pulse], waveform: Waveform, under: Background | None) -> str:
    if not pulses:
        return "nothing reaches the threshold"
    last_s = waveform.start_s + (len(waveform.volts) - 1) * waveform.interval_s
    highs = [p.high for p in pulses if waveform.start_s < p.time_s and p.high.end_s < last_s]
    if not highs:
        return "no pulse both starts and ends within the record"
    width, height = median(h.width_s for h in highs), median(h.peak_v for h in highs)
    if not NARROWEST_S <= width <= WIDEST_S:
        return f"what stands out is {width:.2g} s wide, unlike a track circuit's pulse"
    gaps = [second.time_s - first.time_s for first, second in pairwise(pulses)]
    if width > (0.25 * median(gaps) if gaps else 0.4 * waveform.length_s):
        return "the signal is on for too much of the time to be pulses"
    if under is None:
        return ""
    if height < 6 * under.noise or (width < 3 * waveform.interval_s and height < 8 * under.step):
        return "nothing stands clear of the noise"
    one_way = all(pulse.low is None for pulse in pulses)
    if one_way and (abs(under.level) > 0.7 * height or waveform.length_s < 10 * width):
        return "the signal switches between two levels, like a square wave"
    return ""
