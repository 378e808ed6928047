"""Traction and chopper interference: what is played in series with the rails, and its proof."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from trackproof import BenchFault, Generator, NotTested, Reading, Specification

from .circuits import RELAY_END
from .probes import FAR_END
from .track import Track

_RIPPLE_ORDERS = (6, 12, 18, 24)
_LEVEL_BAND = 0.1
_SAMPLES_A_CYCLE = 20

Tone = tuple[float, float]
"""Hertz, or a multiple of a sweep's frequency, and rms volts."""


@dataclass(frozen=True)
class Interference:
    tones: tuple[Tone, ...]
    offset_v: float = 0.0


@dataclass(frozen=True)
class Sweep:
    """One tone, or several that keep in step, moved through a range of frequency."""

    steps: tuple[float, ...]
    """The frequencies of its lowest tone, ascending."""
    tones: tuple[Tone, ...]
    q: float
    """The sharpest resonance that must get the stated level."""
    offset_v: float = 0.0

    @property
    def shortfall(self) -> float:
        """By this factor a resonance midway between two steps gets less than is played."""
        widest = max((high / low - 1 for low, high in pairwise(self.steps)), default=0.0)
        return math.hypot(1, self.q * widest)

    def at(self, hertz: float, level: float) -> Interference:
        """At `level` times the stated one. The steady offset is always as stated."""
        tones = tuple((hertz * order, level * volts) for order, volts in self.tones)
        return Interference(tones, self.offset_v)


def chopper_sweep(spec: Specification) -> list[Sweep]:
    lowest, highest = min(band := spec.figures("chopper band")), max(band)
    step = spec.figure("chopper step") / 100
    if lowest <= 0 or step < 0.001:
        raise NotTested("the chopper sweep needs a band above 0 Hz and a step of at least 0.1 %")
    tones = ((1, spec.figure("chopper level")),)
    return [Sweep(_steps(lowest, highest, step), tones, spec.figure("chopper Q"))]


def dc_traction(spec: Specification) -> list[Sweep]:
    base, offset = spec.figure("ripple base"), spec.figure("dc offset")
    levels = [base * percent / 100 for percent in spec.figures("ripple levels")]
    tones = list(zip(_RIPPLE_ORDERS, levels, strict=True))
    mains = spec.figures("supply frequencies")
    return [each for sign in (1, -1) for each in _harmonics(spec, mains, tones, sign * offset)]


def ac_traction(spec: Specification) -> list[Sweep]:
    level = spec.figure("ac traction level")
    tones = [(order, level / order) for order in spec.figures("ac traction harmonics")]
    share = spec.figure("ac traction frequency") / spec.figure("nominal frequency")
    return _harmonics(spec, [share * hertz for hertz in spec.figures("supply frequencies")], tones)


def _harmonics(
    spec: Specification, mains: Sequence[float], tones: Sequence[Tone], offset_v: float = 0.0
) -> list[Sweep]:
    """Each alone and then all together, as the mains goes from its lowest to its highest."""
    q = spec.figure("traction Q")

    def sweep(played: Sequence[Tone]) -> Sweep:
        first = min(order for order, _ in played)
        steps = _steps(first * min(mains), first * max(mains), 1.01 / max(q, 1))
        return Sweep(steps, tuple((order / first, volts) for order, volts in played), q, offset_v)

    return [sweep([tone]) for tone in tones] + ([sweep(tones)] if len(tones) > 1 else [])


def _steps(lowest: float, highest: float, step: float) -> tuple[float, ...]:
    count = math.ceil(math.log(highest / lowest) / math.log1p(step)) + 1
    return tuple(np.geomspace(lowest, highest, count).round(2).tolist())


def seconds_for(
    sweeps_of: Callable[[Specification], list[Sweep]],
) -> Callable[[Specification], float]:
    """The bench time of an immunity test that upsets nothing."""

    def seconds(spec: Specification) -> float:
        try:
            steps = sum(len(sweep.steps) for sweep in sweeps_of(spec))
        except NotTested:
            return 0
        return 20 + 2 * steps * spec.figure("stimulus dwell")

    return seconds


def play(generator: Generator, interference: Interference) -> Reading:
    """Returns the level that is played, for its errors."""
    if len(interference.tones) == 1:
        return generator.play_sine(*interference.tones[0], interference.offset_v)
    frequencies = [hertz for hertz, _ in interference.tones]
    orders = (Fraction(hertz / min(frequencies)).limit_denominator(100) for hertz in frequencies)
    common_hz = min(frequencies) / math.lcm(*(order.denominator for order in orders))
    count = round(_SAMPLES_A_CYCLE * max(frequencies) / common_hz)
    interval_s = 1 / (common_hz * count)
    times = interval_s * np.arange(count)
    waves = [
        math.sqrt(2) * v * np.sin(2 * np.pi * hertz * times) for hertz, v in interference.tones
    ]
    return generator.play((interference.offset_v + np.sum(waves, axis=0)).tolist(), interval_s)


def prove_level(track: Track, interference: Interference) -> float:
    """The least share of a tone that reaches the receiver cable. A dead amplifier must not pass.

    The rails' inductance keeps part of a high tone from a receiver of low impedance. That is no
    fault of the amplifier, as a short across the relay end then shows.
    """
    share, problem = _arriving(track, interference)
    if problem and share > 0.5:
        with track.rails.applied(track.dead_short(RELAY_END)):
            _, problem = _arriving(track, interference)
        track.relay.settle()  # It drops for the short a moment later, and no tone is to blame.
    if problem:
        cure = f"check the amplifier, its gain and {track.rails.probe_name(FAR_END)}"
        raise BenchFault(f"{problem}: {cure}")
    return share if share < 1 - _LEVEL_BAND else 1.0


def _arriving(track: Track, interference: Interference) -> tuple[float, str]:
    """Fit the tones to what the probe sees between pulses. Also says which, if any, is out."""
    frequencies, levels = np.array(interference.tones).T
    reach = round(1.5 * (abs(interference.offset_v) + math.sqrt(2) * levels.sum()) + 1)
    screen = replace(track.probes.screen(FAR_END), low_v=-reach, high_v=reach)
    seconds = max(0.1, 5 / frequencies.min())
    trace = track.probes.record(FAR_END, screen, seconds, min(1 / (10 * frequencies.max()), 1e-4))
    angles = 2 * np.pi * np.outer(trace.times, frequencies)
    basis = np.column_stack([np.ones(len(angles)), np.sin(angles), np.cos(angles)])
    kept = np.ones(len(angles), dtype=bool)
    for _ in range(4):
        fitted = np.linalg.solve(basis[kept].T @ basis[kept], basis[kept].T @ trace.volts[kept])
        misfit = np.abs(trace.volts - basis @ fitted)
        kept = misfit <= 3 * np.median(misfit)
    seen = np.hypot(*fitted[1:].reshape(2, -1)) / math.sqrt(2)
    share = float(((seen + 0.002 * reach) / np.maximum(levels, 1e-9)).min())
    names = ["DC", *(f"{hertz:g} Hz" for hertz in frequencies)]
    # The oscilloscope's own offset counts against the DC level only.
    slack = [0.05 * reach, *[0.002 * reach] * len(levels)]
    for name, got, wanted, extra in zip(
        names, [fitted[0], *seen], [interference.offset_v, *levels], slack, strict=True
    ):
        if abs(got - wanted) > _LEVEL_BAND * abs(wanted) + extra:
            arrived = f"{got:.2g} V reached the receiver cable"
            return share, f"{wanted:.3g} V at {name} was played, and {arrived}"
    return share, ""
