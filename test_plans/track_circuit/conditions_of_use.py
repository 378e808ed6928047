"""What a pass rests on, worded for page one and for the certificate."""

from collections.abc import Sequence

from trackproof import BrokenRail, Measure

from .circuits import AS_FOUND
from .track import Track


def state_set_up(track: Track, measure: Measure) -> None:
    """The supply and ballast at set-up, and the relay, decide how sensitive the circuit is left."""
    corner = track.set_up_corner
    ballast = (
        "the day's ballast"
        if corner.ballast == AS_FOUND
        else f"ballast of {track.figure(corner.ballast):g} Ω·km"
    )
    measure.condition_of_use(
        f"The receiver was set to {track.wanted_v:g} V peak on {ballast}, with the supply at "
        f"{track.figure(corner.supply):g} V. A set-up on wetter ballast or a lower supply "
        "leaves it "
        "more sensitive, and it may then miss a train or a broken rail."
    )
    if (volts := track.equipment.relay_v) and (relay := track.rails.fit_relay(volts)):
        measure.condition_of_use(
            f"The {volts} V test relay operates at {relay.operate_v:g} V and releases at "
            f"{relay.release_v:g} V. The results hold for no relay that releases lower."
        )


def state_breaks_tried(measure: Measure, breaks: Sequence[BrokenRail]) -> None:
    if (last := max(each.percent for each in breaks)) < 100:
        measure.condition_of_use(
            f"No rail was broken in the last {100 - last:g} % of the circuit, where up to a third "
            "more can reach the receiver. Broken rail protection is not shown there."
        )


def state_hidden_breaks(measure: Measure, one_mast: Sequence[str], two_masts: bool) -> None:
    if one_mast:
        measure.condition_of_use(
            "One earthed mast can hide a broken rail, as seen with a mast on "
            f"{' or '.join(one_mast)}."
        )
    if two_masts:
        measure.condition_of_use("Two earthed masts on one rail can hide a break between them.")
    measure.condition_of_use("Broken rails were judged with every spark gap intact.")
