"""A search for a set that breaks one limit and passes its tests all the same.

Each candidate is steered just over the limit. The next is bred from the one that looked best to the
plan, so the search climbs towards whatever the plan is blind to.
"""

import copy
import math
import random

from pydantic import ValidationError

from tests.validation.draws import BANDS, aimed_set, any_set, make_sound, resonance, spread, steer
from tests.validation.properties import PROPERTIES
from tests.validation.trial import PRODUCT, kept, run_set

_LEFT_OUT = ("3.4-humidity", "3.5.1-relay")
"""To save time. Running fewer tests can only make a find easier."""
_MOST_CHILDREN = 500


def comfort(reading: dict) -> float:
    """How far inside its limits a reading lies, in units of its uncertainty."""
    if reading["verdict"] is None or not reading["uncertainty"]:
        return -3 if reading["verdict"] == "fail" else math.inf
    value, lower, upper = reading["value"], reading["lower"], reading["upper"]
    room = min(
        math.inf if lower is None else value - lower, math.inf if upper is None else upper - value
    )
    return room / reading["uncertainty"]


def attempt(virtual: dict, name: str, seed: int) -> dict:
    only = [each for each in PROPERTIES[name].requirements if each not in _LEFT_OUT]
    done = run_set(virtual, seed, *only)
    least = min(comfort(reading) for each in only for reading in done.readings(each))
    passed = all(done.verdict(each) == "pass" for each in only)
    return {"virtual": virtual, "passed": passed, "comfort": min(least, 99), "seed": seed}


def bred(parent: dict, name: str, draw: random.Random) -> dict:
    """A third of its parameters are drawn afresh, and then it is steered over the limit again."""
    for _ in range(_MOST_CHILDREN):
        child, other = copy.deepcopy(parent), any_set(draw, name)
        for section in ("transmitter", "receiver"):
            child[section] |= {k: v for k, v in other[section].items() if draw.random() < 1 / 3}
        child |= {k: other[k] for k in ("bond_mh", "thermal_lag_s") if draw.random() < 1 / 3}
        child["test_points"] = other["test_points"]  # Nothing else would bring them back in range.
        if name in BANDS:
            child["receiver"]["resonances"] = [resonance(draw, name)]
        try:
            if make_sound(child, draw) and steer(child, name, _just_over(draw)):
                return child
        except ValidationError:
            continue
    raise ValueError(f"no child could be steered over the limit of '{name}'")


def _just_over(draw: random.Random) -> float:
    return 1 + spread(draw, 0.002, 0.02)


def search(name: str, tries: int) -> list[dict]:
    """Every attempt. One that `passed` is a find."""
    attempts: list[dict] = []

    def work():
        draw = random.Random(f"search {name} {len(attempts)}")
        if attempts:
            virtual = bred(max(attempts, key=lambda each: each["comfort"])["virtual"], name, draw)
        else:
            virtual = aimed_set(draw, name, _just_over(draw)).virtual
        return attempt(virtual, name, draw.randrange(2**16))

    while len(attempts) < tries:
        attempts.append(kept(f"search-{name}-{len(attempts)}", PRODUCT, work))
    return attempts
