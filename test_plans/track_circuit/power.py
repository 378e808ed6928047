"""The transmitter's true mean power, on clear track and into a short circuit."""

import math

from trackproof import BenchFault, Component, Measure, Measurement, PowerReadings, Reading, Shunt

from .track import Track
from .transmitter import with_conditions

POWER, SHUNTED = "transmitter power", "shunted at the feed"

_LEAST_WATTS = 0.1
_NEAR_LIMIT, _LONGER = 0.06, 5
"""Within this share of its limit, power is integrated for so many times as long."""
_WITHIN_REACH = 0.88
"""Of the limit. Below it, no source of 0.07 Ω or more gets there by a better short than 0.01 Ω."""
_SECOND_SHUNT_OHMS = 0.1
_NOT_QUITE_A_LINE = 0.15
"""The share by which the rise may be out, since the idle power does not follow the current."""


def check_power(track: Track, measure: Measure, load: str) -> Measurement:
    """As the track stands. `load` says how that is."""
    return _judge(track, measure, _integrate(track), load)


def check_power_shunted(track: Track, measure: Measure) -> Measurement:
    """With the track's best short at the feed. Near the limit, also reckon it for a perfect one."""
    short = track.dead_short()
    with track.rails.applied(short):
        power = _integrate(track)
    judged = _judge(track, measure, power, SHUNTED)
    if short.ohms and _WITHIN_REACH < power.watts.value / track.most(POWER) < 1 + _NEAR_LIMIT:
        more = Shunt(track.rails.shunt_from(short.ohms + _SECOND_SHUNT_OHMS))
        with track.rails.applied(more):
            less = _integrate(track)
        _judge(track, measure, less, SHUNTED, shunt_ohm=more.ohms)
        perfect = _at_no_ohms(power.watts, less.watts, short.ohms / (more.ohms - short.ohms))
        shunts = f"shunts of {short.ohms:g} Ω and {more.ohms:g} Ω"
        watts = with_conditions(track, perfect, sensitivity=2)
        measure(POWER, watts, track=SHUNTED, reckoned_from=shunts)
    return judged


def _at_no_ohms(watts: Reading, less: Reading, reach: float) -> Reading:
    """The current, and so the power, goes inversely as the loop's resistance.

    `reach` is the first shunt's resistance, as a share of the step to the second.
    """
    if less.bound or not (less.readable and less.value > watts.value / 3):
        raise BenchFault("the power all but stops under the second shunt: check the analyser")
    rise = watts.value / (1 - reach * max(watts.value / less.value - 1, 0)) - watts.value
    doubts = (
        Component.rectangular("rise to a perfect short", _NOT_QUITE_A_LINE * rise),
        Component("second shunt's power", reach * math.hypot(*(part.u for part in less.budget))),
    )
    return Reading((watts.value + rise,), "W", (*watts.components, *doubts), watts.instrument)


def _integrate(track: Track) -> PowerReadings:
    track.rails.prove()
    seconds = track.spec.figure("power integration")
    power = track.bench.power.mean_power(seconds)
    if power.watts.readable and power.watts.value < _LEAST_WATTS:
        raise BenchFault("the analyser sees no power: its current input is bypassed or reversed")
    near = abs(power.watts.value / track.most(POWER) - 1) < _NEAR_LIMIT
    if near and not power.watts.by_hand:
        return track.bench.power.mean_power(_LONGER * seconds)
    return power


def _judge(
    track: Track, measure: Measure, power: PowerReadings, load: str, **how: float
) -> Measurement:
    watts = with_conditions(track, power.watts, sensitivity=2)
    claimed = track.equipment.claims.power_w
    judged = measure(POWER, watts, limit=None, claimed=claimed, track=load, **how)
    if power.volt_amps:
        measure.note("apparent power", power.volt_amps, claimed=None, track=load, **how)
    return judged
