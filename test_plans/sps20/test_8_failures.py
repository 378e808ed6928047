"""Clauses 3.1, 3.2.2 and 3.5.3: abuse and forced faults. Those that may do damage come last."""

from trackproof import BenchFault, NotTested, find_pulses, requirement

from ..track_circuit.chamber import UNITS
from ..track_circuit.circuits import (
    DOWN,
    FEED_END,
    HARDEST_TO_CLEAR,
    HARDEST_TO_DETECT,
    LONGEST,
    MAIN,
    shortest_and_longest,
)
from ..track_circuit.clear import check_shows_clear
from ..track_circuit.faults import (
    CABLE_FAULTS,
    OUTPUT_FAULTS,
    PART_WAY_FAULTS,
    STUCK_SWITCH,
    check_fails_safe,
    component_faults,
    failure,
    fitted,
)
from ..track_circuit.probes import FEED, RECEIVER
from ..track_circuit.readings import percent_from, untraced
from ..track_circuit.roles import MAY_DAMAGE, TRACK
from ..track_circuit.settling import record_settling, wait_to_settle
from ..track_circuit.shunt import drop_shunt

ALIKE = 0.03


def fault_seconds(spec) -> float:
    return 6 + spec.figure("immediately") + spec.figure("permanently")


def ready(track, circuit):
    """Dry ballast at the highest supply gives a fault the most signal to hide behind."""
    if track.damaged_by:
        raise NotTested(f"this set did not survive the withstand test ({track.damaged_by})")
    track.set_up(circuit)
    track.chamber.return_to_room()
    track.apply(HARDEST_TO_DETECT)


def baseline(track):
    track.apply(HARDEST_TO_DETECT)
    return {
        "high pulse at the rails": untraced(track.probes.high_peak(FEED)),
        "receiver voltage": untraced(track.probes.high_peak(RECEIVER)),
    }


@requirement(
    "SPS20-3.1-fail-safe",
    needs=TRACK,
    seconds=lambda spec: len(PART_WAY_FAULTS) * fault_seconds(spec),
    cases={"circuit": lambda spec: shortest_and_longest(spec)[:-1]},
    otherwise="The enquiry has only one circuit, which gets every fault.",
)
def test_part_way_cable_faults(track, measure, circuit):
    """On the other shortest and longest circuits, open and short each track cable part-way."""
    ready(track, circuit)
    for fault in PART_WAY_FAULTS:
        check_fails_safe(track, measure, fault)


@requirement(
    "SPS20-3.5.3-withstand",
    needs=TRACK,
    seconds=lambda spec: 900 + len(OUTPUT_FAULTS) * (20 + spec.figure("withstand time")),
    stage=MAY_DAMAGE,
    cases=MAIN,
)
def test_open_and_shorted_outputs(track, measure, spec, bench, circuit):
    """Take a baseline. Leave each output open, then shorted, at the highest supply. Repeat it.

    Each fault stays on until the units' own temperatures have settled.
    """
    ready(track, circuit)
    track.apply(HARDEST_TO_CLEAR)
    track.prove_up()
    before = baseline(track)
    for fault in OUTPUT_FAULTS:
        with track.rails.applied(fault.change):
            settled = wait_to_settle(bench, UNITS, spec.figure("withstand time"), track.rails.prove)
        record_settling(measure, settled, "withstand test", after=str(fault))
        track.apply(HARDEST_TO_CLEAR)
        if not check_shows_clear(track, measure, stressed=True, after=str(fault)):
            track.damaged_by = str(fault)
            return
        for name, after in baseline(track).items():
            change = percent_from(after, before[name])
            measure("change from baseline", change, of=name, after=str(fault))
    measure("drop shunt", drop_shunt(track, FEED_END), position=FEED)


@requirement(
    "SPS20-3.1-fail-safe",
    needs=TRACK,
    seconds=fault_seconds,
    stage=MAY_DAMAGE,
    cases=MAIN | {"fault": CABLE_FAULTS},
)
def test_cable_fault(track, measure, circuit, fault):
    """With the relay up, open or short a cable, wholly or part-way. It must show occupied."""
    ready(track, circuit)
    check_fails_safe(track, measure, fault)


@requirement(
    "SPS20-3.1-fail-safe",
    needs=TRACK,
    seconds=fault_seconds,
    stage=MAY_DAMAGE,
    cases=LONGEST | {"fault": lambda equipment: component_faults(equipment) or [None]},
)
def test_component_fault(track, measure, circuit, fault):
    """With the relay up, force each fault in the supplier's list. It must show occupied."""
    if fault is None:
        raise NotTested("the equipment file lists no `component_faults`")
    ready(track, circuit)
    check_fails_safe(track, measure, fault)


@requirement(
    "SPS20-3.2.2-switch-failure",
    needs=TRACK,
    seconds=fault_seconds,
    stage=MAY_DAMAGE,
    cases=LONGEST | {"fault": STUCK_SWITCH},
)
def test_stuck_switch(track, measure, circuit, fault):
    """With the relay up, hold the transmitter's switch open or shorted. Watch the relay."""
    ready(track, circuit)
    with fitted(track, fault):
        track.prove_up()
        _, usual = track.probes.pulses(FEED)
        with failure(track, fault.change) as seen:
            if seen != DOWN and alike(usual, find_pulses(track.probes.glance(FEED))):
                raise BenchFault("the fault made no difference to the pulses: check its leads")
        track.record(measure, "relay with the switch stuck", seen, DOWN, fault=str(fault))


def alike(usual, now) -> bool:
    return (
        abs(now.count - usual.count) <= 1 and abs(now.high_peak_v / usual.high_peak_v - 1) < ALIKE
    )
