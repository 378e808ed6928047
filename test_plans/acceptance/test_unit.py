"""What can differ from one unit of an approved type to the next, each on its hardest circuit.

The corners are those of the type test, so that the two can be compared. The tests are in the order
that needs the least replugging on a simple bench.
"""

from trackproof import requirement

from ..track_circuit.breaks import breaks_on, check_broken_rails, likeliest_ballast
from ..track_circuit.circuits import (
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    LIGHTEST,
    MAIN,
    wet_to_dry,
)
from ..track_circuit.clear import check_shows_clear
from ..track_circuit.conditions_of_use import state_breaks_tried, state_set_up
from ..track_circuit.construction import check_insulation, outdoor_units
from ..track_circuit.power import check_power_shunted
from ..track_circuit.roles import TRACK
from ..track_circuit.shunt import check_drop_shunts
from ..track_circuit.timing import check_release, pickup_delay
from ..track_circuit.transmitter import check_asymmetry, check_peak, check_rate

_LAST_QUARTER = 75


@requirement(
    "SPS20-3.6-case-insulation",
    seconds=6,
    cases={"unit": outdoor_units},
    otherwise="No unit is housed outdoors.",
)
def test_case_insulation(track, measure, unit):
    """With the supply off, test from each outdoor case to the rail terminals and to earth."""
    check_insulation(track, measure, unit)


@requirement("SPS20-3.2.1-peak", needs=TRACK, seconds=20, cases=LIGHTEST)
def test_peak(track, measure, circuit):
    """On the lightest load (the shortest circuit, dry) at the highest supply, take the peak."""
    track.lay(circuit, HARDEST_TO_DETECT)
    check_peak(track, measure)


@requirement("SPS20-3.2.1-asymmetry", needs=TRACK, seconds=4, cases=LIGHTEST)
def test_asymmetry(track, measure, circuit):
    """On the lightest load at the highest supply, compare the two segments' heights and widths."""
    track.lay(circuit, HARDEST_TO_DETECT)
    check_asymmetry(track, measure, closely=False)


@requirement("SPS20-3.5.1-ballast", needs=TRACK, seconds=45, cases=MAIN)
def test_shows_clear(track, measure, circuit):
    """Set the circuit up. On the wettest ballast at the lowest supply, see the relay pick."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)


@requirement("SPS20-3.5.3-pickup-delay", needs=TRACK, seconds=20, cases=MAIN)
def test_pickup_delay(track, measure, equipment, circuit):
    """Wet, at the lowest supply, lift the shunt. Time the output from the first whole pulse."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    measure("pick-up delay", pickup_delay(track), claimed=equipment.claims.pickup_s)


@requirement("SPS20-3.2.2-rate", needs=TRACK, seconds=14, cases=MAIN)
def test_rate(track, measure, circuit):
    """On the wettest ballast at the lowest supply, take the longest time without a pulse."""
    track.lay(circuit, HARDEST_TO_CLEAR)
    check_rate(track, measure)


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=165, cases=MAIN)
def test_drop_shunt(track, measure, circuit):
    """On dry ballast at the highest supply, find the drop shunt at each point."""
    track.set_up(circuit)
    state_set_up(track, measure)
    track.apply(HARDEST_TO_DETECT)
    check_drop_shunts(track, measure)


@requirement("SPS20-3.2.2-release", needs=TRACK, seconds=22, cases=MAIN)
def test_release(track, measure, circuit):
    """Dry, at the highest supply, time the release under shunts from a dead short to the limit."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    check_release(track, measure, trials=3)


@requirement("SPS20-3.2.2-power", needs=(*TRACK, "power"), seconds=32, cases=MAIN)
def test_power(track, measure, circuit):
    """At the highest supply, with a dead short at the feed, take the true mean power."""
    track.lay(circuit, HARDEST_TO_DETECT)
    check_power_shunted(track, measure)


@requirement("SPS20-3.1-broken-rail", needs=TRACK, seconds=200, cases=MAIN)
def test_broken_rail(track, measure, spec, circuit):
    """At the highest supply, open a rail near the relay end, where most leaks round the break.

    Measure what still reaches the receiver, against the level at which this unit drops its relay.
    A rig tries every ballast, and a simple bench the likeliest.
    """
    track.set_up(circuit)
    breaks = [
        each
        for each in breaks_on(track, circuit)
        if each.rail == "a" and each.percent > _LAST_QUARTER
    ]
    state_breaks_tried(measure, breaks)
    every = track.rails.steps_ballast
    ballasts = wet_to_dry(spec, circuit) if every else [likeliest_ballast(spec, circuit)]
    check_broken_rails(track, measure, circuit, ballasts, breaks)
