"""Clauses 3.2.1 and 3.2.2: the pulse's shape, height and rate, and the transmitter's power."""

from trackproof import requirement

from ..track_circuit.circuits import (
    BOTH_CORNERS,
    DRY,
    EVERY,
    EXTREMES,
    HARDEST_TO_DETECT,
    HIGHEST,
    LONGEST,
    LOWEST,
    NOMINAL,
    WET,
    Corner,
    lightest_circuit,
    longest_circuits,
    main_circuit,
)
from ..track_circuit.curves import curve
from ..track_circuit.power import SHUNTED, check_power, check_power_shunted
from ..track_circuit.probes import FAR_END, FEED
from ..track_circuit.roles import TRACK
from ..track_circuit.transmitter import (
    check_asymmetry,
    check_peak,
    check_rate,
    note_typical_peak,
    pulse_chart,
)

LOADS = {"clear, wet": WET, "clear, dry": DRY, SHUNTED: DRY}


def lightest_and_longest(spec):
    return list(dict.fromkeys([*lightest_circuit(spec), *longest_circuits(spec)]))


@requirement(
    "SPS20-3.2.1-asymmetry", needs=TRACK, seconds=12, cases={"circuit": lightest_and_longest}
)
def test_asymmetry(track, measure, spec, circuit):
    """At both corners, compare the heights and the widths of the two segments at the feed end."""
    track.lay(circuit)
    for corner in BOTH_CORNERS:
        track.apply(corner)
        trace, pulse = check_asymmetry(track, measure)
    if circuit in main_circuit(spec):
        measure.chart(pulse_chart(trace, pulse, "dry, highest supply"))


@requirement(
    "SPS20-3.2.1-peak",
    needs=TRACK,
    seconds=lambda spec: 15 + 2 * spec.figure("pulse record"),
    cases=EVERY,
)
def test_peak(track, measure, circuit):
    """On dry ballast at the highest supply, take the tallest pulse of a long record at each end."""
    track.lay(circuit)
    track.apply(Corner(DRY, NOMINAL))
    note_typical_peak(track, measure)
    track.apply(HARDEST_TO_DETECT)
    check_peak(track, measure, FEED)
    check_peak(track, measure, FAR_END)


@requirement(
    "SPS20-3.2.2-rate",
    needs=TRACK,
    seconds=lambda spec: 16 + 2 * spec.figure("pulse record"),
    cases=LONGEST,
)
def test_rate(track, measure, circuit):
    """At both corners, take the longest time without a pulse in a long record."""
    track.lay(circuit)
    for corner in BOTH_CORNERS:
        track.apply(corner)
        check_rate(track, measure)


@requirement(
    "SPS20-3.2.2-power",
    needs=(*TRACK, "power"),
    seconds=lambda spec: 9 * (3 + spec.figure("power integration")),
    cases=EXTREMES,
)
def test_power(track, measure, spec, equipment, circuit):
    """At each supply voltage and each load, integrate the true power over many pulses."""
    track.lay(circuit)
    watts = {load: {} for load in LOADS}
    for load, ballast in LOADS.items():
        for supply in (LOWEST, NOMINAL, HIGHEST):
            track.apply(Corner(ballast, supply))
            watts[load][track.figure(supply)] = (
                check_power_shunted(track, measure)
                if load == SHUNTED
                else check_power(track, measure, load)
            )
    if circuit in main_circuit(spec):
        title, limit = f"Power against supply, {circuit}", spec.limit("transmitter power").upper
        claimed = equipment.claims.power_by_supply
        measure.chart(curve(title, "Supply (V)", "Power (W)", watts, claimed, limit))
