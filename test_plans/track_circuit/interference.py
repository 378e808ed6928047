"""Traction and chopper interference, played in series with the rails at the relay end."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from trackproof import BenchFault, Generator, Injection, Measure, NotTested, Specification

from .circuits import DOWN, HARDEST_TO_CLEAR, HARDEST_TO_DETECT, UP
from .probes import FAR_END
from .shunt import occupy
from .track import Track

_RIPPLE_HZ = (300.0, 600.0, 900.0, 1200.0)
_TONES_IN_A_BAND = 24
_LEVEL_BAND = 0.1
_SAMPLES_A_CYCLE = 40

Tone = tuple[float, float]
"""Hertz and rms volts."""


@dataclass(frozen=True)
class Interference:
    tones: tuple[Tone, ...]
    offset_v: float = 0.0


Bands = list[list[Interference]]


def _conditions(band: Sequence[Interference]) -> dict[str, float | str]:
    tones = [tone for each in band for tone in each.tones]
    played = f"{tones[0][0]:g} Hz"
    if len(tones) > 1:
        how = "in turn" if len(band) > 1 else "together"
        played = f"{tones[0][0]:g} to {tones[-1][0]:g} Hz {how}"
    offset = {"offset_v": band[0].offset_v} if band[0].offset_v else {}
    return {"playing": played, "at_up_to_vrms": round(max(v for _, v in tones), 2), **offset}


def chopper_sweep(spec: Specification) -> Bands:
    """In bands, each of which is watched without a break."""
    lowest, highest = min(band := spec.figures("chopper band")), max(band)
    step = spec.figure("chopper step") / 100
    if lowest <= 0 or step < 0.001:
        raise NotTested("the chopper sweep needs a band above 0 Hz and a step of at least 0.1 %")
    count = math.ceil(math.log(highest / lowest) / math.log1p(step)) + 1
    level = spec.figure("chopper level")
    sweep = [
        Interference(((round(f, 1), level),)) for f in np.geomspace(lowest, highest, count).tolist()
    ]
    return [sweep[at : at + _TONES_IN_A_BAND] for at in range(0, count, _TONES_IN_A_BAND)]


def dc_traction(spec: Specification) -> Bands:
    levels = spec.figures("ripple levels")
    base, offset = spec.figure("ripple base"), spec.figure("dc offset")
    tones = [(hertz, base * level / 100) for hertz, level in zip(_RIPPLE_HZ, levels, strict=True)]
    return _alone_then_together(tones, offset) + _alone_then_together(tones, -offset)


def ac_traction(spec: Specification) -> Bands:
    hertz, level = spec.figure("ac traction frequency"), spec.figure("ac traction level")
    return _alone_then_together(
        [(hertz * n, level / n) for n in spec.figures("ac traction harmonics")]
    )


def seconds_for(bands_of: Callable[[Specification], Bands]) -> Callable[[Specification], float]:
    """The bench time of `check_immunity`, as a function of the specification."""

    def seconds(spec: Specification) -> float:
        try:
            return 15 + 2 * sum(map(len, bands_of(spec))) * spec.figure("stimulus dwell")
        except NotTested:
            return 0

    return seconds


def check_immunity(track: Track, measure: Measure, bands: Bands) -> None:
    """Occupied at the corner that is hardest to detect, then clear at the hardest to clear."""
    with track.rails.applied(Injection()):
        track.apply(HARDEST_TO_DETECT)
        shunt = occupy(track)
        for band in bands:
            _check_band(track, measure, band, "relay of the occupied track", DOWN)
        track.bench.generator.stop()
        track.rails.take_off(shunt)
        track.apply(HARDEST_TO_CLEAR)
        for band in bands:
            _check_band(track, measure, band, "relay of the clear track", UP)
        track.bench.generator.stop()
    track.bench.release("generator")


def _check_band(
    track: Track, measure: Measure, band: Sequence[Interference], name: str, expected: str
) -> None:
    """A band that upsets the relay is gone through again, to name the tone."""
    seen = _watch(track, band, expected)
    track.record(measure, name, seen, expected, **_conditions(band))
    for one in band if seen != expected and len(band) > 1 else ():
        if (alone := _watch(track, [one], expected)) != expected:
            track.record(measure, name, alone, expected, **_conditions([one]))


def _watch(track: Track, band: Sequence[Interference], expected: str) -> str:
    if track.relay.is_up() != (expected == UP):
        track.bench.generator.stop()
        if expected == UP:
            track.prove_up()
        elif track.relay.drops() != DOWN:
            raise NotTested("the relay stays up under the train shunt with no interference")
    track.relay.start_watch()
    for interference in band:
        _play(track.bench.generator, interference)
        track.bench.clock.sleep(track.relay.dwell_s)
    seen = track.relay.since_watch(expected)
    _prove_level(track, band[-1])
    return seen


def _alone_then_together(tones: Sequence[Tone], offset_v: float = 0.0) -> Bands:
    together = [[Interference(tuple(tones), offset_v)]] if len(tones) > 1 else []
    return [[Interference((tone,), offset_v) for tone in tones], *together]


def _play(generator: Generator, interference: Interference) -> None:
    if len(interference.tones) == 1:
        generator.play_sine(*interference.tones[0], interference.offset_v)
        return
    frequencies = [hertz for hertz, _ in interference.tones]
    common_hz = Fraction(math.gcd(*(round(10 * hertz) for hertz in frequencies)), 10)
    count = round(_SAMPLES_A_CYCLE * max(frequencies) / common_hz)
    interval_s = 1 / float(common_hz * count)
    times = interval_s * np.arange(count)
    waves = [
        math.sqrt(2) * v * np.sin(2 * np.pi * hertz * times) for hertz, v in interference.tones
    ]
    generator.play((interference.offset_v + np.sum(waves, axis=0)).tolist(), interval_s)


def _prove_level(track: Track, interference: Interference) -> None:
    """Fit the tones to what the probe sees between pulses. A dead amplifier must not pass."""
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
    seen = [fitted[0], *np.hypot(*fitted[1:].reshape(2, -1)) / math.sqrt(2)]
    names = ["DC", *(f"{hertz:g} Hz" for hertz in frequencies)]
    # The oscilloscope's own offset counts against the DC level only.
    slack = [0.05 * reach, *[0.002 * reach] * len(levels)]
    for name, got, wanted, extra in zip(
        names, seen, [interference.offset_v, *levels], slack, strict=True
    ):
        if abs(got - wanted) > _LEVEL_BAND * abs(wanted) + extra:
            raise BenchFault(
                f"{wanted:.3g} V at {name} was played, and {got:.2g} V reached the receiver cable: "
                f"check the amplifier, its gain and {track.rails.probe_name(FAR_END)}"
            )
