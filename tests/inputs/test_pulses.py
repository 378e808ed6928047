import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.signals import HIGH_S, LOW_S, digitised, discharge, half_sines, trace, train
from trackproof.measure.clipping import looks_clipped
from trackproof.measure.pulses import find_pulses

STARTS = 0.1 + np.arange(5) / 3
AT_A_TENTH = 1 - 2 * np.arcsin(0.1) / np.pi
"""A half sine's width at a tenth of its height, as a share of its base."""
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 2**16)
shapes = st.sampled_from([half_sines, discharge])


def test_a_clean_train_gives_its_true_figures():
    found = find_pulses(trace(train(STARTS)[1], start_s=-0.5))
    assert (found.count, len(found.whole), found.polarity) == (5, 5, "positive")
    for pulse, start in zip(found.pulses, STARTS, strict=True):
        assert pulse.time_s == pytest.approx(start - 0.5, abs=1e-4)
        assert (pulse.high_peak_v, pulse.low_peak_v) == pytest.approx((120, 20), rel=0.003)
        assert pulse.high.width_s == pytest.approx(AT_A_TENTH * HIGH_S, rel=0.01)
        assert pulse.low.width_s == pytest.approx(AT_A_TENTH * LOW_S, rel=0.01)
        assert pulse.high.end_s <= pulse.low.start_s
    assert found.longest_gap_s == pytest.approx(1 / 3, abs=1e-4)


@seeded
@given(
    shape=shapes,
    sign=st.sampled_from([1, -1]),
    hum=st.floats(0, 25),
    hertz=st.floats(49, 61),
    offset=st.floats(-30, 30),
    noise=st.floats(0, 1.2),
    residue=st.floats(0, 0.2),
    seed=seeds,
)
def test_figures_hold_under_hum_offset_noise_and_residues(
    shape, sign, hum, hertz, offset, noise, residue, seed
):
    times, clean = train(STARTS, shape=shape)
    angle = 2 * np.pi * hertz * times + seed
    volts = clean + residue * train(STARTS + 0.15, shape=shape)[1] + offset
    volts += hum * (np.sin(angle) + 0.2 * np.sin(3 * angle))
    found = find_pulses(trace(digitised(sign * volts, noise=noise, seed=seed)))
    assert (found.count, found.polarity) == (5, "positive" if sign > 0 else "negative")
    assert found.high_peak_v == pytest.approx(120, abs=0.02 * 120 + 2)
    assert found.low_peak_v == pytest.approx(-clean.min(), abs=2)
    assert found.longest_gap_s == pytest.approx(1 / 3, abs=0.001)


@pytest.mark.parametrize("hum", range(30, 65, 5))
def test_overwhelming_hum_gives_no_train_rather_than_a_false_gap(hum):
    times, volts = train(STARTS)
    found = find_pulses(trace(digitised(volts + hum * np.sin(2 * np.pi * 50.2 * times))))
    assert found.count == (5 if hum <= 45 else 0)


@seeded
@given(size=st.floats(0, 70), hertz=st.floats(800, 5000), decay=st.floats(2e-4, 2e-3), seed=seeds)
def test_ringing_adds_no_pulse_and_its_overshoot_counts(size, hertz, decay, seed):
    def ringing(since):
        after = np.clip(since, 0, None)
        return half_sines(since) + size * np.exp(-after / decay) * np.sin(2 * np.pi * hertz * after)

    volts = digitised(train(STARTS, shape=ringing)[1], seed=seed)
    found = find_pulses(trace(volts))
    assert (found.count, found.polarity) == (5, "positive")
    assert found.high_peak_v == volts.max()
    assert 18 < found.low_peak_v <= -volts.min()
    assert found.longest_gap_s == pytest.approx(1 / 3, abs=0.002)


@seeded
@given(start=st.floats(-0.012, 0.002), end=st.floats(-0.002, 0.012), low=st.sampled_from([20, 60]))
def test_a_record_may_start_and_end_within_a_pulse(start, end, low):
    volts = train(start + np.arange(4) / 3, length_s=start + 1 + end, low=low)[1]
    found = find_pulses(trace(digitised(volts)))
    assert found.polarity == "positive"
    assert 2 <= len(found.whole) <= found.count <= 4
    assert found.longest_gap_s == pytest.approx(1 / 3, abs=0.005)
    for pulse in found.whole:
        assert (pulse.high_peak_v, pulse.low_peak_v) == pytest.approx((120, low), abs=2)
        assert pulse.low.width_s == pytest.approx(AT_A_TENTH * LOW_S, rel=0.05)


@pytest.mark.parametrize(
    ("starts", "gap"), [([0.1, 0.4, 0.7], 0.8), ([0.9, 1.2], 0.9), ([0.6], 0.9), ([], 1.5)]
)
def test_silence_at_either_end_is_a_gap(starts, gap):
    found = find_pulses(trace(digitised(train(starts)[1])))
    assert found.count == len(starts)
    assert found.longest_gap_s == pytest.approx(gap, abs=0.001)
    assert found.longest_interval_s == (pytest.approx(0.3, abs=0.001) if starts[1:] else None)


