"""The equipment as the operator has left it: adjusted, connected, perhaps with a fault."""

from collections.abc import Mapping

from trackproof.bench.bench_file import RelayUnderTest, RigWiring
from trackproof.inputs.text import fold
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.virtual.track_circuit.circuit import NEIGHBOUR, THIS, cable_fault
from trackproof.virtual.track_circuit.climate import Climate
from trackproof.virtual.track_circuit.parameters import (
    NOMINAL_SUPPLY_V,
    ROOM_C,
    ROOM_HUMIDITY,
    Component,
    Insulation,
    Parameters,
    SteadyVoltage,
)

RELAY_COIL = "relay coil"
SWITCH = "transmitter switch"
_UNDECLARED_RECEIVER_V = 40.0
_COIL_OHMS = 600.0
_DRIVER_OHMS = 100.0


class Installation:
    def __init__(self, declared: TrackCircuit, parameters: Parameters, wiring: RigWiring) -> None:
        self._parameters, self._wiring = parameters, wiring
        self._components = {fold(name): each for name, each in parameters.components.items()}
        self._test_points = {fold(name): each for name, each in parameters.test_points.items()}
        self.needs_supply = declared.receiver_needs_supply
        self._design_v = declared.receiver_v or _UNDECLARED_RECEIVER_V
        self._made_for_v = declared.relay_v or 24
        self.relay = self._relay(self._made_for_v)
        self.climate = Climate(parameters.thermal_lag_s)
        # As delivered, it suits a short track.
        delivered = self._within_range(self._design_v / parameters.transmitter.high_v)
        self.adjustment = {THIS: delivered, NEIGHBOUR: delivered}
        self.polarity = {THIS: 1, NEIGHBOUR: 1}
        self.meter_point = RELAY_COIL
        self.probes_on_supply = False
        self._fault: tuple[str, str] | None = None

    def operate(self, key: str, values: Mapping[str, float | str]) -> str | None:
        circuit = NEIGHBOUR if values.get("circuit") == NEIGHBOUR else THIS
        match key:
            case "adjust-receiver":
                change = float(values["volts"]) / max(float(values["measured_v"]), 1e-6)
                self.adjustment[circuit] = self._within_range(self.adjustment[circuit] * change)
            case "set-polarity":
                self.polarity[circuit] = -1 if values["polarity"] == "reversed" else 1
            case "fit-relay":
                self.relay = self._relay(float(values["nominal_v"]))
            case "fault.fit":
                self._fault = fold(str(values["component"])), str(values["mode"])
            case "fault.check":
                return "yes" if self._fault else "no"
            case "fault.remove":
                self._fault = None
            case "meter.connect":
                self.meter_point = str(values["point"])
            case "probes.move":
                self.probes_on_supply = values["to"] == "supply"
                self.meter_point = "supply" if self.probes_on_supply else RELAY_COIL
            case "chamber.load":
                self.climate.inside = {item.strip() for item in str(values["items"]).split(",")}
            case "insulation":
                cases = {str(case): each for case, each in self._parameters.insulation.items()}
                case = cases.get(str(values["case"]), Insulation())
                return f"{case.rails_megohm if values['to'] == 'rails' else case.earth_megohm:g}"
            case _:
                return None
        return "done"

    def left_by_fault(self, unit: str, closed: frozenset[str]) -> float:
        """The fraction of a unit's signal that the fitted fault leaves."""
        if self._fault is None or "component_fault" not in closed:
            return 1.0
        name, mode = self._fault
        stuck = self._parameters.transmitter.stuck_switch_output
        usual = Component(unit="transmitter", short=stuck) if name == fold(SWITCH) else Component()
        component = self._components.get(name, usual)
        left = {"open": component.open, "short": component.short}.get(mode, component.part_way)
        return left if component.unit == unit else 1.0

    def sensitivity(self, circuit: str, closed: frozenset[str]) -> float:
        """The detectors' level for each volt at the receiver's input."""
        receiver, ours = self._parameters.receiver, circuit == THIS
        celsius, humidity = self.climate.units["receiver"] if ours else (ROOM_C, ROOM_HUMIDITY)
        leakage = receiver.leakage_at_70c * 2 ** ((celsius - 70) / 10)
        leakage += receiver.leakage_when_damp * max(humidity - 50, 0) / 40
        left = self.left_by_fault("receiver", closed) if ours else 1.0
        return float(left / (1 + leakage) / self._design_v)

    def coil_v(self, circuit: str, closed: frozenset[str]) -> float:
        """What the receiver's full output puts on the coil, through the relay's cable."""
        series, across = cable_fault("relay", closed if circuit == THIS else frozenset(), {})
        load = 1 / (1 / _COIL_OHMS + 1 / across)
        unloaded = self._parameters.receiver.output * self._made_for_v
        unloaded *= 1 + _DRIVER_OHMS / _COIL_OHMS
        return unloaded * load / (load + series + _DRIVER_OHMS)

    def steady_volts(self, function: str, supply_v: float) -> float:
        point = self._test_points.get(fold(self.meter_point), SteadyVoltage())
        return (point.dc_v if function == "dc volts" else point.ac_v) * supply_v / NOMINAL_SUPPLY_V

    def _within_range(self, adjustment: float) -> float:
        receiver = self._parameters.receiver
        return min(max(adjustment, receiver.least_adjustment), receiver.most_adjustment)

    def _relay(self, nominal_v: float) -> RelayUnderTest:
        """The bench's own, or a typical one if the bench file records none."""
        typical = RelayUnderTest(
            nominal_v=24 if nominal_v == 24 else 50,
            operate_v=0.8 * nominal_v,
            release_v=0.4 * nominal_v,
        )
        return next((each for each in self._wiring.relays if each.nominal_v == nominal_v), typical)
