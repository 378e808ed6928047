"""What the transmitter draws: a little all the time, and a gulp after each pulse to recharge."""

import math
from collections.abc import Iterable

from trackproof.virtual.track_circuit.circuit import THIS
from trackproof.virtual.track_circuit.parameters import NOMINAL_SUPPLY_V, TransmitterParameters
from trackproof.virtual.track_circuit.stretch import Stretch
from trackproof.virtual.world import Load

RECHARGE_S = 0.1
# A rectifier conducts only near the crest of each half cycle.
_POWER_FACTOR = 0.7
_CREST_FACTOR = 2.2


def mean_load(
    transmitter: TransmitterParameters,
    stretches: Iterable[tuple[Stretch, float]],
    start_s: float,
    end_s: float,
) -> Load:
    """Each stretch comes with the time at which it ends."""
    joules = volts_squared = amps_squared = peak_amps = hertz = 0.0
    for stretch, stretch_end_s in stretches:
        if not stretch.mains or stretch.mains.volts <= 0:
            continue
        volts, until = stretch.mains.volts, min(stretch_end_s, end_s)
        amps_per_watt = 1 / (volts * _POWER_FACTOR)
        idle_w = transmitter.idle_w * (volts / NOMINAL_SUPPLY_V) ** 2
        if (seconds := until - max(stretch.start_s, start_s)) > 0:
            hertz = stretch.mains.hertz
            joules += idle_w * seconds
            volts_squared += volts**2 * seconds
            amps_squared += (idle_w * amps_per_watt) ** 2 * seconds
            peak_amps = max(peak_amps, idle_w * amps_per_watt * _CREST_FACTOR)
        if not (train := stretch.trains.get(THIS)):
            continue
        for time, peak_v in train.between(max(stretch.start_s, start_s - RECHARGE_S), until):
            watts = stretch.circuit.joules[0] * peak_v**2 / transmitter.efficiency / RECHARGE_S
            seconds = min(time + RECHARGE_S, end_s) - max(time, start_s)
            joules += watts * seconds
            amps_squared += watts * (watts + 2 * idle_w) * amps_per_watt**2 * seconds
            peak_amps = max(peak_amps, (idle_w + watts) * amps_per_watt * _CREST_FACTOR)
    if (seconds := end_s - start_s) <= 0:
        return Load()
    return Load(
        volts=math.sqrt(volts_squared / seconds),
        hertz=hertz,
        watts=joules / seconds,
        rms_amps=math.sqrt(amps_squared / seconds),
        peak_amps=peak_amps,
    )
