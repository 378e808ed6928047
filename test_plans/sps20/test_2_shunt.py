"""Clauses 3.1 and 3.2.7: a train and a broken rail are detected, whatever the masts do."""

from trackproof import NotTested, Rig, requirement

from ..track_circuit.breaks import broken_rail_seconds, check_broken_rails
from ..track_circuit.circuits import (
    ENDS_AND_MIDDLE,
    EVERY,
    HARDEST_TO_DETECT,
    LONGEST,
    MAIN,
    NOMINAL,
    POINTS,
    Corner,
    main_circuit,
    wet_to_dry,
)
from ..track_circuit.curves import curve
from ..track_circuit.probes import RECEIVER
from ..track_circuit.readings import untraced
from ..track_circuit.relay import DOWN
from ..track_circuit.roles import TRACK
from ..track_circuit.shunt import (
    drop_shunt,
    drops_under,
    least_drop_shunt,
    prevent_shunt,
    record_detection,
    train_shunt,
)

BALLAST, OHMS = "Ballast (Ω·km)", "Drop shunt (Ω)"

FAILED_MASTS = {
    "one on rail a": ("mast_a0",),
    "one on rail b": ("mast_b4",),
    "two on rail a": ("mast_a0", "mast_a4"),
    "two on rail b": ("mast_b0", "mast_b4"),
    "a at the feed, b at the relay": ("mast_a0", "mast_b4"),
    "b at the feed, a at the relay": ("mast_b0", "mast_a4"),
    "three on alternate rails": ("mast_a0", "mast_b2", "mast_a4"),
    "all six": tuple(Rig.parts.MASTS),
}
OPPOSITE_MASTS = "a at the feed, b at the relay"


def structure_earths(spec) -> list[float]:
    return sorted(spec.figures("structure earths"))


def earth_contactor(ohms: float) -> str:
    for name, fitted in Rig.parts.MAST_EARTHS.items():
        if fitted == ohms:
            return name
    raise NotTested(f"the rig has no structure earth of {ohms:g} Ω")


def shunt_seconds(spec, circuit) -> float:
    return 310 if circuit in main_circuit(spec) else 140


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=shunt_seconds, cases=EVERY)
def test_drop_shunt(track, measure, spec, equipment, circuit):
    """On dry ballast at the highest supply, find the drop shunt at each point by bisection.

    The relay is picked again before each try. On the longest track, also find the prevent shunt.
    """
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    claims, drops, prevents = equipment.claims, {}, {}
    for point in POINTS:
        found = drop_shunt(track, point)
        drops[point.percent] = measure(
            "drop shunt", found, claimed=claims.drop_shunt_ohm, position=point.name
        )
    if circuit not in main_circuit(spec):
        return
    for point in POINTS:
        found = prevent_shunt(track, point)
        prevents[point.percent] = measure.note("prevent shunt", found, position=point.name)
    measure.chart(
        curve(
            f"Shunt against position, {circuit}",
            "Distance from the feed (% of the length)",
            "Shunt (Ω)",
            {"drop shunt": drops, "prevent shunt": prevents},
            claims.drop_shunt_by_position,
            track.least("drop shunt"),
        )
    )


@requirement("SPS20-3.1-shunt", needs=TRACK, seconds=330, cases=MAIN)
def test_effect_of_ballast(track, measure, spec, equipment, circuit):
    """At nominal supply, wet to dry, take the receiver voltage and the least drop shunt."""
    track.set_up(circuit)
    volts, drops = {}, {}
    for ballast in wet_to_dry(spec, circuit):
        track.apply(Corner(ballast, NOMINAL))
        ohm_km = track.figure(ballast)
        volts[ohm_km] = measure.note("receiver voltage", untraced(track.probes.high_peak(RECEIVER)))
        if track.relay.picks():  # Whether it should is for the wet ballast test to judge.
            least, point = least_drop_shunt(track, ENDS_AND_MIDDLE)
            drops[ohm_km] = measure("drop shunt", least, position=point.name)
    claims, limit = equipment.claims, track.least("drop shunt")
    title, lines = f"Drop shunt against ballast, {circuit}", {"measured": drops}
    measure.chart(curve(title, BALLAST, OHMS, lines, claims.drop_shunt_by_ballast, limit, True))
    title, lines = f"Receiver voltage against ballast, {circuit}", {"measured": volts}
    claimed = claims.receiver_v_by_ballast
    measure.chart(curve(title, BALLAST, "High peak (V)", lines, claimed, log_x=True))


@requirement("SPS20-3.1-broken-rail", needs=TRACK, seconds=broken_rail_seconds, cases=EVERY)
def test_broken_rail(track, measure, circuit):
    """At the highest supply and each ballast, with the relay up, open each rail at each point.

    A break is named by its rail and its quarter of the track, counted from the feed.
    """
    track.set_up(circuit)
    check_broken_rails(track, measure, circuit)


@requirement("SPS20-3.1-broken-rail", needs=TRACK, seconds=15, cases=MAIN)
def test_break_between_earthed_masts(track, measure, spec, circuit):
    """Break a rail between two masts whose spark gaps have failed, and see what the relay does."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    expected = DOWN if spec.choice("broken rail with earthed masts") == "judged" else None
    with track.rig.closed("mast_a0", "mast_a2"):
        for ohms in structure_earths(spec):
            seen = track.relay_with("break_a2", earth_contactor(ohms))
            name = "relay with a break bridged by masts"
            track.relay.record(measure, name, seen, expected, structure_earth_ohm=ohms)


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
    earths = {ohms: earth_contactor(ohms) for ohms in structure_earths(spec)}
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    missed = {ohms: [] for ohms in earths}
    with track.rig.closed(*FAILED_MASTS[masts]):
        for point in POINTS:
            for ohms, earth in earths.items():
                if not drops_under(track, train_shunt(track), point, earth):
                    missed[ohms].append(point)
        for ohms, earth in earths.items():
            how = {"masts": masts, "structure_earth_ohm": ohms}
            record_detection(track, measure, POINTS, missed[ohms], earth, **how)


@requirement("SPS20-3.2.7-spark-gap", needs=TRACK, seconds=250, cases=MAIN)
def test_effect_of_structure_earth(track, measure, spec, equipment, circuit):
    """With masts earthed on opposite rails at the two ends, find the least drop shunt."""
    track.set_up(circuit)
    track.apply(HARDEST_TO_DETECT)
    drops = {}
    with track.rig.closed(*FAILED_MASTS[OPPOSITE_MASTS]):
        for ohms in structure_earths(spec):
            least, point = least_drop_shunt(track, POINTS, earth_contactor(ohms))
            how = {"position": point.name, "masts": OPPOSITE_MASTS, "structure_earth_ohm": ohms}
            drops[ohms] = measure("drop shunt", least, **how)
    measure.chart(
        curve(
            f"Drop shunt against structure earth, {circuit}",
            "Structure earth resistance (Ω)",
            OHMS,
            {"measured": drops},
            equipment.claims.drop_shunt_by_earth,
            track.least("drop shunt"),
            log_x=True,
        )
    )
