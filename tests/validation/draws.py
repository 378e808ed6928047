"""Seeded sets with every parameter drawn at once, then steered to a chosen side of one limit."""

import math
import random
from dataclasses import dataclass

from tests.validation.properties import PROPERTIES
from tests.validation.truth import CIRCUITS, Truth

COMPONENTS = {
    "reservoir capacitor": "transmitter",
    "high detector diode": "receiver",
    "input resistor": "receiver",
}
BANDS = {"chopper": (50, 2000), "dc traction": (294, 306), "ac traction": (49, 51)}
_MOST_TRIES = 200
_LIKELIEST = [CIRCUITS[0], CIRCUITS[-1]]
"""Enough to steer by. A drawn set is then judged on the whole grid."""


def spread(draw: random.Random, low: float, high: float) -> float:
    """Evenly on a logarithmic scale."""
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def resonance(draw: random.Random, kind: str) -> dict:
    """No sharper than the Q that the catalogue states for that kind of interference."""
    orders = {"dc traction": (1, 2, 3, 4), "ac traction": (1, 3, 5, 7, 11)}.get(kind, (1,))
    hertz = spread(draw, *BANDS[kind]) * draw.choice(orders)
    sharpest = 25 if kind == "chopper" else 100
    return {"hertz": hertz, "bandwidth_hz": hertz / spread(draw, sharpest / 5, sharpest), "gain": 1}


ODD = {
    "transmitter": {
        "ratio": (2.6, 20),
        "source_ohm": (0.2, 10),
        "pulses_per_s": (2.2, 9),
        "supply_exponent": (-1, 1.5),
        "rate_supply_exponent": (-1, 1),
        "peak_percent_per_c": (-0.6, 0.4),
        "rate_percent_per_c": (-0.6, 0.6),
        "idle_w": (0.1, 40),
        "heating_s": (10, 10_000),
    },
    "receiver": {
        "input_ohm": (8, 5000),
        "span": (0.005, 0.5),
        "output": (0.85, 2),
        "crosstalk": (0.01, 0.4),
        "refresh_above": (0.01, 1),
        "tone_gain": (0.001, 0.2),
        "leakage_at_70c": (0.001, 0.4),
        "leakage_when_damp": (0.001, 0.2),
    },
    "relay": {"operate_s": (0.01, 1), "release_s": (0.005, 0.35)},
    "": {"bond_mh": (10, 1000), "cable_ohm": (0.005, 1.5), "thermal_lag_s": (60, 20_000)},
}
"""Far wider ranges than any likely design's, by section."""


def any_set(draw: random.Random, aimed_at: str) -> dict:
    """A likely design, and in most draws up to three parameters that are far from likely."""
    virtual = _likely_set(draw, aimed_at)
    every = [(section, key) for section, ranges in ODD.items() for key in ranges]
    for section, key in draw.sample(every, draw.randint(0, 3)):
        low, high = ODD[section][key]
        value = spread(draw, low, high) if low > 0 else draw.uniform(low, high)
        (virtual[section] if section else virtual)[key] = value
    return virtual


