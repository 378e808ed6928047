"""Noise, the rails' inductive kick and the channel's gain do not bend a pulse's figures."""

import numpy as np
import pytest

from tests.inputs.signals import HIGH_S, digitised, half_sines, trace, train
from trackproof.measure.pulses import find_pulses
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Component, Tolerance, combine

STARTS = 0.1 + np.arange(12) / 4
SCOPE = (
    Tolerance("vertical", absolute=4, of_gain=True),
    Tolerance("probe", fraction=0.01),
    Tolerance("resolution", absolute=0.4),
)


def noisy(volts, seed):
    return trace(digitised(volts, step=1.2, noise=0.8, seed=seed))


@pytest.mark.parametrize("seed", range(5))
def test_noise_does_not_raise_the_crest(seed):
    found = find_pulses(noisy(train(STARTS, 3.1, high=198)[1], seed))
    assert found.tallest_v > 198.5
    assert found.crest_v[0] == pytest.approx(198, abs=0.5)


@pytest.mark.parametrize("taller_v", [0.5, 1, 2, 4, 30])
@pytest.mark.parametrize("seed", range(3))
def test_one_tall_pulse_is_never_averaged_away(taller_v, seed):
    volts = train(STARTS[1:], 3.1, high=198)[1] + train(STARTS[:1], 3.1, high=198 + taller_v)[1]
    crest_v, doubt_v = find_pulses(noisy(volts, seed)).crest_v
    assert crest_v + doubt_v > 198 + taller_v - 0.7
    if taller_v >= 4:
        assert crest_v == pytest.approx(198 + taller_v, abs=1)


def test_a_spike_on_the_crest_or_an_offset_counts_in_full():
    volts = train(STARTS, 3.1, high=190)[1]
    assert find_pulses(noisy(volts + 12, 0)).crest_v[0] > 202
    volts[volts.argmax()] += 12
    assert find_pulses(noisy(volts, 0)).crest_v[0] > 200


def kicked(kick_v, decay_s, low, low_s):
    def shape(since):
        after = np.clip(since - HIGH_S, 0, None)
        kick = kick_v * np.exp(-after / decay_s) * (after > 0)
        return half_sines(since, low=low, low_s=low_s) - kick

    return find_pulses(trace(digitised(train(STARTS[:4], shape=shape)[1], step=0.4, noise=0.2)))


@pytest.mark.parametrize(("low", "low_s"), [(4, 0.02), (6, 0.005), (20, 0.009)])
@pytest.mark.parametrize("decay_s", [1e-4, 3e-4])
def test_the_rails_kick_is_not_the_low_segment(low, low_s, decay_s):
    for pulse in kicked(45, decay_s, low, low_s).whole:
        assert pulse.low_peak_v == pytest.approx(low, rel=0.08)
        assert pulse.low.width_s == pytest.approx(0.94 * low_s, rel=0.12)


def test_a_swing_nearly_as_tall_as_the_high_segment_is_no_kick():
    assert all(pulse.low_peak_v > 50 for pulse in kicked(110, 4e-4, 8, 0.01).whole)


def test_the_gain_error_cancels_in_a_ratio():
    ratio = Waveform(np.zeros(2), 1, volt_tolerances=SCOPE).ratio(120, 20)
    assert (ratio.value, ratio.unit) == (6, "")
    by_hand = 6 * np.hypot(1, 0.4) / 3**0.5 * np.hypot(1 / 120, 1 / 20)
    assert combine(ratio.components).u == pytest.approx(by_hand)


def test_a_checked_gain_replaces_the_data_sheets():
    seen = Waveform(np.array([0.0, 202.0]), 1, volt_tolerances=SCOPE)
    checked = seen.with_gain(Reading((1.01,), "", (Component("meter", 0.00101),)))
    peak = checked.voltage(checked.volts.max())
    assert peak.value == pytest.approx(200)
    assert combine(peak.components).u == pytest.approx(np.hypot(np.hypot(1, 0.4) / 3**0.5, 0.2))
