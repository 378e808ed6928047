"""Clauses 3.1 and 3.2.7: a train and a broken rail are detected, whatever the masts do."""

from trackproof import EarthedMasts, requirement

from ..track_circuit import curves
from ..track_circuit.breaks import (
    breaks_on,
    broken_rail_seconds,
    check_broken_rails,
    likeliest_ballast,
)
from ..track_circuit.circuits import (
    DOWN,
    DRY,
    ENDS_AND_MIDDLE,
    EVERY,
    FEED_END,
    HARDEST_TO_DETECT,
    HIGHEST,
    LONGEST,
    MAIN,
    MIDDLE,
    NOMINAL,
    RELAY_END,
    Corner,
    main_circuit,
    wet_to_dry,
)
from ..track_circuit.conditions_of_use import state_breaks_tried, state_hidden_breaks, state_set_up
from ..track_circuit.mast_leak import check_mast_leak
from ..track_circuit.probes import RECEIVER
from ..track_circuit.readings import untraced
from ..track_circuit.roles import TRACK
from ..track_circuit.shunt import (
    check_detects_train,
    drop_shunt,
    learn_how_it_drops,
    least_drop_shunt,
    prevent_shunt,
)

ALL_SIX = tuple((rail, place) for rail in "ab" for place in ENDS_AND_MIDDLE)
FAILED_MASTS = {
    "one on rail a": (("a", FEED_END),),
    "one on rail b": (("b", RELAY_END),),
    "two on rail a": (("a", FEED_END), ("a", RELAY_END)),
    "two on rail b": (("b", FEED_END), ("b", RELAY_END)),
    "a at the feed, b at the relay": (("a", FEED_END), ("b", RELAY_END)),
    "b at the feed, a at the relay": (("b", FEED_END), ("a", RELAY_END)),
    "three on alternate rails": (("a", FEED_END), ("b", MIDDLE), ("a", RELAY_END)),
    "all six": ALL_SIX,
}
OPPOSITE_MASTS, MASTS_ON_ONE_RAIL = "a at the feed, b at the relay", "two on rail a"
DRY_WITH_MASTS = Corner(DRY, HIGHEST, to_earth=True)


def structure_earths(spec) -> list[float]:
    return sorted(spec.figures("structure earths"))


def shunt_seconds(spec, circuit) -> float:
    return 270 if circuit in main_circuit(spec) else 115


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=shunt_seconds, cases=EVERY)
def test_drop_shunt(track, measure, spec, equipment, circuit):
    """On dry ballast at the highest supply, find the drop shunt at each point.

    The relay is picked again before each try. On the longest track, also find the prevent shunt.
    """
    track.set_up(circuit)
    state_set_up(track, measure)
    track.apply(HARDEST_TO_DETECT)
    claimed, drops, prevents = equipment.claims.drop_shunt_ohm, {}, {}
    for point in track.points:
        found, position = drop_shunt(track, point), track.rails.place_name(point)
        drops[point] = measure("drop shunt", found, claimed=claimed, position=position)
    if circuit in main_circuit(spec):
        for point in track.points:
            found, position = prevent_shunt(track, point), track.rails.place_name(point)
            prevents[point] = measure.note("prevent shunt", found, position=position)
        measure.chart(curves.shunt_against_position(track, drops, prevents))


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=330, cases=MAIN)
def test_effect_of_ballast(track, measure, spec, circuit):
    """At nominal supply, wet to dry, take the receiver voltage and the least drop shunt."""
    track.set_up(circuit)
    volts, drops = {}, {}
    for ballast in wet_to_dry(spec, circuit):
        track.apply(Corner(ballast, NOMINAL, to_earth=True))
        ohm_km = track.figure(ballast)
        volts[ohm_km] = measure.note("receiver voltage", untraced(track.probes.high_peak(RECEIVER)))
        if track.relay.picks():  # Whether it should is for the wet ballast test to judge.
            least, point = least_drop_shunt(track, ENDS_AND_MIDDLE)
            drops[ohm_km] = measure("drop shunt", least, position=track.rails.place_name(point))
    measure.chart(curves.shunt_against_ballast(track, drops))
    measure.chart(curves.receiver_against_ballast(track, volts))


