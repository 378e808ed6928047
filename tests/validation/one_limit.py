"""Random equipment that crowds one limit, and the truth about it from the model alone."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import yaml

from tests.validation.rails import State, solve
from tests.validation.truth import DEAD_SHORT_OHMS, Truth
from tests.virtual.track_circuit.support import CIRCUITS, DRY, WET, Track, example, shunt
from trackproof.subjects.track_circuit.rig import parts

SUPPLIES = (102, 120, 138)
RECORD_S = 15


def write(path, virtual):
    text = yaml.safe_dump({"like": str(example("compliant")), "virtual": virtual})
    path.write_text(text, encoding="utf-8")
    return path


def sound_set(draw):
    high_ms, ratio = draw.uniform(1, 1.8), draw.uniform(4, 7)
    hold_s = draw.uniform(0.65, 0.8)
    return {
        "transmitter": {
            "high_v": draw.uniform(110, 150),
            "ratio": ratio,
            "high_ms": high_ms,
            "low_ms": high_ms * ratio,
            "source_ohm": draw.uniform(1.6, 2.6),
            "pulses_per_s": draw.uniform(2.5, 4),
            "supply_exponent": draw.uniform(0.5, 1.1),
            "rate_supply_exponent": draw.uniform(-0.3, 0.3),
            "idle_w": draw.uniform(2, 10),
            "efficiency": draw.uniform(0.6, 0.9),
            "rating_w": 500,
        },
        "receiver": {
            "input_ohm": draw.uniform(30, 100),
            "threshold": draw.uniform(0.5, 0.65),
            "span": draw.uniform(0.02, 0.1),
            "high_hold_s": hold_s,
            "low_hold_s": hold_s,
        },
        "relay": {"release_s": draw.uniform(0.03, 0.15)},
        "bond_mh": draw.uniform(50, 120),
        "cable_ohm": draw.uniform(0.05, 0.2),
    }


# Each truth is the worst case as a multiple of its limit, so above 1 breaks the limit.


def shunt_truth(path):
    """The limit over the least drop shunt, found midway between the rig's steps."""
    least = 1.0
    for circuit in CIRCUITS:
        track = Track(path, *circuit)
        for node in parts.NODES:
            low, high = 0.01, least
            if track.misses(DRY, 138, *shunt(high, node)):
                while high - low > 0.0051:
                    middle = round((low + high) / 0.01) * 0.005
                    up = track.misses(DRY, 138, *shunt(middle, node))
                    low, high = (low, middle) if up else (middle, high)
                least = high
    return 0.2 / (least - 0.0025)


def peak_truth(path):
    peaks = []
    for circuit in CIRCUITS:
        track = Track(path, *circuit)
        for probe in ((), ["probe_relay_end"]):
            track.arrange(DRY, 138, *probe, wait_s=RECORD_S + 1)
            peaks.append(track.trace(parts.FEED_PROBE, RECORD_S).max())
    return max(peaks) / 200


def rate_truth(path):
    track, gaps = Track(path), []
    for supply_v in SUPPLIES:
        track.arrange(DRY, supply_v, wait_s=RECORD_S + 1)
        high = track.trace(parts.FEED_PROBE, RECORD_S) > 50
        gaps.append(np.diff(np.flatnonzero(high[1:] & ~high[:-1])).max() * 2e-5)
    return max(gaps) / 0.5


def release_truth(path):
    """From the start of the last whole pulse, since a train may arrive the instant after."""
    track = Track(path)
    assert track.arrange(DRY, 138)
    track.close(*shunt(0.2, 0), wait_s=2)
    trace = track.trace(parts.FEED_PROBE, 3)
    last_pulse = np.flatnonzero(trace > trace.max() / 2)[-1]
    began = np.flatnonzero(trace[:last_pulse] < 0.5)[-1]
    return ((track.trace(parts.RELAY_PROBE, 3) > 2).argmin() - began) * 2e-5


def power_truth(path):
    watts = []
    for circuit in CIRCUITS:
        track = Track(path, *circuit)
        for ballast, load in ((WET, ()), (DRY, shunt(0, 0)), (WET, shunt(0, 0))):
            track.arrange(ballast, 138, *load)
            watts.append(np.mean([track.watts(100) for _ in range(5)]))
    # The rig's best short is not a perfect one.
    truth = Truth(yaml.safe_load(path.read_text(encoding="utf-8"))["virtual"])
    perfect, made = (
        truth.watts(solve(truth.build, State("double", 1000, DRY, (ohms, 0))).joules[0], 138)
        for ohms in (DEAD_SHORT_OHMS, parts.SHUNT_BASE_OHMS)
    )
    return max(watts) * perfect / made / 60


# Each of these moves one parameter so that the worst case comes to about `aim` times its limit.


def crowd_shunt(virtual, aim, draw, path):
    track = Track(write(path, virtual))
    track.arrange(DRY, 138, *shunt(0.2, 0))
    level = track.trace(parts.RECEIVER_PROBE).max() / track.declared.receiver_v
    receiver = virtual["receiver"]
    receiver["threshold"] = float(level / aim - 0.35 * receiver["span"])


def crowd_peak(virtual, aim, draw, path):
    transmitter = virtual["transmitter"]
    if draw.random() < 0.5:
        transmitter.update(tall_every=draw.randint(2, 20), tall_factor=draw.uniform(1.02, 1.1))
    transmitter["high_v"] *= float(aim / peak_truth(write(path, virtual)))


def crowd_rate(virtual, aim, draw, path):
    transmitter = virtual["transmitter"]
    if draw.random() < 0.5:
        transmitter["skip_every"] = draw.randint(3, 30)
    transmitter["pulses_per_s"] *= float(rate_truth(write(path, virtual)) / aim)


def crowd_release(virtual, aim, draw, path):
    hold_s = aim - virtual["relay"]["release_s"]
    virtual["receiver"].update(high_hold_s=hold_s, low_hold_s=hold_s)


def crowd_power(virtual, aim, draw, path):
    transmitter = virtual["transmitter"]
    idle = transmitter["idle_w"] * 1.15**2 / 60
    change = (aim - idle) / (power_truth(write(path, virtual)) - idle)
    transmitter["high_v"] *= float(change**0.5)


@dataclass(frozen=True)
class Limit:
    requirement: str
    truth: Callable
    crowd: Callable


LIMITS = {
    "shunt": Limit("SPS20-3.1-shunt", shunt_truth, crowd_shunt),
    "peak": Limit("SPS20-3.2.1-peak", peak_truth, crowd_peak),
    "rate": Limit("SPS20-3.2.2-rate", rate_truth, crowd_rate),
    "release": Limit("SPS20-3.2.2-release", release_truth, crowd_release),
    "power": Limit("SPS20-3.2.2-power", power_truth, crowd_power),
}


def draw_equipment(limit, number, path):
    """Write a set 0.2 to 20 % from the limit, on each side in turn, and return its truth."""
    draw = random.Random(f"{limit} {number}")
    virtual = sound_set(draw)
    margin = 0.002 * 100 ** draw.random()
    # Even the shortest campaign has one plainly sound set, which must pass.
    aim = 0.8 if number == 1 else 1 + (-1) ** number * margin
    LIMITS[limit].crowd(virtual, aim, draw, path)
    return float(LIMITS[limit].truth(write(path, virtual)))
