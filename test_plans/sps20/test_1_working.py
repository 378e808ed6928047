"""Clauses 3.2.8, 3.3, 3.5.1 and 3.5.2: the circuit sets up, and works over its whole range."""

from trackproof import NotTested, requirement

from ..track_circuit.breaks import broken_rail_seconds, check_broken_rails
from ..track_circuit.circuits import (
    DRY,
    EVERY,
    FEED_END,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    HIGHEST,
    LONGEST,
    LOWEST,
    RELAY_END,
    WET,
    Corner,
    long_track,
    longest_circuits,
    short_track,
    shortest_and_main,
)
from ..track_circuit.clear import check_clear_margin, check_shows_clear, measure_least_pulse
from ..track_circuit.construction import check_relay_drive
from ..track_circuit.neighbour import far_supply
from ..track_circuit.roles import METERED, NEIGHBOUR, TRACK
from ..track_circuit.shunt import check_detects_train


def check_both_corners(track, measure, circuit):
    track.set_up(circuit)
    if circuit.nominated or circuit in longest_circuits(track.spec):
        check_clear_margin(track, measure)
    else:
        track.apply(HARDEST_TO_CLEAR)
        check_shows_clear(track, measure)
    if track.bench.has("chamber") and circuit in shortest_and_main(track.spec):
        measure_least_pulse(track, measure)
    track.apply(HARDEST_TO_DETECT)
    check_detects_train(track, measure)


@requirement("SPS20-3.5.2-adjustment", needs=TRACK, seconds=50, cases=EVERY)
def test_adjustment(track, measure, circuit):
    """Set the receiver to the supplier's one voltage. See it show clear and detect a train."""
    if measure("receiver voltage error", track.adjust(circuit)).verdict == "fail":
        return
    track.set_up(circuit)
    track.apply(track.set_up_corner)
    if check_shows_clear(track, measure):
        check_detects_train(track, measure, (FEED_END, RELAY_END))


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
def test_relay_drive(track, measure, equipment, circuit):
    """On the wettest ballast at the lowest supply, read the voltage across the relay's coil."""
    declared = declared_relay_v(equipment)
    track.adjust(circuit)
    check_relay_drive(track, measure, declared)
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)


@requirement("SPS20-3.2.8-length", needs=TRACK, seconds=45, cases=EVERY)
def test_length(track, measure, circuit):
    """Show clear wet at the lowest supply. Unadjusted, detect a train dry at the highest."""
    check_both_corners(track, measure, circuit)


def nominated_seconds(spec, circuit) -> float:
    return 70 + broken_rail_seconds(spec, circuit)


@requirement(
    "SPS20-3.3-short-track", needs=TRACK, seconds=nominated_seconds, cases={"circuit": short_track}
)
def test_short_track(track, measure, circuit):
    """On single rail of the enquiry's length, show clear, and detect a train and a broken rail."""
    check_both_corners(track, measure, circuit)
    check_broken_rails(track, measure, circuit)


@requirement(
    "SPS20-3.3-long-track", needs=TRACK, seconds=nominated_seconds, cases={"circuit": long_track}
)
def test_long_track(track, measure, circuit):
    """On double rail of the enquiry's length, show clear, and detect a train and a broken rail."""
    check_both_corners(track, measure, circuit)
    check_broken_rails(track, measure, circuit)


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