@requirement("SPS20-3.1-broken-rail", needs=TRACK, seconds=broken_rail_seconds, cases=EVERY)
def test_broken_rail(track, measure, circuit):
    """At the highest supply and each ballast, with the relay up, open each rail at each point.

    Measure what still reaches the receiver, against the level at which the relay drops. Where the
    track allows, seek the worst ballast between the steps, and try the relay there too. Play a tall
    leak to the receiver, to find the tallest whose shape it takes for a pulse.
    """
    track.set_up(circuit)
    state_set_up(track, measure)
    state_breaks_tried(measure, breaks_on(track, circuit))
    margins = check_broken_rails(track, measure, circuit)
    measure.chart(curves.margin_against_ballast(track, margins))


@requirement("SPS20-3.1-broken-rail", needs=TRACK, seconds=60, cases=MAIN)
def test_break_with_earthed_masts(track, measure, spec, circuit):
    """Break a rail with one mast earthed, and then between two. See what the relay does."""
    track.set_up(circuit)
    expected = DOWN if spec.choice("broken rail with earthed masts") == "judged" else None
    broken = [
        each for each in breaks_on(track, circuit) if each.percent < 100 and each.rail == "a"
    ][-1]
    earths, hiding = structure_earths(spec), []
    track.apply(Corner(likeliest_ballast(spec, circuit), HIGHEST, to_earth=True))
    for rail, place in ALL_SIX:
        mast = f"rail {rail} at the {track.rails.place_name(place)}"
        seen = track.relay_with(broken, EarthedMasts(((rail, place),), earths[0]))
        how = {"broken": str(broken), "mast": mast, "structure_earth_ohm": earths[0]}
        track.record(measure, "relay with a break and one mast", seen, expected, **how)
        if seen != DOWN:
            hiding.append(mast)
    track.apply(DRY_WITH_MASTS)
    either_side, bridged = (("a", MIDDLE), ("a", RELAY_END)), False
    for ohms in earths:
        seen = track.relay_with(broken, EarthedMasts(either_side, ohms))
        how = {"broken": str(broken), "structure_earth_ohm": ohms}
        track.record(measure, "relay with a break bridged by masts", seen, expected, **how)
        bridged |= seen != DOWN
    if expected is None:
        state_hidden_breaks(measure, hiding, bridged)


@requirement(
    "SPS20-3.2.7-spark-gap",
    needs=TRACK,
    seconds=lambda spec: 27 * len(structure_earths(spec)),
    cases=LONGEST | {"masts": FAILED_MASTS},
)
def test_failed_spark_gaps(track, measure, spec, circuit, masts):
    """On dry ballast at the highest supply, earth some masts and try the train shunt all along.

    The masts are earthed as the shunt lands, so that the relay is always up beforehand.
    """
    track.set_up(circuit)
    track.apply(DRY_WITH_MASTS)
    learn_how_it_drops(track)
    for ohms in structure_earths(spec):
        earthed = EarthedMasts(FAILED_MASTS[masts], ohms)
        check_detects_train(
            track, measure, track.points, earthed, masts=masts, structure_earth_ohm=ohms
        )


@requirement("SPS20-3.2.7-spark-gap", needs=TRACK, seconds=30, cases=LONGEST)
def test_leak_through_masts(track, measure, spec, circuit):
    """Earth a mast at each end of one rail, and measure what they carry past the train shunt.

    Set that against the level at which the relay drops. Play a tall leak to the receiver, to find
    the tallest whose shape it takes for a pulse.
    """
    track.set_up(circuit)
    track.apply(DRY_WITH_MASTS)
    ohms = structure_earths(spec)[0]
    earthed = EarthedMasts(FAILED_MASTS[MASTS_ON_ONE_RAIL], ohms)
    check_mast_leak(track, measure, earthed, masts=MASTS_ON_ONE_RAIL, structure_earth_ohm=ohms)


@requirement("SPS20-3.2.7-spark-gap", needs=TRACK, seconds=250, cases=MAIN)
def test_effect_of_structure_earth(track, measure, spec, circuit):
    """With masts earthed on opposite rails at the two ends, find the least drop shunt."""
    track.set_up(circuit)
    track.apply(DRY_WITH_MASTS)
    drops = {}
    for ohms in structure_earths(spec):
        earthed = EarthedMasts(FAILED_MASTS[OPPOSITE_MASTS], ohms)
        least, point = least_drop_shunt(track, track.points, earthed)
        how = {"masts": OPPOSITE_MASTS, "structure_earth_ohm": ohms}
        drops[ohms] = measure("drop shunt", least, position=track.rails.place_name(point), **how)
    measure.chart(curves.shunt_against_earth(track, drops))
