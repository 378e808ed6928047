"""The prototype of clause 1 on real track, with the entries of a railway's history card.

A failure here lies within the standard's range. A pass speaks only for the day's conditions.
"""

from test_plans.track_circuit import curves
from test_plans.track_circuit.circuits import AS_FOUND, HIGHEST, LOWEST, NOMINAL, RELAY_END, Corner
from test_plans.track_circuit.clear import check_shows_clear
from test_plans.track_circuit.conditions_of_use import state_set_up
from test_plans.track_circuit.history_card import (
    note_receiver_volts,
    note_the_day,
    note_track_volts,
    on_siding,
    require_ballast_known,
    require_fair_trial,
)
from test_plans.track_circuit.power import check_power_shunted
from test_plans.track_circuit.probes import FAR_END, FEED
from test_plans.track_circuit.roles import TRACK
from test_plans.track_circuit.shunt import check_drop_shunts
from test_plans.track_circuit.timing import check_release, pickup_delay
from test_plans.track_circuit.transmitter import check_asymmetry, check_peak, check_rate
from trackproof import NotTested, requirement

USUAL, WEAKEST, STRONGEST = (Corner(AS_FOUND, supply) for supply in (NOMINAL, LOWEST, HIGHEST))


@requirement("SPS20-3.5.2-adjustment", needs=TRACK, seconds=120)
def test_set_up(track, measure):
    """Record the day's ballast and weather, and the serial numbers. Set the receiver up.

    Read the volts for the history card. At the lowest supply, see the track show clear.
    """
    circuit = on_siding(track, measure)
    note_the_day(track, measure)
    require_fair_trial(track)
    # A probe of another ratio would look like a receiver that cannot be set.
    track.lay(circuit, STRONGEST if track.probes.by_hand else None)
    track.probes.check_gain()
    if (error := track.adjust(circuit)).value < track.least("receiver voltage error"):
        require_ballast_known(track)
    if measure("receiver voltage error", error).verdict == "fail":
        return
    track.set_up(circuit)
    state_set_up(track, measure)
    track.apply(WEAKEST)
    check_shows_clear(track, measure)
    track.apply(USUAL)
    note_receiver_volts(track, measure)


@requirement("SPS20-3.5.3-pickup-delay", needs=TRACK, seconds=20)
def test_pickup_delay(track, measure, equipment):
    """At the lowest supply, lift a shunt at the relay end. Time the output from the first pulse."""
    circuit = on_siding(track, measure)
    require_fair_trial(track)
    track.set_up(circuit)
    track.apply(WEAKEST)
    measure("pick-up delay", pickup_delay(track, RELAY_END), claimed=equipment.claims.pickup_s)


@requirement("SPS20-3.2.2-rate", needs=TRACK, seconds=14)
def test_rate(track, measure):
    """At the lowest supply, take the longest time without a pulse."""
    track.lay(on_siding(track, measure), WEAKEST)
    check_rate(track, measure)


@requirement("SPS20-3.2.1-peak", needs=TRACK, seconds=50)
def test_peak(track, measure):
    """At the highest supply, take the high and the low volts at each end, and judge the peak."""
    track.lay(on_siding(track, measure), STRONGEST)
    gap = None
    for end in (FAR_END, FEED):
        try:
            check_peak(track, measure, end)
            note_track_volts(track, measure, end)
        except NotTested as error:  # The other end may still fail.
            gap = gap or error
            track.apply(STRONGEST)
    if gap:
        raise gap


@requirement("SPS20-3.2.1-asymmetry", needs=TRACK, seconds=4)
def test_asymmetry(track, measure):
    """At the highest supply, compare the two segments' heights and widths at the feed end."""
    track.lay(on_siding(track, measure), STRONGEST)
    check_asymmetry(track, measure, closely=False)


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=300)
def test_drop_shunt(track, measure):
    """At the highest supply, find the drop shunt at each chainage."""
    circuit = on_siding(track, measure)
    require_fair_trial(track)
    track.set_up(circuit)
    track.apply(STRONGEST)
    measure.chart(curves.shunt_against_position(track, check_drop_shunts(track, measure)))


@requirement("SPS20-3.2.2-release", needs=TRACK, seconds=22)
def test_release(track, measure):
    """At the highest supply, time the release under a dead short and under the limit."""
    circuit = on_siding(track, measure)
    require_fair_trial(track)
    track.set_up(circuit)
    track.apply(STRONGEST)
    check_release(track, measure, 2, RELAY_END)


@requirement("SPS20-3.2.2-power", needs=(*TRACK, "power"), seconds=32)
def test_power(track, measure):
    """At the highest supply, with a dead short at the feed, take the true mean power."""
    track.lay(on_siding(track, measure), STRONGEST)
    check_power_shunted(track, measure)
