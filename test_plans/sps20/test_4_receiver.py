"""Clauses 3.2.2, 3.2.3 and 3.5.3: how soon the relay moves, and which pulses hold it up."""

from trackproof import BenchFault, CableFault, requirement

from ..track_circuit.circuits import (
    BOTH_CORNERS,
    DOWN,
    EXTREMES,
    HARDEST_TO_DETECT,
    LONGEST,
    MAIN,
    main_circuit,
)
from ..track_circuit.curves import release_chart
from ..track_circuit.distortion import check_distortions
from ..track_circuit.faults import failure
from ..track_circuit.playback import MISSING_SEGMENTS, check_spoilt_pulses
from ..track_circuit.probes import RECEIVER
from ..track_circuit.roles import PLAYED, TRACK
from ..track_circuit.timing import check_release, check_release_on_loss, pickup_delay


@requirement(
    "SPS20-3.2.2-release",
    needs=TRACK,
    seconds=lambda spec: 14 + 6 * spec.figure("release trials"),
    cases=EXTREMES,
)
def test_release(track, measure, spec, circuit):
    """On dry ballast at the highest supply, apply shunts from a dead short up to the limit.

    Time each release on the oscilloscope, at moments spread over the pulse cycle. Count the worst
    from the start of the pulse before it as well: no train can wait longer than that. Then open
    the feed cable, and time the release on loss of pulses.
    """
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    worst = check_release(track, measure, round(spec.figure("release trials")))
    check_release_on_loss(track, measure)
    if circuit in main_circuit(spec):
        measure.chart(release_chart(worst))


@requirement("SPS20-3.5.3-pickup-delay", needs=TRACK, seconds=35, cases=LONGEST)
def test_pickup_delay(track, measure, equipment, circuit):
    """At both corners, lift the shunt and time the receiver's output from the first whole pulse."""
    track.set_up(circuit)
    for corner in BOTH_CORNERS:
        track.apply(corner)
        measure("pick-up delay", pickup_delay(track), claimed=equipment.claims.pickup_s)


@requirement(
    "SPS20-3.2.3-no-latch",
    needs=TRACK,
    seconds=lambda spec: 12 + spec.figure("permanently"),
    cases=MAIN,
)
def test_no_latch(track, measure, circuit):
    """With the relay up on the strongest pulses, cut them off and watch the relay."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    usual_v = track.probes.high_peak(RECEIVER).value
    with failure(track, CableFault("feed", "open")) as seen:
        if seen != DOWN and track.probes.reach_v(RECEIVER) > usual_v / 10:
            raise BenchFault("pulses still reach the receiver with the feed cable open")
    track.record(measure, "relay once pulses stop", seen, DOWN)


@requirement("SPS20-3.2.3-segments", needs=PLAYED, seconds=75, cases=MAIN)
def test_missing_segments(track, measure, circuit):
    """Play the equipment's own pulse to its receiver, then take away each segment and both."""
    track.set_up(circuit)
    check_spoilt_pulses(track, measure, MISSING_SEGMENTS)


@requirement("SPS20-3.2.3-distortion", needs=PLAYED, seconds=230, cases=MAIN)
def test_distortion(track, measure, circuit):
    """Play the equipment's own pulse to its receiver, then change one height or width at a time.

    Each is first changed by less than the stated factor. If the relay holds, find the least change
    that it refuses.
    """
    track.set_up(circuit)
    check_distortions(track, measure)
