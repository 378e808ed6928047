"""The adjoining circuit beyond the block joints: a second set, of opposite polarity."""

from collections.abc import Iterator
from contextlib import contextmanager

from trackproof import BenchFault, Neighbour

from .adjustment import adjust_receiver
from .circuits import DOWN, HIGHEST, NOMINAL
from .track import Track

OCCUPIED, CLEAR = "occupied", "clear"


@contextmanager
def far_supply(track: Track, volts: float, hertz: float) -> Iterator[None]:
    """The relay end on a supply of its own, with the neighbour running."""
    track.bench.power_on(volts, hertz, "far_supply")
    track.far_supply_held = True
    with track.rails.applied(Neighbour()):
        track.relay.settle()
        yield
    track.far_supply_held = False
    if track.equipment.receiver_needs_supply:
        corner = track.corner
        track.bench.power_on(track.figure(corner.supply), track.figure(corner.hertz), "far_supply")
    else:
        track.bench.power_off("far_supply")
        track.bench.release("far_supply")


@contextmanager
def neighbour(track: Track) -> Iterator[None]:
    """Set up by the same voltage, seen to show clear, and then at its strongest."""
    hertz = track.figure("nominal frequency")
    track.set_polarity("neighbour", "reversed")
    with far_supply(track, track.figure(NOMINAL), hertz):
        adjust_receiver(track.bench, track.rails, track.probes, "neighbour", track.wanted_v)
        track.bench.power_on(track.figure(HIGHEST), hertz, "far_supply")
        prove_neighbour_up(track)
        yield


def prove_neighbour_up(track: Track) -> None:
    if not track.relay.picks("neighbour"):
        raise BenchFault("the neighbour's relay does not pick: check the second set and its leads")


def either_occupied(track: Track, for_s: float) -> str:
    """`occupied` if this circuit or the neighbour shows it in time, and goes on showing it."""
    track.bench.clock.sleep(track.figure("immediately"))
    seen = track.relay.watch(DOWN, for_s, "neighbour" if track.relay.is_up() else "this")
    return OCCUPIED if seen == DOWN else CLEAR
