"""What can differ from one unit of an approved type to the next, each on its hardest circuit.

The corners are those of the type test, so that the two can be compared.
"""

from trackproof import requirement

from ..track_circuit.circuits import (
    FEED_END,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    MAIN,
    POINTS,
    every_circuit,
)
from ..track_circuit.construction import check_insulation, outdoor_units
from ..track_circuit.roles import TRACK
from ..track_circuit.shunt import check_shows_clear, drop_shunt
from ..track_circuit.timing import check_release, pickup_delay
from ..track_circuit.track import DEAD_SHORT_OHMS
from ..track_circuit.transmitter import check_asymmetry, check_peak, check_power, check_rate


@requirement(
    "SPS20-3.6-case-insulation",
    seconds=6,
    cases={"unit": outdoor_units},
    otherwise="No unit is housed outdoors.",
)
def test_case_insulation(track, measure, unit):
    """With the supply off, test from each outdoor case to the rail terminals and to earth."""
    check_insulation(track, measure, unit)


@requirement("SPS20-3.5.1-ballast", needs=TRACK, seconds=45, cases=MAIN)
def test_shows_clear(track, measure, circuit):
    """Set the circuit up. On the wettest ballast at the lowest supply, see the relay pick."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_shows_clear(track, measure)


@requirement("SPS20-3.5.3-pickup-delay", needs=TRACK, seconds=10, cases=MAIN)
def test_pickup_delay(track, measure, equipment, circuit):
    """Wet, at the lowest supply, lift the shunt and time the relay from the first whole pulse."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_CLEAR)
    measure("pick-up delay", pickup_delay(track), claimed=equipment.claims.pickup_s)


@requirement("SPS20-3.2.2-rate", needs=TRACK, seconds=14, cases=MAIN)
def test_rate(track, measure, circuit):
    """On the wettest ballast at the lowest supply, take the longest time without a pulse."""
    track.lay(circuit)
    track.apply(HARDEST_TO_CLEAR)
    check_rate(track, measure)


@requirement("SPS20-3.2.1-asymmetry", needs=TRACK, seconds=8, cases=MAIN)
def test_asymmetry(track, measure, circuit):
    """On dry ballast at the highest supply, compare the two segments' heights and widths."""
    track.lay(circuit)
    track.apply(HARDEST_TO_DETECT)
    check_asymmetry(track, measure)


@requirement(
    "SPS20-3.2.1-peak",
    needs=TRACK,
    seconds=20,
    cases={"circuit": lambda spec: every_circuit(spec)[:1]},
)
def test_peak(track, measure, circuit):
    """On the lightest load (the shortest circuit, dry) at the highest supply, take the peak."""
    track.lay(circuit)
    track.apply(HARDEST_TO_DETECT)
    check_peak(track, measure, FEED_END.name)


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=160, cases=MAIN)
def test_drop_shunt(track, measure, equipment, circuit):
    """On dry ballast at the highest supply, find the drop shunt at each point by bisection."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    for point in POINTS:
        found = drop_shunt(track, point)
        measure("drop shunt", found, claimed=equipment.claims.drop_shunt_ohm, position=point.name)


@requirement("SPS20-3.2.2-release", needs=TRACK, seconds=22, cases=MAIN)
def test_release(track, measure, circuit):
    """Dry, at the highest supply, time three releases. Count the worst from the pulse before."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    check_release(track, measure, trials=3)


@requirement("SPS20-3.2.2-power", needs=(*TRACK, "power"), seconds=32, cases=MAIN)
def test_power(track, measure, circuit):
    """At the highest supply, with a dead short at the feed, integrate the true power."""
    track.lay(circuit)
    track.apply(HARDEST_TO_DETECT)
    track.rig.choose_shunt(DEAD_SHORT_OHMS, FEED_END.node)
    with track.rig.closed("shunt_on"):
        check_power(track, measure, "shunted at the feed")
