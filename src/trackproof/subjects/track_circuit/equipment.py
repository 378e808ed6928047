"""The equipment file of a track circuit: what its supplier declares.

Only supplier, model and serial are needed. A test that lacks a declaration is `not-tested`.
"""

from typing import Literal

from pydantic import Field, PositiveFloat

from trackproof.inputs.yaml.model import InputModel
from trackproof.subjects.equipment import Equipment

Unit = Literal["transmitter", "receiver"]
FailureMode = Literal["open", "short", "part-way"]


class ComponentFault(InputModel):
    """One component of the supplier's failure analysis, and how it can fail."""

    component: str = Field(min_length=1)
    modes: list[FailureMode] = Field(default=["open", "short", "part-way"], min_length=1)
    how: str = ""
    """Where to connect the rig's fault leads, and what stands for a part-way failure."""


class Claims(InputModel):
    """The supplier's own figures. They are shown beside the measured ones, and never judged."""

    high_peak_v: PositiveFloat | None = None
    """The most, as are the power and the release time."""
    pulses_per_s: PositiveFloat | None = None
    power_w: PositiveFloat | None = None
    release_s: PositiveFloat | None = None
    pickup_s: PositiveFloat | None = None
    drop_shunt_ohm: PositiveFloat | None = None
    """The least, anywhere on any track."""
    drop_shunt_by_position: dict[float, PositiveFloat] = {}
    """Ohms, by percent of the way from the feed. Each curve is for the longest track."""
    drop_shunt_by_ballast: dict[PositiveFloat, PositiveFloat] = {}
    """Ohms, by ballast in Ω·km."""
    receiver_v_by_ballast: dict[PositiveFloat, PositiveFloat] = {}
    drop_shunt_by_earth: dict[PositiveFloat, PositiveFloat] = {}
    """Ohms, by structure earth resistance in ohms."""
    power_by_supply: dict[PositiveFloat, PositiveFloat] = {}
    """Watts, by supply voltage."""


class TrackCircuit(Equipment):
    kind: Literal["track-circuit"] = "track-circuit"
    receiver_v: PositiveFloat | None = None
    """The single voltage that sets up every circuit: the high pulse's peak at the receiver."""
    setup_ballast_ohm_km: PositiveFloat | None = None
    """The ballast at which that voltage is set. Left out, the wettest that the enquiry asks for."""
    relay_v: Literal[24, 50] | None = None
    """The BR 930 relay that the receiver is made for."""
    receiver_needs_supply: bool = False
    outdoor_items: list[Unit] = ["transmitter", "receiver"]
    """The units that may be housed outdoors."""
    indoor_items: list[Unit] = ["transmitter", "receiver"]
    component_faults: list[ComponentFault] = []
    test_points: list[str] = []
    """Where steady voltages are measured, the supply terminals apart."""
    new_to_principal: bool | None = None
    mounted_at_track_level: bool | None = None
    claims: Claims = Claims()

    def facts(self) -> dict[str, bool]:
        stated = {
            "new to the Principal": self.new_to_principal,
            "at track level": self.mounted_at_track_level,
        }
        return {fact: holds for fact, holds in stated.items() if holds is not None}

    def declared(self) -> dict[str, str]:
        words = {True: "yes", False: "no", None: ""}
        ballast = self.setup_ballast_ohm_km
        declared = {
            "Receiver set-up voltage": f"{self.receiver_v:g} V peak" if self.receiver_v else "",
            "Set up on ballast of": f"{ballast:g} Ω·km" if ballast else "",
            "Relay": f"{self.relay_v} V, BR 930" if self.relay_v else "",
            "Housed outdoors": ", ".join(self.outdoor_items) or "nothing",
            "Housed indoors": ", ".join(self.indoor_items) or "nothing",
            "New to the Principal": words[self.new_to_principal],
            "Mounted at track level": words[self.mounted_at_track_level],
        }
        return {name: text for name, text in declared.items() if text}
