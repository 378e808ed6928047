"""Clause 3.4: the circuit, set up at room temperature, still works after each soak."""

from trackproof import BenchFault, requirement

from ..track_circuit.chamber import damp_heat, temperatures
from ..track_circuit.circuits import (
    ENDS_AND_MIDDLE,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    MAIN,
)
from ..track_circuit.roles import CLIMATE, RECOVERY, TRACK
from ..track_circuit.shunt import check_shows_clear, least_drop_shunt
from ..track_circuit.timing import check_release
from ..track_circuit.transmitter import check_rate

NEEDS = (*TRACK, "chamber")


def soak_seconds(spec) -> float:
    """Allows for a usual ramp, and for the checks."""
    return spec.figure("soak time") + 1000


def load_chamber(track, point):
    """A lead pulled off in the move must not be put down to the climate."""
    was_up = track.relay.picks()
    if track.chamber.load(point) and was_up:
        track.relay.settle()
        if not track.relay.picks():
            raise BenchFault("the relay no longer picks since the chamber was loaded: check leads")


def check_working(track, measure, *, stressed=True):
    track.apply(HARDEST_TO_CLEAR)
    if not check_shows_clear(track, measure, stressed=stressed):
        return
    check_rate(track, measure)
    track.apply(HARDEST_TO_DETECT)
    least, point = least_drop_shunt(track, ENDS_AND_MIDDLE)
    measure("drop shunt", least, position=track.rails.place_name(point))
    check_release(track, measure, trials=2)


def soak_and_check(track, measure, circuit, point):
    track.set_up(circuit)
    if not track.chamber.in_use:
        track.apply(HARDEST_TO_CLEAR)
        track.prove_up()
    track.apply(HARDEST_TO_DETECT)
    load_chamber(track, point)
    climate = track.chamber.soak(point)
    measure.note("chamber temperature", climate.celsius)
    if point.humidity:
        measure.note("chamber humidity", climate.humidity)
    check_working(track, measure)
    track.chamber.confirm(point)


@requirement(
    "SPS20-3.4-temperature",
    needs=NEEDS,
    seconds=soak_seconds,
    stage=CLIMATE,
    cases=MAIN | {"point": temperatures},
)
def test_temperature(track, measure, circuit, point):
    """Soak the equipment, powered. Unadjusted, check clear, rate, drop shunt and release."""
    soak_and_check(track, measure, circuit, point)


@requirement(
    "SPS20-3.4-humidity",
    needs=NEEDS,
    seconds=soak_seconds,
    stage=CLIMATE,
    cases=MAIN | {"point": damp_heat},
)
def test_humidity(track, measure, circuit, point):
    """Soak the equipment in damp heat, powered. Then check clear, rate, drop shunt and release."""
    soak_and_check(track, measure, circuit, point)


@requirement("SPS20-3.4-temperature", needs=NEEDS, seconds=soak_seconds, stage=RECOVERY, cases=MAIN)
def test_recovery(track, measure, circuit):
    """Bring the equipment back to room temperature, and make the same checks."""
    track.set_up(circuit)
    was_soaked = track.chamber.in_use
    track.chamber.return_to_room()
    check_working(track, measure, stressed=was_soaked)
