"""Recording a pulse so that the generator can play it, and proving that it was played."""

import statistics
from dataclasses import replace

import numpy as np

from trackproof import BenchFault, Pulse, PulseTrain, Waveform

from .probes import FAR_END, GLANCE_S
from .track import Track

_LEAD_S, _TAIL_S = 0.06, 0.12
_LEVEL_BAND = 0.1


def cycle_s(train: PulseTrain) -> float:
    return statistics.median(train.intervals_s)


def window_s(every_s: float) -> tuple[float, float]:
    """How much is kept before a pulse rises, and after."""
    return min(_LEAD_S, 0.3 * every_s), min(_TAIL_S, 0.6 * every_s)


def mean_pulse(
    trace: Waveform, train: PulseTrain, every_s: float, sign: int = 1
) -> tuple[Waveform, Pulse]:
    """The pulses averaged, since noise that is played would add to the low segment's peak.

    They are lined up where their segment of this sign rises, and given the first one's times.
    """
    step, upright = trace.interval_s, sign * (trace.volts - train.baseline_v)
    lead, tail = (round(seconds / step) for seconds in window_s(every_s))
    found: list[tuple[int, Pulse]] = []
    for pulse in train.whole:
        near = round((pulse.time_s - trace.start_s) / step)
        if 2 * lead <= near <= len(upright) - lead - tail:
            part = upright[near - lead : near + lead]
            found.append((near - 2 * lead + int((part > part.max() / 3).argmax()), pulse))
    if not found:
        raise BenchFault("the record holds no pulse with quiet on both sides of it")
    mean = np.mean([upright[start : start + lead + tail] for start, _ in found], axis=0)
    start, first = found[0]
    return replace(trace, volts=sign * mean, start_s=trace.start_s + start * step), first


def play(track: Track, pulse: np.ndarray, interval_s: float, every_s: float) -> None:
    rest = max(round(every_s / interval_s) - len(pulse), 1)
    track.bench.generator.play(np.pad(pulse, (0, rest)).tolist(), interval_s)


def relay_on_played(track: Track, within_s: float) -> str:
    """Watched until it could have picked: it may drop while the generator is being loaded."""
    for_s = max(track.figure("steady time"), track.relay.dwell_s - within_s)
    return track.relay.drops(within_s, for_s)


def prove_played(track: Track, pulse: np.ndarray, usual_v: float, every_s: float) -> None:
    """Its peaks must reach the receiver cable, or a dead amplifier would pass for a refusal."""
    reach = round(1.3 * max(usual_v, np.abs(pulse).max()) + 1)
    screen = replace(track.probes.screen(FAR_END), low_v=-reach, high_v=reach)
    volts = track.probes.record(FAR_END, screen, min(GLANCE_S, 2 * every_s)).volts
    for got, wanted in ((volts.max(), max(pulse.max(), 0)), (volts.min(), min(pulse.min(), 0))):
        if abs(got - wanted) > _LEVEL_BAND * abs(wanted) + 0.05 * reach:
            raise BenchFault(
                f"a peak of {wanted:.3g} V was played, and {got:.3g} V reached the receiver "
                f"cable: check the amplifier, its gain and {track.rails.probe_name(FAR_END)}"
            )
