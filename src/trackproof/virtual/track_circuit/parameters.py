"""The `virtual:` section of a track circuit's equipment file. The defaults are a sound set.

The figures are illustrative: they describe no real product.
"""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat

from trackproof.inputs.yaml.model import InputModel
from trackproof.subjects.track_circuit.equipment import Unit
from trackproof.subjects.track_circuit.rig.parts import CONTACTORS

NOMINAL_SUPPLY_V = 120.0
ROOM_C = 23.0
ROOM_HUMIDITY = 50.0

Ohms = Annotated[float, Field(ge=0.001, le=1e6)]
Factor = Annotated[float, Field(ge=0, le=100)]
Share = Annotated[float, Field(ge=0, le=1)]
Seconds = Annotated[float, Field(ge=0.001, le=1e6)]
Drift = Annotated[float, Field(ge=-5, le=5)]
Exponent = Annotated[float, Field(ge=-2, le=2)]
EveryNth = Annotated[int, Field(ge=2, le=100)]


class TransmitterParameters(InputModel):
    """A pulse source behind a resistance. Figures are at 120 V and 23 °C."""

    high_v: float = Field(default=135, gt=0, le=2000)
    """The high segment's peak, unloaded."""
    ratio: float = Field(default=6, ge=1, le=100)
    """The high peak over the low peak."""
    high_ms: float = Field(default=1.5, ge=0.1, le=20)
    low_ms: float = Field(default=9, ge=0.1, le=40)
    """The low segment's width, as `high_ms` is the high one's."""
    source_ohm: Ohms = 2
    pulses_per_s: float = Field(default=3, ge=0.1, le=10)
    skip_every: EveryNth | None = None
    """The trigger misses one pulse in this many."""
    tall_every: EveryNth | None = None
    """One pulse in this many is taller by `tall_factor`."""
    tall_factor: Factor = 1
    supply_exponent: Exponent = 1
    """The peak follows the supply to this power: 0 is fully regulated."""
    rate_supply_exponent: Exponent = 0.1
    lowest_supply_v: NonNegativeFloat = 85
    """Below this the switch does not fire."""
    peak_percent_per_c: Drift = -0.05
    rate_percent_per_c: Drift = 0.05
    idle_w: float = Field(default=6, ge=0, le=1000)
    """The power with no pulses."""
    efficiency: float = Field(default=0.8, ge=0.01, le=1)
    """The charger's."""
    stuck_switch_output: Factor = 0
    """What is left of the pulses with the switch shorted, if the charger then oscillates."""
    rating_w: PositiveFloat = 60
    """The heat that the output stage can shed. More than this, for long enough, destroys it."""
    heating_s: Seconds = 120
    """The output stage's time constant."""


class Resonance(InputModel):
    """A tone near this frequency rings the input transformer, and charges both detectors."""

    hertz: float = Field(ge=1, le=1e6)
    bandwidth_hz: float = Field(ge=0.01, le=1e6)
    gain: Factor


class ReceiverParameters(InputModel):
    """Two segment detectors. Levels are fractions of the supplier's `receiver_v`."""

    input_ohm: Ohms = 50
    least_adjustment: float = Field(default=0.01, ge=0.001, le=1000)
    """The range of the adjustment, as the receiver's input over the volts on its cable."""
    most_adjustment: float = Field(default=20, ge=0.001, le=1000)
    threshold: Factor = 0.68
    """The level at which the output begins to rise."""
    span: float = Field(default=0.1, ge=0.001, le=100)
    """How much more brings it to its full value."""
    output: Factor = 1.15
    """The full output at the coil, as a fraction of the relay's nominal voltage."""
    high_hold_s: Seconds = 0.6
    low_hold_s: Seconds = 0.6
    pickup_delay_s: float = Field(default=1.1, ge=0, le=60)
    ratio_tolerance: float = Field(default=2, ge=1, le=1e6)
    """The factor by which the segments' ratio may differ from the transmitter's own."""
    width_tolerance: float = Field(default=2, ge=1, le=1e6)
    reverse_gain: Share = 0
    """How much of an opposite pulse is steered into the detectors the right way round."""
    crosstalk: Factor = 0
    """How much of the high detector's level leaks into the low detector."""
    refresh_above: Factor | None = None
    """If given, a pulse above this level replaces what is held, as in a sample-and-hold."""
    tone_gain: Factor = 0.05
    """How much of a steady tone reaches the detectors."""
    resonances: list[Resonance] = Field(default=[], max_length=20)
    leakage_at_70c: Factor = 0.03
    """Drains the detectors, as a fraction of their level. It doubles with every 10 °C."""
    leakage_when_damp: Factor = 0.01
    """The same at 90 % humidity, falling to nothing at 50 %."""


class RelayParameters(InputModel):
    """Its operate and release voltages are the bench file's."""

    operate_s: Seconds = 0.1
    release_s: Seconds = 0.08


class Component(InputModel):
    """What is left of its unit's signal in each mode of failure."""

    unit: Unit = "receiver"
    open: Factor = 0
    short: Factor = 0
    part_way: Factor = 0.1


class SteadyVoltage(InputModel):
    """At a supply of 120 V, and in proportion to it."""

    dc_v: float = Field(default=48, ge=-1000, le=1000)
    ac_v: float = Field(default=0.5, ge=0, le=1000)


class Insulation(InputModel):
    rails_megohm: PositiveFloat = 500
    earth_megohm: PositiveFloat = 500


def _contactor(name: str) -> str:
    if name not in CONTACTORS:
        raise ValueError(f"'{name}' is not a contactor that `trackproof bench rig` lists")
    return name


class Mishaps(InputModel):
    """Faults of the bench, not of the equipment, for showing that a plan notices them."""

    stuck_open: list[Annotated[str, AfterValidator(_contactor)]] = []
    stuck_closed: list[Annotated[str, AfterValidator(_contactor)]] = []
    loose_probes: list[Annotated[int, Field(ge=1, le=4)]] = []
    dead_amplifier: bool = False


class Parameters(InputModel):
    transmitter: TransmitterParameters = TransmitterParameters()
    receiver: ReceiverParameters = ReceiverParameters()
    relay: RelayParameters = RelayParameters()
    bond_mh: float = Field(default=60, ge=0.1, le=1e4)
    """Each impedance bond's inductance, rail to rail."""
    cable_ohm: Ohms = 0.1
    """The loop resistance of each cable to the rails."""
    siding_ballast_ohm_km: PositiveFloat = 8
    """What the weather has made of the virtual siding's ballast."""
    thermal_lag_s: Seconds = 900
    """The units' time constant in the chamber."""
    components: dict[str, Component] = {}
    """By the names in `component_faults`."""
    test_points: dict[str, SteadyVoltage] = {}
    insulation: dict[Literal["transmitter", "receiver"], Insulation] = {}
    mishaps: Mishaps = Mishaps()
