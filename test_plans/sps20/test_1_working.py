"""Clauses 3.2.8, 3.3, 3.5.1 and 3.5.2: the circuit sets up, and works over its whole range."""

from trackproof import BenchFault, Limit, NotTested, requirement

from ..procedures.circuits import (
    DRY,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    HIGHEST,
    LOWEST,
    WET,
    Corner,
    every_circuit,
    long_track,
    longest_circuits,
    short_track,
)
from ..procedures.construction import RELAY_COIL, connect_meter
from ..procedures.neighbour import far_supply
from ..procedures.readings import magnitude, percent_from
from ..procedures.roles import METERED, NEIGHBOUR, TRACK
from ..procedures.shunt import check_detects_train, check_shows_clear

EVERY, LONGEST = {"circuit": every_circuit}, {"circuit": longest_circuits}


def check_both_corners(track, measure, circuit):
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)
    track.apply(HARDEST_TO_DETECT)
    check_detects_train(track, measure)


@requirement("SPS20-3.5.2-adjustment", needs=TRACK, seconds=50, cases=EVERY)
def test_adjustment(track, measure, equipment, circuit):
    """Set the receiver to the supplier's one voltage. See it show clear and detect a train."""
    receiver_v = track.adjust(circuit)
    track.set_up(circuit)
    track.apply(track.set_up_corner)
    measure("receiver voltage error", percent_from(receiver_v, equipment.receiver_v))
    if check_shows_clear(track, measure):
        check_detects_train(track, measure)


@requirement("SPS20-3.5.1-ballast", needs=TRACK, seconds=10, cases=EVERY)
def test_wet_ballast(track, measure, circuit):
    """On the wettest ballast at the lowest supply, lift a shunt: the relay picks and stays up."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)


def declared_relay_v(equipment) -> int:
    if equipment.relay_v is None:
        raise NotTested("the equipment file gives no `relay_v`")
    return equipment.relay_v


@requirement("SPS20-3.5.1-relay")
def test_relay_type(measure, spec, equipment):
    """The receiver is made for the relay that the enquiry names, or for either if it names none."""
    declared, wanted = declared_relay_v(equipment), spec.enquiry.relay_v
    measure.state("relay that it is made for", f"{declared} V", wanted and f"{wanted} V")


@requirement("SPS20-3.5.1-relay", needs=METERED, seconds=20, cases=LONGEST)
def test_relay_drive(track, measure, bench, equipment, circuit):
    """On the wettest ballast at the lowest supply, read the voltage across the relay's coil."""
    declared = declared_relay_v(equipment)
    relay = next((each for each in bench.file.rig.relays if each.nominal_v == declared), None)
    if relay is None:
        raise NotTested(f"the bench file lists no {declared} V relay under `rig: relays`")

    track.adjust(circuit)
    connect_meter(track, RELAY_COIL)
    track.apply(HARDEST_TO_DETECT)
    track.relay.picks()
    if not abs(bench.meter.read("dc volts", 2 * declared).value) > relay.release_v / 2:
        raise BenchFault("the meter sees next to nothing on the coil of a clear track's relay")
    track.apply(HARDEST_TO_CLEAR)
    track.relay.picks()
    operate = Limit(clause="3.5.1", unit="V", lower=relay.operate_v)
    coil = bench.meter.read("dc volts", 2 * declared)
    measure("relay coil voltage", magnitude(coil), limit=operate)
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)


@requirement("SPS20-3.2.8-length", needs=TRACK, seconds=35, cases=EVERY)
def test_length(track, measure, circuit):
    """Show clear wet at the lowest supply. Unadjusted, detect a train dry at the highest."""
    check_both_corners(track, measure, circuit)


@requirement("SPS20-3.3-short-track", needs=TRACK, seconds=70, cases={"circuit": short_track})
def test_short_track(track, measure, circuit):
    """As for any length, on a single rail circuit of the enquiry's length."""
    check_both_corners(track, measure, circuit)


@requirement("SPS20-3.3-long-track", needs=TRACK, seconds=70, cases={"circuit": long_track})
def test_long_track(track, measure, circuit):
    """As for any length, on a double rail circuit of the enquiry's length and ballast."""
    check_both_corners(track, measure, circuit)


@requirement("SPS20-3.5.1-supply", needs=NEIGHBOUR, seconds=160, cases=LONGEST)
def test_supply_range(track, measure, spec, circuit):
    """At each extreme of voltage and frequency, show clear wet and detect a train dry.

    The far end runs at the other extreme of frequency, so the two ends pass through every phase.
    """
    track.set_up(circuit)
    frequencies = sorted(spec.figures("supply frequencies"))
    for supply in (LOWEST, HIGHEST):
        for hertz, far_hertz in zip(frequencies, reversed(frequencies), strict=True):
            with far_supply(track, spec.figure(supply), far_hertz):
                track.apply(Corner(WET, supply, hertz))
                if check_shows_clear(track, measure):
                    track.apply(Corner(DRY, supply, hertz))
                    check_detects_train(track, measure)
