"""The adjoining circuit beyond the block joints: a second set, of opposite polarity."""

from collections.abc import Iterator
from contextlib import contextmanager

from trackproof import BenchFault

from .adjustment import adjust_receiver
from .circuits import HIGHEST, NOMINAL
from .relay import DOWN, UP
from .track import Track

OCCUPIED, CLEAR = "occupied", "clear"


@contextmanager
def far_supply(track: Track, volts: float, hertz: float) -> Iterator[None]:
    """The relay end on a supply of its own, with the neighbour running."""
    track.bench.power_on(volts, hertz, "far_supply")
    track.far_supply_held = True
    with track.rig.closed("neighbour_on"):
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
        with track.rig.closed("probe_neighbour"):
            adjust_receiver(track.bench, track.probes, track.relay, "neighbour", track.wanted_v)
        track.bench.power_on(track.figure(HIGHEST), hertz, "far_supply")
        prove_neighbour_up(track)
        yield


def prove_neighbour_up(track: Track) -> None:
    if not track.relay.picks("neighbour_relay"):
        raise BenchFault("the neighbour's relay does not pick: check the second set and its leads")


def neighbour_state(track: Track, seconds: float) -> str:
    """DOWN if it is down at every look. It has no stick relay, so a person watches the two ends."""
    clock = track.bench.clock
    every_s = seconds if track.bench.contacts.is_manual("neighbour_relay") else 0.25
    end = clock.now() + seconds
    while not track.rig.read("neighbour_relay"):
        if clock.now() >= end:
            return DOWN
        clock.sleep(every_s)
    return UP


def either_occupied(track: Track, for_s: float) -> str:
    """`occupied` if this circuit or the neighbour shows it in time, and goes on showing it."""
    track.bench.clock.sleep(track.figure("immediately"))
    seen = neighbour_state(track, for_s) if track.relay.is_up() else track.relay.watch(DOWN, for_s)
    return OCCUPIED if seen == DOWN else CLEAR
