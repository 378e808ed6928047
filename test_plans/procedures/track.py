"""The track circuit on the rig: laying it out, setting it up once, and moving between corners."""

from collections.abc import Iterator
from contextlib import contextmanager

from trackproof import (
    Bench,
    BenchFault,
    NotTested,
    Reading,
    Request,
    Rig,
    Specification,
    TrackCircuit,
)

from .chamber import Chamber
from .circuits import DRY, FEED_END, HARDEST_TO_DETECT, NOMINAL, WET, Circuit, Corner
from .probes import RAILS, RECEIVER, Probes
from .relay import DOWN, UP, Relay

DEAD_SHORT_OHMS = Rig.parts.SHUNT_BASE_OHMS
SET_UP_BAND = 0.02
"""A receiver this close to the supplier's voltage is left alone."""
_SUPPLY_BAND = 0.015
_SUPPLY_CHECK_S = 2
_MOST_ADJUSTMENTS = 4
_LATEST_LOOK_S = 0.5


class Track:
    """What is known here holds until the bench is next made safe."""

    def __init__(self, bench: Bench, spec: Specification, equipment: TrackCircuit) -> None:
        self.bench, self.spec, self.equipment = bench, spec, equipment
        self.epoch = bench.epoch
        self.rig = Rig(bench)
        self.probes = Probes(bench, self.rig)
        self.relay = Relay(bench, self.rig, spec)
        self.chamber = Chamber(bench, spec)
        self.circuit: Circuit | None = None
        self.corner: Corner | None = None
        self.receiver_v: Reading | None = None
        """As it was set up on this circuit."""
        self.far_supply_held = False
        """A test has set the far supply itself, so it does not follow the corners."""
        self._supplies_checked: set[float] = set()
        self._contacts_proved = False

    def lay(self, circuit: Circuit) -> None:
        """Enough for a test of the transmitter alone. Proves that its pulses reach the rails."""
        if circuit == self.circuit:
            return
        first = self.circuit is None
        if first:
            self._fit_relay()
        self.chamber.return_to_room()
        self.rig.lay(circuit.rails, circuit.length_m)
        self.circuit, self.corner, self.receiver_v = circuit, None, None
        self.apply(self.set_up_corner)
        if first and self.probes.pulses(RAILS)[1].polarity == "negative":
            self.set_polarity("this", "normal")

    def adjust(self, circuit: Circuit) -> Reading:
        """Set the receiver by the supplier's one voltage: once, and only at room temperature."""
        if self.equipment.receiver_v is None:
            raise NotTested("the equipment file gives no `receiver_v` to set the circuit up by")
        self.lay(circuit)
        if self.receiver_v is None:
            self.apply(self.set_up_corner)
            self.receiver_v = self.adjust_receiver("this")
        return self.receiver_v

    def set_up(self, circuit: Circuit) -> None:
        """Ready for any test of the relay."""
        self.adjust(circuit)
        if not self._contacts_proved:
            self._prove_contacts()

    @property
    def set_up_corner(self) -> Corner:
        return Corner(self.equipment.setup_ballast_ohm_km or WET, NOMINAL)

    def apply(self, corner: Corner) -> None:
        if corner == self.corner:
            return
        lean = {WET: "wetter", DRY: "drier"}.get(corner.ballast, "nearest")
        ballast = self.circuit.wet if corner.ballast == WET else corner.ballast
        self.rig.set_ballast(self.figure(ballast), lean)
        volts, hertz = self.figure(corner.supply), self.figure(corner.hertz)
        self.bench.power_on(volts, hertz)
        if self.equipment.receiver_needs_supply and not self.far_supply_held:
            self.bench.power_on(volts, hertz, "far_supply")
        self.corner = corner
        self._check_supply(volts)
        self.relay.settle()

    def figure(self, named: str | float) -> float:
        return self.spec.figure(named) if isinstance(named, str) else named

    def prove_up(self) -> None:
        """Before any test that expects the relay down."""
        if not self.relay.picks():
            corner = dict(self.bench.conditions)
            self.prove_it_can_pick()
            raise NotTested(
                f"the relay is not up on clear track at {corner['ballast_ohm_km']} Ω·km and "
                f"{corner['supply_v']:g} V, so nothing can be shown to drop it"
            )

    def prove_it_can_pick(self) -> None:
        """Tells equipment that is short of margin from a bench that is not working."""
        for corner in dict.fromkeys((self.corner, self.set_up_corner, HARDEST_TO_DETECT)):
            self.apply(corner)
            if self.relay.picks():
                return
        raise BenchFault(
            "the relay does not pick even on dry, clear track: "
            "a lead is loose, or the equipment is dead"
        )

    def relay_with(self, *contactors: str) -> str:
        """Prove the relay up, close these contactors, and say whether it drops and stays down."""
        self.prove_up()
        with self.rig.closed(*contactors):
            return self.relay.drops()

    @contextmanager
    def failure(self, contactor: str) -> Iterator[str]:
        """With the relay up, apply a fault. Gives DOWN if it drops immediately and permanently."""
        clock, within_s = self.bench.clock, self.figure("immediately")
        by_eye = any(map(self.bench.contacts.is_manual, (contactor, "track_relay")))
        self.prove_up()
        if by_eye:
            self.bench.operator.tell(f"Time the track relay from when {contactor} closes.")
        began = clock.now()
        with self.rig.closed(contactor):
            clock.sleep(within_s)
            late = self._was_up_after(within_s) if by_eye else self.relay.is_up()
            if not (late or by_eye) and clock.now() - began > within_s + _LATEST_LOOK_S:
                raise BenchFault("the switch unit answered too late to time the relay")
            yield UP if late else self.relay.watch(DOWN, self.figure("permanently"))

    def force_down(self) -> bool:
        """A dead short at the feed, lifted again. False if even that leaves the relay up."""
        self.rig.choose_shunt(DEAD_SHORT_OHMS, FEED_END.node)
        with self.rig.closed("shunt_on"):
            self.relay.settle()
            return not self.relay.is_up()

    def prove_shunt_bites(self) -> None:
        """Before the equipment is blamed for ignoring a dead short."""
        self.rig.choose_shunt(DEAD_SHORT_OHMS, FEED_END.node)
        clear_v = self.probes.high_peak(RAILS).value
        with self.rig.closed("shunt_on"):
            if self.probes.reach_v(RAILS) > clear_v / 2:
                raise BenchFault("the shunt does not pull the rails down: check its leads")
            if self.relay.is_up() and not self.probes.relay_is_up():
                raise BenchFault("the relay's two contacts disagree: check track_relay and probe 4")

    def adjust_receiver(self, circuit: str) -> Reading:
        """The operator adjusts with the supply off, and the result is measured afresh."""
        wanted = self.equipment.receiver_v
        reading = self.probes.high_peak(RECEIVER)
        for _ in range(_MOST_ADJUSTMENTS):
            seen = reading.value
            if abs(seen / wanted - 1) <= SET_UP_BAND:
                break
            whose = "the neighbour's receiver" if circuit == "neighbour" else "the receiver"
            text = (
                f"The input of {whose} is {seen:.1f} V peak and should be {wanted:g} V. Adjust it "
                f"to {wanted / seen:.2f} times its present setting, or as near as it goes."
            )
            values = {"circuit": circuit, "volts": wanted, "measured_v": round(seen, 2)}
            self.bench.hands_on(Request("adjust-receiver", text, values=values))
            self.relay.settle()
            self.probes.expect(RECEIVER, wanted / seen)
            reading = self.probes.high_peak(RECEIVER)
            if abs(reading.value / seen - 1) < SET_UP_BAND / 2:
                break  # It has no nearer tap.
        return reading

    def set_polarity(self, circuit: str, polarity: str) -> None:
        whose = "the neighbour's" if circuit == "neighbour" else "this circuit's"
        rail = "a" if polarity == "normal" else "b"
        text = (
            f"Set {whose} transmitter and receiver to {polarity} polarity: "
            f"the high pulse makes rail {rail} positive."
        )
        values = {"circuit": circuit, "polarity": polarity}
        self.bench.hands_on(Request("set-polarity", text, values=values))
        self.relay.settle()

    def _was_up_after(self, seconds: float) -> bool:
        text = f"How was the track relay's front contact {seconds:g} s after the fault was applied?"
        values, choices = {"contact": "track_relay"}, ("open", "closed")
        request = Request("rig.read", text, "choice", values, choices=choices)
        return self.bench.operator.ask(request) == "closed"

    def _fit_relay(self) -> None:
        if volts := self.equipment.relay_v:
            text = f"See that the bench's {volts} V relay is on the receiver's output."
            self.bench.hands_on(Request("fit-relay", text, values={"nominal_v": volts}))

    def _check_supply(self, volts: float) -> None:
        if volts in self._supplies_checked or not self.bench.has("power"):
            return
        seen = self.bench.power.mean_power(_SUPPLY_CHECK_S).volts.value
        if not abs(seen / volts - 1) <= _SUPPLY_BAND:
            raise BenchFault(f"the supply is set to {volts:g} V; the analyser reads {seen:.1f} V")
        self._supplies_checked.add(volts)

    def _prove_contacts(self) -> None:
        """Each contact that is read must be seen both open and closed."""
        self.prove_it_can_pick()
        self.relay.prove_sticks(UP)
        self.rig.choose_shunt(DEAD_SHORT_OHMS, FEED_END.node)
        with self.rig.closed("shunt_on"):
            self.relay.settle()
            dropped = not self.relay.is_up()
            if dropped:
                self.relay.prove_sticks(DOWN)
        if not dropped:
            self.prove_shunt_bites()
        self._contacts_proved = True
