"""Clauses 3.1, 3.2.1 and 3.2.4 to 3.2.6: a neighbour's pulses, choppers and traction current."""

from trackproof import BenchFault, CableFault, FailedJoints, find_pulses, requirement

from ..track_circuit.circuits import (
    BOTH_CORNERS,
    DOWN,
    ENDS_AND_MIDDLE,
    EXTREMES,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    LONGEST,
    MAIN,
)
from ..track_circuit.clear import check_shows_clear
from ..track_circuit.immunity import check_immunity
from ..track_circuit.interference import (
    ac_traction,
    chopper_sweep,
    dc_traction,
    seconds_for,
)
from ..track_circuit.neighbour import OCCUPIED, either_occupied, neighbour, prove_neighbour_up
from ..track_circuit.probes import FAR_END
from ..track_circuit.roles import NEIGHBOUR, PLAYED, TRACK
from ..track_circuit.shunt import check_detects_train


@requirement("SPS20-3.1-polarity", needs=TRACK, seconds=50, cases=MAIN)
def test_reversed_polarity(track, measure, circuit):
    """Reverse the polarity. The pulse turns over, the track shows clear and a train is seen."""
    track.set_up(circuit)
    track.set_polarity("this", "reversed")
    track.apply(HARDEST_TO_CLEAR)
    trace, train = track.pulses()
    measure.state("reversed high pulse", train.polarity, "negative", instrument=trace.instrument)
    if check_shows_clear(track, measure, polarity="reversed"):
        track.apply(HARDEST_TO_DETECT)
        check_detects_train(track, measure, ENDS_AND_MIDDLE, polarity="reversed")
    track.set_polarity("this", "normal")


@requirement("SPS20-3.1-polarity", needs=NEIGHBOUR, seconds=70, cases=EXTREMES)
def test_failed_block_joints(track, measure, spec, circuit):
    """With a neighbour of opposite polarity and both relays up, bridge the block joints.

    One of the two circuits must show occupied. Then cut off this circuit's own transmitter: the
    neighbour's pulses alone must leave the relay down.
    """
    track.set_up(circuit)
    with neighbour(track):
        for corner in BOTH_CORNERS:
            track.apply(corner)
            track.prove_up()
            prove_neighbour_up(track)
            with track.rails.applied(FailedJoints()):
                shown = either_occupied(track, 3 * track.relay.dwell_s)
            track.record(measure, "the two circuits, joints failed", shown, OCCUPIED)

            track.prove_up()
            with track.rails.applied(FailedJoints(), CableFault("feed", "open")):
                seen = track.relay.drops(spec.figure("immediately"), track.relay.dwell_s)
                if find_pulses(track.probes.glance(FAR_END)).polarity != "negative":
                    raise BenchFault("the neighbour's opposite pulses do not cross the joints")
            track.record(measure, "relay on the neighbour's pulses", seen, DOWN)


@requirement("SPS20-3.2.1-chopper", needs=PLAYED, seconds=seconds_for(chopper_sweep), cases=LONGEST)
def test_chopper(track, measure, spec, circuit):
    """Step a tone through the chopper band, with the track occupied and then with it clear.

    It is played well above its stated level. Wherever that upsets the relay, find the least level
    that does, and the worst frequency between the steps.
    """
    sweep = chopper_sweep(spec)
    track.set_up(circuit)
    check_immunity(track, measure, sweep)


@requirement(
    "SPS20-3.2.5-dc-traction", needs=PLAYED, seconds=seconds_for(dc_traction), cases=LONGEST
)
def test_dc_traction(track, measure, spec, circuit):
    """Add a DC offset of each sign, with each ripple tone and then all: occupied and clear.

    Move the tones over the mains' range of frequency, and find the margin as for a chopper.
    """
    track.set_up(circuit)
    check_immunity(track, measure, dc_traction(spec))


@requirement(
    "SPS20-3.2.6-ac-traction", needs=PLAYED, seconds=seconds_for(ac_traction), cases=LONGEST
)
def test_ac_traction(track, measure, spec, circuit):
    """Add the traction frequency and each odd harmonic, then all together: occupied and clear.

    Move the tones over the mains' range of frequency, and find the margin as for a chopper.
    """
    track.set_up(circuit)
    check_immunity(track, measure, ac_traction(spec))
