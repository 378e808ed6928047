"""Pulse trains whose true figures are known."""

import numpy as np

from trackproof.measure.readings import Waveform

HIGH_S, LOW_S = 0.0015, 0.009


def half_sines(since, high=120.0, low=20.0, high_s=HIGH_S, low_s=LOW_S):
    first = np.where((since >= 0) & (since < high_s), np.sin(np.pi * since / high_s), 0)
    later = since - high_s
    second = np.where((later >= 0) & (later < low_s), np.sin(np.pi * later / low_s), 0)
    return high * first - low * second


def discharge(since, high=120.0):
    """A capacitor's discharge into a coil: a fast rise, and a low segment with a long tail."""

    def shape(t):
        t = np.clip(t, 0, None)
        return 1.25 * np.exp(-t / 8e-4) - np.exp(-t / 2e-4) - 0.25 * np.exp(-t / 5e-3)

    return high * shape(since) / shape(np.linspace(0, 2e-3, 2000)).max()


def train(starts, length_s=1.5, interval_s=5e-5, shape=half_sines, **figures):
    """Times and volts, with a pulse at each start."""
    times = interval_s * np.arange(round(length_s / interval_s))
    return times, sum((shape(times - start, **figures) for start in starts), 0 * times)


def digitised(volts, step=1.25, noise=0.4, seed=0):
    return step * np.round(
        (volts + np.random.default_rng(seed).normal(0, noise, len(volts))) / step
    )


def trace(volts, interval_s=5e-5, **others):
    return Waveform(np.asarray(volts, dtype=float), interval_s, **others)