def _likely_set(draw: random.Random, aimed_at: str) -> dict:
    """Some limits come within reach only of a transmitter that is stiff, or one that is soft."""
    stiff, soft = aimed_at.startswith(("shunt", "spark")), aimed_at.startswith("peak")
    high_ms, ratio = draw.uniform(1, 3), draw.uniform(3.5, 9)
    transmitter = {
        "high_v": draw.uniform(90, 170),
        "ratio": ratio,
        "high_ms": high_ms / (1.5 if soft else 1),
        "low_ms": high_ms * draw.uniform(3, 8),
        "source_ohm": spread(draw, *((0.4, 0.8) if stiff else (3, 5) if soft else (0.8, 3.5))),
        "pulses_per_s": draw.uniform(2.4, 5),
        "supply_exponent": draw.uniform(-0.25, 1.1),
        "rate_supply_exponent": draw.uniform(-0.3, 0.3),
        "lowest_supply_v": draw.uniform(60, 95),
        "peak_percent_per_c": draw.uniform(-0.3, 0.2),
        "rate_percent_per_c": draw.uniform(-0.2, 0.2),
        "idle_w": draw.uniform(2, 12),
        "efficiency": draw.uniform(0.6, 0.92),
        "stuck_switch_output": draw.uniform(0.01, 0.2),
        "rating_w": 60,
        "heating_s": spread(draw, 60, 2400),
    }
    if draw.random() < 0.2:
        tall = {"tall_every": draw.randint(8, 20), "tall_factor": draw.uniform(1.01, 1.04)}
        # An odd tall pulse picks a relay that the rest only hold, which `Truth.clear` leaves out.
        transmitter |= {} if aimed_at.startswith("clear") else tall
    if draw.random() < 0.15:
        transmitter |= {"skip_every": draw.randint(8, 20), "pulses_per_s": draw.uniform(4.6, 6)}
    kinds = [aimed_at] if aimed_at in BANDS else draw.sample(list(BANDS), draw.choice((0, 0, 1, 2)))
    receiver = {
        "input_ohm": spread(draw, 25, 600),
        "least_adjustment": spread(draw, 0.005, 0.1),
        "most_adjustment": spread(draw, 10, 50),
        "threshold": 0.6,
        "span": spread(draw, 0.02, 0.15),
        "output": draw.uniform(1, 1.3),
        "high_hold_s": draw.uniform(0.56, 0.8),
        "low_hold_s": draw.uniform(0.56, 0.8),
        "pickup_delay_s": draw.uniform(0.95, 1.4),
        "ratio_tolerance": draw.uniform(1.6, 3.4),
        "width_tolerance": draw.uniform(1.6, 3),
        "reverse_gain": draw.uniform(0, 0.05),
        "crosstalk": draw.uniform(0, 0.2),
        "refresh_above": draw.choice((None, None, draw.uniform(0.05, 0.4))),
        "tone_gain": spread(draw, 0.005, 0.08),
        "resonances": [resonance(draw, kind) for kind in kinds],
        "leakage_at_70c": spread(draw, 0.005, 0.12),
        "leakage_when_damp": spread(draw, 0.002, 0.04),
    }
    if draw.random() < 0.5:
        receiver["low_hold_s"] = receiver["high_hold_s"]
    return {
        "transmitter": transmitter,
        "receiver": receiver,
        "relay": {"operate_s": draw.uniform(0.05, 0.5), "release_s": draw.uniform(0.03, 0.14)},
        "bond_mh": spread(draw, 25, 200),
        "cable_ohm": spread(draw, 0.03, 0.3),
        "thermal_lag_s": spread(draw, 300, 6000),
        "components": {
            name: {"unit": unit} | {mode: draw.uniform(0, 0.1) for mode in _MODES}
            for name, unit in COMPONENTS.items()
        },
        "test_points": {"reservoir": {"dc_v": draw.uniform(40, 95), "ac_v": draw.uniform(0, 8)}},
        "insulation": {"receiver": {"rails_megohm": spread(draw, 20, 900)}},
    }


_MODES = ("open", "short", "part_way")


def _scale(section: dict, keys, by: float) -> None:
    for key in keys:
        section[key] *= by


def _levels(virtual, by):
    _scale(virtual["receiver"], ("threshold", "span"), by)


def _ringing(virtual, by):
    for each in virtual["receiver"]["resonances"]:
        each["gain"] = min(each["gain"] * by, 100)


def _tolerances(virtual, by):
    for key in ("width_tolerance", "ratio_tolerance"):
        virtual["receiver"][key] = max(virtual["receiver"][key] * by, 1)


def _pickup(virtual, by):
    receiver = virtual["receiver"]
    receiver["pickup_delay_s"] *= by if receiver["pickup_delay_s"] > 1.16 else 1 / by


