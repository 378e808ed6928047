"""Readings for which the operator moves the meter's leads or uses an insulation tester."""

import math
from dataclasses import replace

from trackproof import (
    BenchFault,
    Limit,
    Measure,
    NotTested,
    Reading,
    Request,
    Specification,
    TrackCircuit,
)

from .chamber import housed
from .circuits import HARDEST_TO_CLEAR, HARDEST_TO_DETECT
from .clear import too_near_to_tell
from .track import Track


def _connect_meter(track: Track, point: str) -> None:
    text = f"Connect the multimeter's leads across: {point}."
    if track.bench.supply.measured():
        text = f"Clip a pair of shrouded test leads across: {point}."
    track.bench.hands_on(Request("meter.connect", text, values={"point": point}))
    track.relay.settle()


def _take_meter_from_variac(track: Track, point: str) -> None:
    """The one multimeter goes back to the variac for each new setting."""
    if track.bench.supply.measured():
        text = f"Move the multimeter from the variac to the test leads across: {point}."
        track.bench.operator.ask(Request("meter.connect", text, values={"point": point}))


def check_relay_drive(track: Track, measure: Measure, nominal_v: int) -> None:
    """The meter's leads are proved first, on the strongest signal."""
    if (relay := track.rails.fit_relay(nominal_v)) is None:
        raise NotTested(f"the bench file lists no {nominal_v} V relay")

    def coil_volts() -> Reading:
        track.relay.picks()
        _take_meter_from_variac(track, "relay coil")
        coil = track.bench.meter.read("dc volts", 2 * nominal_v)
        return replace(coil, samples=tuple(map(abs, coil.samples)))

    _connect_meter(track, "relay coil")
    track.apply(HARDEST_TO_DETECT)
    if not coil_volts().value > relay.release_v / 2:
        raise BenchFault("the meter sees next to nothing on the coil of a clear track's relay")
    track.apply(HARDEST_TO_CLEAR)
    operate = Limit(clause="3.5.1", unit="V", lower=relay.operate_v)
    coil = coil_volts()
    if coil.value < relay.operate_v and too_near_to_tell(track, measure):
        measure.note("relay coil voltage", coil)
    else:
        measure("relay coil voltage", coil, limit=operate)


def steady_voltage(track: Track, point: str) -> Reading:
    """DC and AC together, as one rms value."""
    _connect_meter(track, point)
    _take_meter_from_variac(track, point)
    limit = track.most("steady voltage")
    meter = track.bench.meter
    both = [meter.read("dc volts", 3 * limit), meter.read("ac volts", 3 * limit)]
    if unreadable := [each for each in both if not each.readable]:
        return unreadable[0]
    total = math.hypot(*(each.value for each in both))
    if total < limit / 200:
        raise BenchFault(f"the meter reads next to nothing at '{point}': check its leads")
    budget = tuple(
        replace(part, u=part.u * abs(each.value) / total)
        for each in both
        for part in each.components
    )
    return replace(both[0], samples=(total,), budget=budget)


def outdoor_units(spec: Specification, equipment: TrackCircuit) -> list[str]:
    return housed("outdoor", spec, equipment)


def check_insulation(track: Track, measure: Measure, unit: str) -> None:
    for to in ("rails", "earth"):
        volts = track.figure("insulation test voltage")
        try:
            reading = _insulation(track, unit, to, volts)
        except NotTested as error:  # The other reading may still fail.
            measure.missing("case insulation", str(error), case=unit, to=to)
        else:
            measure("case insulation", reading, case=unit, to=to, test_v=volts)


def _insulation(track: Track, unit: str, to: str, volts: float) -> Reading:
    tolerance = track.rails.insulation_tolerance()
    target = "both rail terminals" if to == "rails" else "earth"
    request = Request(
        "insulation",
        f"Touch the insulation tester's leads together to prove them. Then test at {volts:g} V "
        f"from the {unit}'s case to {target}. If it is over range, give the top of the range.",
        "number",
        {"case": unit, "to": to, "test_v": volts},
        unit="MΩ",
        plausible=(0, 1e5),
    )
    megohms = float(track.bench.hands_on(request))
    budget = (tolerance.at(max(megohms, 0.1)),)
    tester = "insulation_tester" if track.bench.has("insulation_tester") else "rig"
    return Reading((megohms,), "MΩ", budget, tester, by_hand=True)
