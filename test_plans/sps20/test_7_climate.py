"""Clause 3.4: the circuit, set up at room temperature, still works after each soak."""

from trackproof import BenchFault, requirement

from ..track_circuit import drift
from ..track_circuit.breaks import breaks_on, check_broken_rails
from ..track_circuit.chamber import damp_heat, temperatures
from ..track_circuit.circuits import (
    DRY,
    ENDS_AND_MIDDLE,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    HIGHEST,
    LOWEST,
    MAIN,
    MIDDLE,
    Corner,
    lightest_circuit,
    longest_circuits,
    shortest_and_main,
)
from ..track_circuit.clear import can_weaken_pulse, check_clear_margin, measure_least_pulse
from ..track_circuit.power import check_power_shunted
from ..track_circuit.roles import CLIMATE, RECOVERY, TRACK
from ..track_circuit.shunt import least_drop_shunt
from ..track_circuit.timing import check_release
from ..track_circuit.transmitter import check_peak, check_rate

NEEDS = (*TRACK, "chamber")


def soak_seconds(spec) -> float:
    """Allows for a usual ramp, and for the checks."""
    return spec.figure("soak time") + 1100


def load_chamber(track, point):
    """A lead pulled off in the move must not be put down to the climate."""
    was_up = track.relay.picks()
    if track.chamber.load(point) and was_up:
        track.relay.settle()
        if not track.relay.picks():
            raise BenchFault("the relay no longer picks since the chamber was loaded: check leads")


def far_breaks(track):
    """Most leaks round a break in the half of the track that is nearer the receiver."""
    breaks = breaks_on(track, track.circuit)
    return [each for each in breaks if each.rail == "a" and each.percent > MIDDLE]


def check_drop_shunt(track, measure):
    track.apply(HARDEST_TO_DETECT)
    least, point = least_drop_shunt(track, ENDS_AND_MIDDLE)
    return measure("drop shunt", least, position=track.rails.place_name(point))


def at_room_temperature(track, measure, spec):
    """The readings from which drift is reckoned. Those that this run lacks are taken now."""
    room = drift.RoomReadings(measure)
    longest = longest_circuits(spec)
    compared = shortest_and_main(spec) if can_weaken_pulse(track) else []
    peaked = {*lightest_circuit(spec), *longest}
    for circuit in sorted({*peaked, *compared}, key=lambda each: each.order):
        if circuit in compared and not room.worst(drift.LEAST_PULSE, circuit):
            track.set_up(circuit)
            measure_least_pulse(track, measure)
        if circuit in peaked and not room.worst(drift.PEAK, circuit):
            track.lay(circuit, HARDEST_TO_DETECT)
            check_peak(track, measure)
        if circuit in longest and not room.worst(drift.DROP_SHUNT, circuit):
            track.set_up(circuit)
            check_drop_shunt(track, measure)
        if circuit in longest and not room.worst(drift.BROKEN_RAIL, circuit):
            track.set_up(circuit)
            check_broken_rails(track, measure, circuit, breaks=far_breaks(track))
    return drift.RoomReadings(measure)


def check_working(track, measure, room, *, stressed=True):
    """Each at its worst supply. `room` is None where there is no drift to carry."""

    def carry(quantity, soaked):
        if room:
            room.carry(measure, quantity, track.circuit, soaked)

    if not check_clear_margin(track, measure, stressed=stressed, room=room):
        return
    check_rate(track, measure)
    carry(drift.DROP_SHUNT, check_drop_shunt(track, measure))
    check_release(track, measure, trials=2)
    if not room:
        return
    check_rate(track, measure)
    carry(drift.PEAK, check_peak(track, measure))
    if track.bench.has("power"):
        # A dead short at the feed hides the rest of the track, so every circuit takes the same.
        # The supply that gives the tallest pulse need not be the one that takes most power.
        for supply in (LOWEST, HIGHEST):
            track.apply(Corner(DRY, supply))
            check_power_shunted(track, measure)
    else:
        measure.missing("transmitter power", "the bench has no power analyser")
    worst = room.worst(drift.BROKEN_RAIL, track.circuit)
    ballasts = [worst.conditions["ballast_ohm_km"]]
    margins = check_broken_rails(
        track, measure, track.circuit, ballasts, far_breaks(track), like=worst
    )
    (margin,) = margins.values()
    carry(drift.BROKEN_RAIL, margin)
    if margin.verdict not in ("pass", "fail"):
        check_broken_rails(track, measure, track.circuit, breaks=far_breaks(track))


def soak_and_check(track, measure, spec, circuit, point):
    room = track.room_readings = track.room_readings or at_room_temperature(track, measure, spec)
    track.set_up(circuit)
    if not track.chamber.in_use:
        track.apply(HARDEST_TO_CLEAR)
        track.prove_up()
    track.apply(HARDEST_TO_DETECT)
    load_chamber(track, point)
    track.chamber.soak(point, measure)
    check_working(track, measure, room)
    track.chamber.confirm(point)


@requirement(
    "SPS20-3.4-temperature",
    needs=NEEDS,
    seconds=soak_seconds,
    stage=CLIMATE,
    cases=MAIN | {"point": temperatures},
)
def test_temperature(track, measure, spec, circuit, point):
    """Soak the equipment, powered, until its own temperature has settled. Do not adjust it.

    Check clear, rate, drop shunt, release, peak, power and broken rail, each at its worst supply.
    Carry the drift from room temperature over to the worst of the other circuits.
    """
    soak_and_check(track, measure, spec, circuit, point)


@requirement(
    "SPS20-3.4-humidity",
    needs=NEEDS,
    seconds=soak_seconds,
    stage=CLIMATE,
    cases=MAIN | {"point": damp_heat},
)
def test_humidity(track, measure, spec, circuit, point):
    """Soak the equipment in damp heat, powered. Then make the same checks as for temperature."""
    soak_and_check(track, measure, spec, circuit, point)


@requirement("SPS20-3.4-temperature", needs=NEEDS, seconds=soak_seconds, stage=RECOVERY, cases=MAIN)
def test_recovery(track, measure, circuit):
    """Bring the equipment back to room temperature, and check clear, rate, shunt and release."""
    track.set_up(circuit)
    was_soaked = track.chamber.in_use
    track.chamber.return_to_room()
    check_working(track, measure, None, stressed=was_soaked)