KNOBS = {
    "rate, hot or cold": lambda v, by: _scale(v["transmitter"], ["pulses_per_s"], 1 / by),
    "peak, hot or cold": lambda v, by: _scale(v["transmitter"], ["high_v"], by),
    "power, hot or cold": lambda v, by: _scale(v["transmitter"], ["high_v"], by**0.5),
    "withstand": lambda v, by: _scale(v["transmitter"], ["rating_w"], 1 / by),
    "release": lambda v, by: _scale(v["receiver"], ["high_hold_s", "low_hold_s"], by),
    "shunt, hot or cold": lambda v, by: _levels(v, 1 / by),
    "spark gaps": lambda v, by: _levels(v, 1 / by),
    "broken rail, hot or cold": lambda v, by: _levels(v, 1 / by),
    "clear, hot or cold": _levels,
    **dict.fromkeys(BANDS, _ringing),
    "component faults": lambda v, by: _scale(v["components"]["input resistor"], _MODES, by),
    "stuck switch": lambda v, by: _scale(v["transmitter"], ["stuck_switch_output"], by),
    "steady voltage": lambda v, by: _scale(v["test_points"]["reservoir"], ["dc_v", "ac_v"], by),
    "pick-up delay": _pickup,
    "distortion": _tolerances,
}
"""For each property that can be steered: how to multiply its usage by about so much."""
UP_OR_DOWN = ("withstand", "component faults", "stuck switch")
"""A unit survives these or it does not. No reading says by how much, so none is drawn near."""
MEASURED = [name for name in KNOBS if name not in UP_OR_DOWN]
_TRANSMITTER = ("rate, hot or cold", "peak, hot or cold", "power, hot or cold", "withstand")
_SAFETY = ("shunt, hot or cold", "broken rail, hot or cold", "spark gaps")


def usage(virtual: dict, name: str) -> float:
    return float(PROPERTIES[name].usage(Truth(virtual, _LIKELIEST)))


def steer(virtual: dict, name: str, aim: float) -> bool:
    """Whether the usage could be brought to the aim."""
    for _ in range(12):
        now = usage(virtual, name)
        if abs(now / aim - 1) < 2e-4:
            return True
        if not 0 < now < 1e3:
            return False
        KNOBS[name](virtual, min(max(aim / now, 0.3), 3))
    return False


def make_sound(virtual: dict, draw: random.Random) -> bool:
    """Leave a few percent or more in hand everywhere. False if this design has no such setting."""
    for name in (*_TRANSMITTER, "distortion"):
        if usage(virtual, name) > (aim := draw.uniform(0.7, 0.9)):
            steer(virtual, name, aim)
    steer(virtual, "clear, hot or cold", 0.97)
    unsafe = usage(virtual, "broken rail, hot or cold")
    if unsafe > 0.88 or (unsafe := max(usage(virtual, name) for name in _SAFETY)) > 0.88:
        return False
    _levels(virtual, draw.uniform(max(unsafe / 0.9, 0.7), 1))
    if virtual["receiver"]["resonances"]:
        _ringing(virtual, draw.uniform(0.2, 0.9) / max(usage(virtual, name) for name in BANDS))
    return all(usage(virtual, name) < 0.98 for name in PROPERTIES)


@dataclass(frozen=True)
class Drawn:
    virtual: dict
    aimed_at: str
    aim: float | None
    """None for a set that was left sound."""


def aimed_set(draw: random.Random, name: str, aim: float | None) -> Drawn:
    """One for which that property alone decides, if such a design turns up soon enough."""
    for tries in range(_MOST_TRIES):
        virtual = any_set(draw, name)
        if not make_sound(virtual, draw) or (aim and not steer(virtual, name, aim)):
            continue
        others = (each for each in PROPERTIES if each.split(",")[0] != name.split(",")[0])
        if tries > 40 or all(usage(virtual, each) < max(aim or 0, 1) + 0.02 for each in others):
            return Drawn(virtual, name, aim)
    raise ValueError(f"no set could be steered to {aim} of '{name}'")


def draw_set(seed: int) -> Drawn:
    """Odd seeds lie 0.2 % to 10 % from a limit. Even ones are sound, or plainly break one."""
    draw, turn = random.Random(f"set {seed}"), seed // 2
    if seed % 2:
        side = (-1) ** (turn + turn // len(MEASURED) * (len(MEASURED) + 1))
        return aimed_set(draw, MEASURED[turn % len(MEASURED)], 1 + side * spread(draw, 0.002, 0.1))
    name = list(KNOBS)[turn // 2 % len(KNOBS)]
    return aimed_set(draw, name, spread(draw, 1.1, 1.6) if turn % 2 else None)
