"""The equipment on a track: laying it out, setting it up once, and moving between corners."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal, cast

from trackproof import (
    Bench,
    BenchFault,
    BrokenRail,
    Change,
    Component,
    Measure,
    NotTested,
    Place,
    PulseTrain,
    Reading,
    RelayNotUp,
    Request,
    Shunt,
    Specification,
    TrackCircuit,
    Waveform,
    find_pulses,
    track_on,
)

from .adjustment import adjust_receiver
from .chamber import Chamber
from .circuits import AS_FOUND, DRY, FEED_END, HIGHEST, LOWEST, NOMINAL, UP, WET, Circuit, Corner
from .comparison import compare
from .drift import RoomReadings
from .probes import FAR_END, FEED, NoPulses, Probes
from .readings import percent_from, relative_budget

_SUPPLY_BAND = 0.015
_SUPPLY_CHECK_S = 2
_PLAINLY_TALLER = 1.005
_LEANS: dict[str | float, Literal["wetter", "drier", "nearest"]] = {WET: "wetter", DRY: "drier"}


class Track:
    """What is known here holds until the bench is next made safe."""

    def __init__(
        self, bench: Bench, spec: Specification, equipment: TrackCircuit, thorough: bool = False
    ) -> None:
        """`thorough` is for a type test, which can spare some minutes to narrow its uncertainty."""
        self.bench, self.spec, self.equipment = bench, spec, equipment
        self.epoch = bench.epoch
        self.rails = track_on(bench, spec)
        """The rig, the simple bench or the siding."""
        self.relay, self.points = self.rails.relay, self.rails.points
        self.probes = Probes(bench, self.rails, spec, equipment)
        self.chamber = Chamber(bench, spec)
        self.corner = self.set_up_corner
        self.circuit: Circuit | None = None
        self.damaged_by: str | None = None
        """The abuse that this set did not survive."""
        self.far_supply_held = False
        """A test has set the far supply itself, so it does not follow the corners."""
        self.seen_up = False
        """The operator has seen the relay up, and no lead has been touched since."""
        self.levels: dict[object, Reading] = {}
        """Receiver voltages that hold for this set-up, by their conditions."""
        self.rate_sensitivity = 1.0
        """How many percent the rate moves for one percent of supply, at most."""
        self.room_readings: RoomReadings | None = None
        """What the climate tests reckon drift from."""
        self.part_way_ohms: dict[Change, float] = {}
        """The resistors that have been fitted in place of the track's own."""
        self.thorough = (
            thorough and not self.probes.by_hand and "scope" not in bench.file.manual_roles
        )
        self._supplies_swapped = False
        self._corner_applied = False
        self._receiver_v: Reading | None = None
        self._at_set_up = self.rails.laid, 0.0
        self._supply_doubts: dict[float, float] = {}
        self._relay_proved = False

    # Setting up

    def lay(self, circuit: Circuit, corner: Corner | None = None) -> None:
        """Enough for a test of the transmitter alone. A new circuit starts at the set-up corner."""
        if circuit != self.circuit:
            first = self.circuit is None
            if first:
                self._fit_relay()
            self.chamber.return_to_room()
            self.rails.lay(circuit.rails, circuit.length_m)
            self.circuit, self._corner_applied, self._receiver_v = circuit, False, None
            self.levels.clear()
            if first and self.thorough and self.bench.has("meter"):
                self._compare_with_multimeter()
            self.apply(corner or self.set_up_corner)
            # By hand, the operator was told the polarity, and the first capture shows the pulses.
            if first and not self.probes.by_hand and self.pulses()[1].polarity == "negative":
                self.set_polarity("this", "normal")
            if first and self.thorough:
                self._learn_effect_of_supply()
        if corner:
            self.apply(corner)

    def adjust(self, circuit: Circuit) -> Reading:
        """Set the receiver by the supplier's one voltage: once, and only at room temperature.

        Returns how far it is left from that voltage, in percent.
        """
        wanted = self.wanted_v
        self.lay(circuit)
        if self._receiver_v is None:
            self.apply(self.set_up_corner)
            self._receiver_v = adjust_receiver(self.bench, self.rails, self.probes, "this", wanted)
            self._at_set_up, self.seen_up = (self.rails.laid, self.supply_doubt), False
        return percent_from(self._receiver_v, wanted)

    def set_up(self, circuit: Circuit) -> None:
        """Ready for any test of the relay. A receiver set too low would flatter every shunt."""
        error, limit = self.adjust(circuit).value, "receiver voltage error"
        if not self.least(limit) <= error <= self.most(limit):
            raise NotTested(
                f"the receiver was left {error:+.0f} % from the supplier's {self.wanted_v:g} V, "
                "so the circuit is not set up; see SPS20-3.5.2-adjustment"
            )
        if not self._relay_proved:
            self._prove_relay()

    @property
    def wanted_v(self) -> float:
        if self.equipment.receiver_v is None:
            raise NotTested("the equipment file gives no `receiver_v` to set the circuit up by")
        return self.equipment.receiver_v

    @property
    def set_up_corner(self) -> Corner:
        if self.rails.own_circuit:
            return Corner(AS_FOUND, NOMINAL)
        return Corner(self.equipment.setup_ballast_ohm_km or WET, NOMINAL)

    def set_polarity(self, circuit: str, polarity: str) -> None:
        whose = "the neighbour's" if circuit == "neighbour" else "this circuit's"
        rail = "a" if polarity == "normal" else "b"
        text = (
            f"Set {whose} transmitter and receiver to {polarity} polarity: "
            f"the high pulse makes rail {rail} positive."
        )
        values = {"circuit": circuit, "polarity": polarity}
        self.bench.hands_on(Request("set-polarity", text, values=values))
        self.seen_up = False
        self.probes.forget()
        self.relay.settle()

    # Corners

    def apply(self, corner: Corner) -> None:
        if self._corner_applied and corner in (self.corner, replace(self.corner, to_earth=False)):
            return
        if corner.ballast != AS_FOUND:
            self._set_ballast(corner)
        volts, hertz = self.figure(corner.supply), self.figure(corner.hertz)
        self.bench.power_on(volts, hertz)
        if self.equipment.receiver_needs_supply and not self.far_supply_held:
            self.bench.power_on(volts, hertz, "far_supply")
        self.corner, self._corner_applied = corner, True
        self._check_supply(volts)
        self.relay.settle()

    def figure(self, named: str | float) -> float:
        """The highest supply stands for the one that gives the strongest pulse, and so on."""
        if self._supplies_swapped and named in (LOWEST, HIGHEST):
            named = LOWEST if named == HIGHEST else HIGHEST
        return self.spec.figure(named) if isinstance(named, str) else named

    def least(self, limit: str) -> float:
        return cast(float, self.spec.limit(limit).lower)

    def most(self, limit: str) -> float:
        return cast(float, self.spec.limit(limit).upper)

    # Uncertainty

    @property
    def supply_doubt(self) -> float:
        """The standard uncertainty of the supply's voltage, as a fraction of that on record."""
        volts = self.figure(self.corner.supply)
        if (seen := self.bench.supply.measured()) is not None:
            return _doubt(seen, volts)
        return self._supply_doubts.get(volts, _SUPPLY_BAND / math.sqrt(3))

    def level_doubts(self, change: Shunt | BrokenRail | None) -> tuple[Component, ...]:
        """How far the receiver's level may be from that of an ideal set-up, as fractions."""
        setting, (laid, supply) = cast(Reading, self._receiver_v), self._at_set_up
        return (
            Component(
                "receiver voltage at set-up",
                math.hypot(*(part.u for part in relative_budget(setting))),
            ),
            Component(
                "distance from the supplier's voltage", abs(setting.value / self.wanted_v - 1)
            ),
            Component("supply voltage", math.hypot(supply, self.supply_doubt)),
            *self.rails.ladder_doubts(laid, change),
        )

    # Telling the bench's faults from the equipment's

    def pulses(self, place: Place = FEED, *, closely: bool = False) -> tuple[Waveform, PulseTrain]:
        """At the rails. Tells a transmitter that stops at this corner from a loose probe."""
        try:
            return self.probes.closer(place) if closely else self.probes.pulses(place)
        except NoPulses:
            where = self._where()
            self.prove_it_pulses(place)
            raise NotTested(f"the transmitter gives no pulses at {where}") from None

    def prove_it_pulses(self, place: Place = FEED) -> None:
        corner = self.corner
        self.apply(self.set_up_corner)
        self.probes.pulses(place)
        self.apply(corner)

    @contextmanager
    def from_up(self) -> Iterator[None]:
        """For a step that starts with the relay up. If it is not, find out who is to blame."""
        try:
            yield
        except RelayNotUp:
            where = self._where()
            self.prove_it_can_pick()
            raise NotTested(
                f"the relay is not up on clear track at {where}, so nothing can be shown to drop it"
            ) from None

    def prove_up(self) -> None:
        """Before any test that expects the relay down."""
        with self.from_up():
            self.relay.require_up()

    def prove_it_can_pick(self) -> None:
        """Tells equipment that is short of margin from a bench that is not working."""
        if self.seen_up:
            return
        strongest = Corner(AS_FOUND if self.rails.own_circuit else DRY, HIGHEST)
        for corner in dict.fromkeys((self.corner, self.set_up_corner, strongest)):
            self.apply(corner)
            if self.relay.picks():
                return
        raise BenchFault(
            "the relay does not pick even on dry, clear track: "
            "a lead is loose, or the equipment is dead"
        )

    def prove_shunt_bites(self, percent: float = FEED_END) -> None:
        """Before the equipment is blamed for ignoring a dead short: each point has its leads."""
        place = FEED if percent == FEED_END else FAR_END
        clear_v = self.probes.high_peak(place).value
        with self.rails.applied(self.dead_short(percent)):
            if self.probes.reach_v(place) > clear_v / 2:
                raise BenchFault(
                    f"the shunt at the {self.rails.place_name(percent)} does not pull the rails "
                    "down: check its leads"
                )

    # The relay

    def dead_short(self, percent: float = FEED_END) -> Shunt:
        return Shunt(self.rails.dead_short_ohms, percent)

    def relay_with(self, *changes: Change) -> str:
        """Prove the relay up, make these changes, and say whether it drops and stays down."""
        with self.from_up():
            return self.rails.relay_with(*changes)

    def record(
        self,
        measure: Measure,
        name: str,
        seen: str,
        expected: str | None,
        **conditions: float | str,
    ) -> None:
        """Judge a state of the relay."""
        how, by_hand = self.relay.instrument, self.relay.by_eye
        measure.state(name, seen, expected, instrument=how, by_hand=by_hand, **conditions)

    def _set_ballast(self, corner: Corner) -> None:
        own = self.circuit and self.circuit.wet_ohm_km
        ohm_km = own if own and corner.ballast == WET else self.figure(corner.ballast)
        if not self.rails.is_ballast_set(ohm_km, corner.to_earth):
            # Otherwise the old voltage would be set again, only to be changed.
            self.bench.power_off("supply")
            self.seen_up = False
        lean = _LEANS.get(corner.ballast, "nearest")
        self.rails.set_ballast(ohm_km, lean, corner.to_earth)

    def _where(self) -> str:
        at = self.bench.conditions
        ballast = f"{at['ballast_ohm_km']} Ω·km and " if "ballast_ohm_km" in at else ""
        return f"{ballast}{at['supply_v']:g} V"

    def _fit_relay(self) -> None:
        if volts := self.equipment.relay_v:
            self.rails.fit_relay(volts)
            text = f"See that the bench's {volts} V relay is on the receiver's output."
            values = {"nominal_v": volts}
            self.bench.hands_on(
                Request("fit-relay", text, values=values, marks=("relay",), lasting=True)
            )

    def _compare_with_multimeter(self) -> None:
        screens = self.probes.exact_screens
        spans = {place: screen.high_v - screen.low_v for place, screen in screens.items()}
        settings = [self.figure(each) for each in (LOWEST, NOMINAL, HIGHEST)]
        hertz = self.figure("nominal frequency")
        found = compare(self.bench, self.rails, spans, settings, hertz)
        self.probes.gains = found.gains
        for volts in found.supplies.keys() & settings:
            self._accept_supply(volts, found.supplies[volts], "multimeter")

    def _learn_effect_of_supply(self) -> None:
        """A regulator that corrects too much gives its tallest pulse on the lowest supply."""
        corner, trains = self.corner, []
        swing = math.log(self.figure(HIGHEST) / self.figure(LOWEST))
        for supply in (HIGHEST, LOWEST):
            self.apply(replace(corner, supply=supply))
            trains.append(find_pulses(self.probes.glance(FEED)))
        high, low = trains
        if swing > 0 and high.intervals_s and low.intervals_s:
            slower = math.log(min(low.intervals_s) / min(high.intervals_s))
            self.rate_sensitivity = abs(slower) / swing
        self._supplies_swapped = low.crest_v[0] > _PLAINLY_TALLER * high.crest_v[0]
        self._corner_applied = False
        self.apply(corner)

    def _accept_supply(self, volts: float, seen: Reading, by: str) -> None:
        if not abs(seen.value / volts - 1) <= _SUPPLY_BAND:
            raise BenchFault(f"the supply is set to {volts:g} V; the {by} reads {seen.value:.1f} V")
        self._supply_doubts[volts] = _doubt(seen, volts)

    def _check_supply(self, volts: float) -> None:
        bench = self.bench
        entry = bench.file.instruments.get("power")
        if volts in self._supply_doubts or bench.supply.measured() or not entry or entry.kind:
            return
        if (seen := bench.power.mean_power(_SUPPLY_CHECK_S).volts) is not None:
            self._accept_supply(volts, seen, "analyser")

    def _prove_relay(self) -> None:
        """It must be seen both up and down."""
        if self.relay.by_eye and self.bench.file.track:
            self.seen_up = self.rails.shows_clear() == UP
        self.prove_it_can_pick()
        if not self.rails.prove_relay():
            self.prove_shunt_bites()
        self._relay_proved = True


def _doubt(seen: Reading, volts: float) -> float:
    """A reading's own error, with its distance from the voltage that goes on record."""
    return math.hypot(seen.value - volts, *(part.u for part in seen.components)) / volts
