"""Part-way cable faults, scaled to the equipment's impedance.

One resistor is a gross fault to a receiver of 50 Ω, and next to none to one of 5000 Ω. So the fault
is defined by what it leaves of the pulse, and the resistor is changed to suit.
"""

from trackproof import BenchFault, CableFault, Channel, Request, Rig

from .probes import RECEIVER
from .track import Track

_WIDEST_BELOW = 25
"""A fault that leaves less than the most by this factor is as good as a whole one."""
_MOST_CHANGES = 3
_RECORD_S = 1.2


def scale_part_way(track: Track, fault: CableFault) -> dict[str, float]:
    """Have a resistor fitted that leaves a little of the pulse. Gives how much, as a condition."""
    most = track.figure("part-way residue") / 100
    cable, series = Rig.parts.CABLES[fault.cable], fault.mode == "part_open"
    for _ in range(_MOST_CHANGES + 1):
        left = _left_by(track, fault, most)
        if most / _WIDEST_BELOW <= left <= most:
            return {"pulse_left_percent": round(100 * left, 1)}
        # By the divider rule, for half of the most.
        change = (2 / most - 1) / (1 / min(max(left, 1e-3), 0.98) - 1)
        own = cable.part_open_ohms if series else cable.part_short_ohms
        ohms = track.part_way_ohms.get(fault, own) * (change if series else 1 / change)
        ohms = track.part_way_ohms[fault] = float(f"{ohms:.2g}")
        text = (
            f"Change the resistor for the part-way {'open' if series else 'short'} circuit of the "
            f"{fault.cable} cable to about {ohms:g} Ω, to suit this equipment."
        )
        track.bench.hands_on(Request("fault.resistor", text, values={**fault.values, "ohms": ohms}))
        track.relay.settle()
    raise BenchFault(
        f"the part-way fault of the {fault.cable} cable leaves {100 * left:.1f} % of the pulse, "
        "whatever its resistor: check its leads"
    )


def _left_by(track: Track, fault: CableFault, most: float) -> float:
    probes, key = track.probes, ("sound", *track.bench.conditions.items())
    if key not in track.levels:
        track.levels[key] = probes.high_peak(RECEIVER)
    sound_v = track.levels[key].value
    reach = float(f"{1.5 * most * sound_v:.2g}")
    with track.rails.applied(fault):
        trace = probes.record(RECEIVER, Channel(RECEIVER, -reach, reach), _RECORD_S)
        if trace.clipped:
            trace = probes.glance(RECEIVER)
    return float(trace.volts.max() - trace.volts.mean()) / sound_v
