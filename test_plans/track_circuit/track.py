"""The track circuit on the rig: laying it out, setting it up once, and moving between corners."""

import math
from typing import cast

from trackproof import (
    Bench,
    BenchFault,
    Component,
    NotTested,
    PulseTrain,
    Reading,
    Request,
    Rig,
    Specification,
    TrackCircuit,
    Waveform,
)

from .adjustment import SET_UP_BAND, adjust_receiver
from .chamber import Chamber
from .circuits import DRY, FEED_END, HARDEST_TO_DETECT, NOMINAL, WET, Circuit, Corner, Point
from .probes import RAILS, NoPulses, Probes
from .readings import percent_from, relative_budget
from .relay import DOWN, UP, Relay

DEAD_SHORT_OHMS = Rig.parts.SHUNT_BASE_OHMS
_SUPPLY_BAND = 0.015
_SUPPLY_CHECK_S = 2


class Track:
    """What is known here holds until the bench is next made safe."""

    def __init__(self, bench: Bench, spec: Specification, equipment: TrackCircuit) -> None:
        self.bench, self.spec, self.equipment = bench, spec, equipment
        self.epoch = bench.epoch
        self.rig = Rig(bench)
        self.probes = Probes(bench, self.rig)
        self.relay = Relay(bench, self.rig, spec)
        self.chamber = Chamber(bench, spec)
        self.corner = self.set_up_corner
        self.damaged_by: str | None = None
        """The abuse that this set did not survive."""
        self.far_supply_held = False
        """A test has set the far supply itself, so it does not follow the corners."""
        self._circuit: Circuit | None = None
        self._corner_applied = False
        self._receiver_v: Reading | None = None
        self._supplies_checked: set[float] = set()
        self._contacts_proved = False

    def lay(self, circuit: Circuit) -> None:
        """Enough for a test of the transmitter alone. Proves that its pulses reach the rails."""
        if circuit == self._circuit:
            return
        first = self._circuit is None
        if first:
            self._fit_relay()
        self.chamber.return_to_room()
        self.rig.lay(circuit.rails, circuit.length_m)
        self._circuit, self._corner_applied, self._receiver_v = circuit, False, None
        self.apply(self.set_up_corner)
        if first and self.probes.pulses(RAILS)[1].polarity == "negative":
            self.set_polarity("this", "normal")

    def adjust(self, circuit: Circuit) -> Reading:
        """Set the receiver by the supplier's one voltage: once, and only at room temperature.

        Returns how far it is left from that voltage, in percent.
        """
        wanted = self.wanted_v
        self.lay(circuit)
        if self._receiver_v is None:
            self.apply(self.set_up_corner)
            self._receiver_v = adjust_receiver(self.bench, self.probes, self.relay, "this", wanted)
        return percent_from(self._receiver_v, wanted)

    def set_up(self, circuit: Circuit) -> None:
        """Ready for any test of the relay. A receiver set too low would flatter every shunt."""
        error, limit = self.adjust(circuit).value, "receiver voltage error"
        if not self.least(limit) <= error <= self.most(limit):
            raise NotTested(
                f"the receiver was left {error:+.0f} % from the supplier's {self.wanted_v:g} V, "
                "so the circuit is not set up; see SPS20-3.5.2-adjustment"
            )
        if not self._contacts_proved:
            self._prove_contacts()

    def set_up_budget(self, ohms: float) -> tuple[Component, ...]:
        """For a drop shunt, which is about inversely proportional to the receiver's setting."""
        setting = cast(Reading, self._receiver_v)
        doubt = math.hypot(*(part.u for part in relative_budget(setting, ohms)))
        band = max(SET_UP_BAND, abs(setting.value / self.wanted_v - 1))
        return (
            Component("receiver voltage at set-up", doubt),
            Component.rectangular("set-up band", band * ohms),
        )

    @property
    def wanted_v(self) -> float:
        if self.equipment.receiver_v is None:
            raise NotTested("the equipment file gives no `receiver_v` to set the circuit up by")
        return self.equipment.receiver_v

    @property
    def set_up_corner(self) -> Corner:
        return Corner(self.equipment.setup_ballast_ohm_km or WET, NOMINAL)

    def apply(self, corner: Corner) -> None:
        if self._corner_applied and corner == self.corner:
            return
        if corner.ballast == WET:
            own = self._circuit and self._circuit.wet_ohm_km
            self.rig.set_ballast(own or self.figure(WET), "wetter")
        else:
            dry = corner.ballast == DRY
            self.rig.set_ballast(self.figure(corner.ballast), "drier" if dry else "nearest")
        volts, hertz = self.figure(corner.supply), self.figure(corner.hertz)
        self.bench.power_on(volts, hertz)
        if self.equipment.receiver_needs_supply and not self.far_supply_held:
            self.bench.power_on(volts, hertz, "far_supply")
        self.corner, self._corner_applied = corner, True
        self._check_supply(volts)
        self.relay.settle()

    def figure(self, named: str | float) -> float:
        return self.spec.figure(named) if isinstance(named, str) else named

    def least(self, limit: str) -> float:
        return cast(float, self.spec.limit(limit).lower)

    def most(self, limit: str) -> float:
        return cast(float, self.spec.limit(limit).upper)

    def pulses(self) -> tuple[Waveform, PulseTrain]:
        """At the rails. Tells a transmitter that stops at this corner from a loose probe."""
        try:
            return self.probes.pulses(RAILS)
        except NoPulses:
            where = self._where()
            self.prove_it_pulses()
            raise NotTested(f"the transmitter gives no pulses at {where}") from None

    def prove_it_pulses(self) -> None:
        corner = self.corner
        self.apply(self.set_up_corner)
        self.probes.pulses(RAILS)
        self.apply(corner)

    def prove_up(self) -> None:
        """Before any test that expects the relay down."""
        if not self.relay.picks():
            where = self._where()
            self.prove_it_can_pick()
            raise NotTested(
                f"the relay is not up on clear track at {where}, so nothing can be shown to drop it"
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

    def force_down(self) -> bool:
        """A dead short at the feed, lifted again. False if even that leaves the relay up."""
        self.rig.choose_shunt(DEAD_SHORT_OHMS, FEED_END.node)
        with self.rig.closed("shunt_on"):
            self.relay.settle()
            return not self.relay.is_up()

    def prove_shunt_bites(self, point: Point = FEED_END) -> None:
        """Before the equipment is blamed for ignoring a dead short: each point has its leads."""
        self.rig.choose_shunt(DEAD_SHORT_OHMS, point.node)
        with self.rig.closed(*([] if point == FEED_END else ["probe_relay_end"])):
            clear_v = self.probes.high_peak(RAILS).value
            with self.rig.closed("shunt_on"):
                if self.probes.reach_v(RAILS) > clear_v / 2:
                    raise BenchFault(
                        f"the shunt at the {point.name} does not pull the rails down: "
                        "check its leads"
                    )
                if self.relay.is_up() and not self.probes.relay_is_up():
                    raise BenchFault("the relay's contacts disagree: check track_relay and probe 4")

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

    def _where(self) -> str:
        at = self.bench.conditions
        return f"{at['ballast_ohm_km']} Ω·km and {at['supply_v']:g} V"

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