def test_neither_a_residue_nor_a_spike_fills_a_gap():
    volts = train(np.delete(STARTS, 2))[1] + 0.2 * train(STARTS[2:3])[1]
    volts[14_000] = 300
    found = find_pulses(trace(digitised(volts)))
    assert found.count == 4
    assert found.longest_gap_s == pytest.approx(2 / 3, abs=0.001)
    assert found.high_peak_v < 122
    assert found.tallest_v == 300


def test_a_threshold_counts_the_small_pulses_too():
    volts = train(STARTS[:2])[1] + 0.1 * train(STARTS[2:])[1]
    assert find_pulses(trace(digitised(volts)), threshold_v=8).count == 5
    assert find_pulses(trace(digitised(volts)), threshold_v=150).count == 0


@pytest.mark.parametrize("offset", [-15, 15])
def test_an_offset_never_lowers_the_tallest_figure(offset):
    found = find_pulses(trace(train(STARTS, high=205)[1] + offset))
    assert found.tallest_v == pytest.approx(205 + max(offset, 0), abs=0.5)


@pytest.mark.parametrize("length_s", [0.015, 0.03, 0.1])
@pytest.mark.parametrize(("low", "low_s"), [(20, LOW_S), (120, HIGH_S)])
def test_one_pulse_fills_a_short_record(length_s, low, low_s):
    volts = train([0.002], length_s, 1e-5, low=low, low_s=low_s)[1]
    (pulse,) = find_pulses(trace(digitised(volts), 1e-5)).whole
    assert pulse.high.sign == 1
    assert (pulse.high_peak_v, pulse.low_peak_v) == pytest.approx((120, low), abs=2)
    assert pulse.low.width_s == pytest.approx(AT_A_TENTH * low_s, rel=0.03)


def test_a_missing_low_segment_is_not_found_in_the_noise():
    found = find_pulses(trace(digitised(train(STARTS, low=0)[1], noise=2)))
    assert [pulse.low for pulse in found.whole] == [None] * 5


def test_opposite_pulses_are_called_mixed():
    volts = train(STARTS)[1] - train(STARTS[:4] + 0.15)[1]
    assert find_pulses(trace(volts)).polarity == "mixed"


@settings(seeded, max_examples=100)
@given(
    kind=st.sampled_from(["sine", "square", "triangle", "noise", "step", "flat"]),
    cycles=st.floats(-0.5, 3).map(lambda power: 10**power),
    interval_s=st.sampled_from([1e-7, 1e-5, 1e-4, 1e-3]),
    offset=st.sampled_from([0, 100]),
    noise=st.floats(0, 3),
    seed=seeds,
)
def test_other_signals_are_no_pulse_train(kind, cycles, interval_s, offset, noise, seed):
    sine = np.sin(np.linspace(0, 2 * np.pi * cycles, 10_000) + seed)
    wave = {
        "sine": sine,
        "square": np.sign(sine),
        "triangle": np.arcsin(sine),
        "noise": np.random.default_rng(seed).normal(size=len(sine)),
        "step": np.arange(len(sine)) > seed % len(sine),
        "flat": 0 * sine,
    }[kind]
    found = find_pulses(trace(digitised(100 * wave + offset, noise=noise, seed=seed), interval_s))
    assert (found.count, found.polarity) == (0, None)
    assert found.why_none


def test_an_unreadable_sample_gives_no_pulses():
    volts = train(STARTS)[1]
    volts[7] = np.nan
    found = find_pulses(trace(volts))
    assert (found.count, found.clipped) == (0, True)


@settings(seeded, max_examples=80)
@given(
    shape=shapes,
    interval_s=st.sampled_from([2e-6, 1e-5, 5e-5, 1e-4]),
    step=st.sampled_from([0.1, 0.4, 1.25, 2.0]),
    noise=st.floats(0, 1.5),
    high=st.floats(60, 200),
    sign=st.sampled_from([1, -1]),
    seed=seeds,
)
def test_a_cut_peak_is_clipped_and_a_quantised_one_is_not(
    shape, interval_s, step, noise, high, sign, seed
):
    clean = train([0.01, 0.06], 0.11, interval_s, shape, high=high)[1]
    volts = digitised(clean, step, noise * step, seed)
    assert not looks_clipped(sign * volts)
    edge = step * round(min(0.8 * high, high - 10 * step) / step)
    assert looks_clipped(sign * volts.clip(None, edge))


def test_a_rectangular_pulse_is_clipped_only_if_its_top_lacks_the_noise():
    times = train([])[0]
    clean = np.where(times % (1 / 3) > 0.33, 150.0, 0.0)
    assert not looks_clipped(clean)
    assert not looks_clipped(digitised(clean))
    assert looks_clipped(digitised(clean).clip(None, 140))


def test_a_clipped_low_segment_is_seen():
    assert looks_clipped(digitised(train(STARTS)[1], step=0.5).clip(-12, None))
