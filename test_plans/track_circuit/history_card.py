"""A visit to a siding, and what a railway's history card records of it."""

import statistics
from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from trackproof import Bench, Measure, NotTested, Place, Reading, Request, Shunt

from .circuits import RELAY_END, WET, Circuit
from .probes import RECEIVER
from .readings import untraced
from .track import Track

_UNITS = ("supply", "transmitter", "receiver")


@dataclass(frozen=True)
class Day:
    weather: str
    ballast: str
    ohm_km: float | None
    """None where it could not be measured."""
    asked: tuple[str, int]
    """The test that asked, and the bench's epoch then."""


_days: WeakKeyDictionary[Bench, Day] = WeakKeyDictionary()


def on_siding(track: Track, measure: Measure) -> Circuit:
    """The siding's own circuit. Every reading from here on states the day's ballast."""
    if track.rails.own_circuit is None:
        raise NotTested("a field trial needs a siding, and the bench file describes none")
    circuit, bench = Circuit(*track.rails.own_circuit), track.bench
    known, (test, epoch) = _days.get(bench), _asking(bench)
    # That test begins again only when an answer has been taken back.
    if known is None or (known.asked[0] == test and known.asked[1] != epoch):
        _days[bench] = _ask_about_the_day(bench, circuit)
    day = _days[bench]
    bench.conditions["ballast"] = day.ballast
    measured = ""
    if day.ohm_km:
        bench.conditions["ballast_ohm_km"], measured = day.ohm_km, f" of {day.ohm_km:g} Ω·km"
    supplies = f"{track.figure('lowest supply'):g} to {track.figure('highest supply'):g} V"
    measure.condition_of_use(
        f"This trial speaks only for {circuit.length_m:g} m of {circuit.rails} rail track, on "
        f"{day.ballast} ballast{measured}, at {supplies}, in this weather: {day.weather}. "
        "It says nothing of other lengths, ballast or temperatures, of broken rails, or of "
        "interference."
    )
    return circuit


def require_fair_trial(track: Track) -> None:
    """The supplier does not answer for the relay on track that the standard does not ask of it."""
    assert track.rails.own_circuit
    (rails, length_m), day = track.rails.own_circuit, _days[track.bench]
    longest_m = max(track.spec.figures(f"{rails} rail lengths"))
    if rails == "double":
        longest_m = max(longest_m, 1000 * (track.spec.enquiry.long_track_km or 0))
    if length_m > longest_m:
        raise NotTested(
            f"the siding is longer than the {longest_m:g} m of {rails} rail that is asked for"
        )
    if day.ohm_km and day.ohm_km < track.figure(WET):
        raise NotTested(
            f"the day's ballast is wetter than the {track.figure(WET):g} Ω·km that is asked for"
        )
    if day.ohm_km is None and day.ballast == "flooded":
        raise NotTested("the ballast is flooded, and was not measured")


def require_ballast_known(track: Track) -> None:
    """Before the supplier is blamed for a receiver that cannot be brought up to its voltage."""
    if (day := _days[track.bench]).ohm_km is None and day.ballast == "wet":
        raise NotTested(
            "the receiver does not reach its voltage, but the ballast is wet and was not measured, "
            f"so it may be wetter than the {track.figure(WET):g} Ω·km that is asked for"
        )


def note_the_day(track: Track, measure: Measure) -> None:
    """An entry that is left out costs no verdict."""
    bench, day = track.bench, _days[track.bench]
    measure.state("weather", day.weather, by_hand=True)
    measure.state("condition of the ballast", day.ballast, by_hand=True)
    for unit in _UNITS:
        with suppress(NotTested):
            text = (
                f"What is the serial number of the equipment's {unit}? Give none if it has no "
                "such unit."
            )
            serial = bench.operator.ask(Request("history", text, "text", {"of": f"{unit} serial"}))
            measure.state(f"serial number of the {unit}", serial or "not given", by_hand=True)
    with suppress(NotTested):
        text = (
            "With its far end shorted and nothing connected, what is the loop resistance of "
            "the transmitter's cable?"
        )
        request = Request("history", text, "number", {"of": "loop resistance"}, "Ω", (0.005, 5))
        ohms = float(bench.hands_on(request))
        measure.note("transmitter's loop resistance", Reading((ohms,), "Ω", by_hand=True))


def note_receiver_volts(track: Track, measure: Measure) -> None:
    """With the mains volts, the transmitter's output and the railway's own shunt test."""
    if mains := track.bench.supply.measured():
        measure.note("mains volts", mains)
    shunt = Shunt(track.rails.shunt_from(track.figure("test shunt")), RELAY_END)
    with suppress(NotTested):
        measure.note("transmitter output", _peak(track, "transmitter"))
    with suppress(NotTested):
        measure.note("receiver volts, clear", _peak(track, RECEIVER))
    with suppress(NotTested):
        measure.note("receiver volts, shunted", _peak(track, RECEIVER, shunt), shunt_ohm=shunt.ohms)
    with suppress(NotTested):
        seen = track.rails.relay_with(shunt)
        track.record(measure, "relay under the test shunt", seen, None, shunt_ohm=shunt.ohms)


def note_track_volts(track: Track, measure: Measure, end: Place) -> None:
    """From the capture that the peak was taken from."""
    trace, train = track.pulses(end)
    high_v = statistics.median(pulse.high_peak_v for pulse in train.whole)
    low_v = statistics.median(pulse.low_peak_v for pulse in train.whole)
    measure.note("high track volts", untraced(trace.voltage(high_v)), position=end)
    measure.note("low track volts", untraced(trace.voltage(low_v)), position=end)
    measure.state(
        "polarity of rail a", str(train.polarity), instrument=trace.instrument, position=end
    )


def _peak(track: Track, place: Place, *shunt: Shunt) -> Reading:
    probes = track.probes
    if probes.by_hand:
        screen = probes.near_set_up() if place == RECEIVER else probes.screen(place)
        return track.rails.read_peak(place, screen, *shunt)
    if not shunt:
        return untraced(probes.high_peak(place))
    with track.rails.applied(*shunt):
        trace = probes.glance(place)
    return untraced(trace.voltage(float(trace.volts.max())))


def _asking(bench: Bench) -> tuple[str, int]:
    return getattr(bench.operator, "test", ""), bench.epoch


def _ask_about_the_day(bench: Bench, circuit: Circuit) -> Day:
    ask = bench.operator.ask
    text = "What is the weather, with the air's temperature and any rain in the last day?"
    weather = ask(Request("history", text, "text", {"of": "weather"}, lasting=True))
    states = ("dry", "damp", "wet", "flooded")
    text = "What is the condition of the ballast?"
    ballast = ask(
        Request(
            "history", text, "choice", {"of": "ballast condition"}, choices=states, lasting=True
        )
    )
    km = circuit.length_m / 1000
    text = (
        "With nothing connected to the rails, measure the resistance between them with an AC earth "
        f"tester, and multiply it by {km:g} km. What is the ballast? Say cannot if you have no "
        "tester."
    )
    request = Request(
        "history",
        text,
        "number",
        {"of": "ballast resistance"},
        "Ω·km",
        (0.3, 1000),
        lasting=True,
        effort_s=300,
    )
    ohm_km = None
    with suppress(NotTested):
        ohm_km = float(bench.hands_on(request))
    if ohm_km is not None and ohm_km <= 0:
        raise NotTested("the rails are shorted together")
    return Day(
        " ".join(weather.split()).rstrip(".") or "not recorded", ballast, ohm_km, _asking(bench)
    )
