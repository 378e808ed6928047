"""Captures as a real oscilloscope and a real hand spoil them."""

import numpy as np
import pytest

from trackproof.measure.pulses import find_pulses
from trackproof.measure.readings import Waveform

pytestmark = pytest.mark.xdist_group("simple bench")
SET_UP, PICK_UP, RATE, RELEASE = 2, 3, 4, 5
"""Among the captures of acceptance."""
JUDGED_BY = {
    SET_UP: "3.5.1-ballast",
    PICK_UP: "3.5.3-pickup-delay",
    RATE: "3.2.2-rate",
    RELEASE: "3.2.2-release",
}


def columns(paper, nth):
    return np.loadtxt(paper.row("scope.capture", nth)[2].value, delimiter=",", skiprows=1).T


def save(path, heading, *data):
    np.savetxt(path, np.column_stack(data), "%.6f", ",", header=heading, comments="")
    return str(path)


def judge(paper, nth):
    done = paper.run("--only", f"SPS20-{JUDGED_BY[nth]}")
    return done[JUDGED_BY[nth]]


def spoilt(paper, nth, spoil):
    spoil(*(data := columns(paper, nth)))
    heading = ",".join(["Time (s)", "CH1 (V)", "CH2 (V)"][: len(data)])
    paper.row("scope.capture", nth)[2].value = save(paper.folder / "spoilt.csv", heading, *data)
    return judge(paper, nth)


def noise(volts, rms):
    return np.random.default_rng(1).normal(0, rms, len(volts)).round(1)


def crosstalk(times, pulses, relay):
    relay[[20_000, 20_001, -5000]] = -150


def reversed_probes(times, pulses, relay):
    pulses *= -1
    relay *= -1


def steady_battery_and_noisy_open_contact(times, pulses, relay):
    relay[:] = np.where(relay > 4.5, 9.0, noise(relay, 0.3))


@pytest.mark.parametrize(
    ("nth", "spoil"),
    [
        (PICK_UP, crosstalk),
        (RELEASE, crosstalk),
        (RELEASE, reversed_probes),
        (RELEASE, steady_battery_and_noisy_open_contact),
    ],
)
def test_a_blemish_changes_no_time(paper, accepted, nth, spoil):
    found, clean = spoilt(paper, nth, spoil), accepted("compliant").readings(JUDGED_BY[nth])
    assert found["verdict"] == "pass"
    assert found["measurements"][0]["value"] == pytest.approx(clean[0]["value"], abs=0.002)


def cut_off(times, pulses):
    pulses[:] = np.minimum(1.5 * pulses, 40)


def memory_not_filled(times, pulses):
    pulses[:] = np.where(times < 1, 0, pulses + noise(pulses, 1))


def shunt_touches_again(times, pulses, relay):
    train = find_pulses(Waveform(pulses, times[1])).pulses
    second = [each for each in train if each.high_peak_v > 25][1]
    pulses[np.abs(times - second.time_s) < 0.1] *= 0.1


def left_on_the_coil(times, pulses, relay):
    relay *= 2.1


def contact_bridged(times, pulses, relay):
    relay[:] = 9


def hum_on_the_contact(times, pulses, relay):
    relay[:] = np.where(relay > 4.5, relay, 12 * np.sin(2 * np.pi * 50 * times))


@pytest.mark.parametrize(
    ("nth", "spoil", "said"),
    [
        (SET_UP, cut_off, "cut off at 40"),
        (RATE, memory_not_filled, "let the record fill"),
        (PICK_UP, shunt_touches_again, "lift it cleanly"),
        (RELEASE, left_on_the_coil, "not the coil"),
        (RELEASE, contact_bridged, "Did the relay drop"),
        (RELEASE, hum_on_the_contact, "shows hum"),
    ],
)
def test_a_spoilt_record_neither_passes_nor_fails(paper, nth, spoil, said):
    found = spoilt(paper, nth, spoil)
    assert found["verdict"] in ("not-tested", "error")
    assert said in found["reason"]


def test_an_output_that_rises_slowly_is_timed_to_the_relays_operate_voltage(paper):
    def ramp(times, pulses, relay):
        relay[:] = np.clip(25 + 25 * (times - times[(relay > 25).argmax()]), 0, 55)

    assert spoilt(paper, PICK_UP, ramp)["verdict"] == "fail"


def test_a_pulse_that_the_lifted_shunt_cut_may_have_started_the_timer(paper, accepted):
    def cut_the_first(times, pulses, relay):
        train = find_pulses(Waveform(pulses, times[1])).pulses
        first = next(each for each in train if each.high_peak_v > 25)
        pulses[np.abs(times - first.time_s) < 0.1] *= 0.6

    found = spoilt(paper, PICK_UP, cut_the_first)["measurements"][0]
    clean = accepted("compliant").readings(JUDGED_BY[PICK_UP])[0]
    assert found["verdict"] == "conditional-pass"
    assert found["value"] == pytest.approx(clean["value"], abs=found["uncertainty"] + 0.005)


def test_each_channel_may_come_unnamed_in_a_file_of_its_own(paper):
    times, *channels = columns(paper, PICK_UP)
    files = [
        save(paper.folder / f"{name}.csv", "Time (s),Voltage (V)", times, volts)
        for name, volts in zip("ab", channels, strict=True)
    ]
    paper.row("scope.capture", PICK_UP)[2].value = "; ".join(files)
    assert judge(paper, PICK_UP)["verdict"] == "pass"
