"""The bench file: which instrument plays each role, and how the rig is wired to the switch."""

import datetime
import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    field_validator,
    model_validator,
)

from trackproof.bench.track_section import TrackSection
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.model import InputFile, InputModel

MANUAL = "manual"
Role = Literal[
    "supply",
    "far_supply",
    "power",
    "scope",
    "meter",
    "switch",
    "switch_2",
    "switch_3",
    "generator",
    "chamber",
    "thermometer",
    "shunt_box",
    "insulation_tester",
    "relay_24v",
    "relay_50v",
]
_WIRE = re.compile(r"(?:(switch(?:_[23])?):)?([1-9]\d\d)(?:\.([0-7]))?")


class Wire(NamedTuple):
    """A switch unit's relay, such as `switch_2:105`, or one bit of its input, such as `301.4`."""

    unit: str
    channel: int
    bit: int | None = None

    @classmethod
    def parse(cls, text: str) -> "Wire":
        if not (found := _WIRE.fullmatch(text.replace(" ", "").lower())):
            raise ValueError(f"'{text}' is not a channel like 101, switch_2:101 or 301.0")
        unit, channel, bit = found.groups()
        return cls(unit or "switch", int(channel), None if bit is None else int(bit))


def _output(text: str) -> str:
    if text.lower() == MANUAL:
        return MANUAL
    if Wire.parse(text).bit is not None:
        raise ValueError(f"'{text}' is an input; an output is a whole channel, like 101")
    return text


def _input(text: str) -> str:
    if text.lower() == MANUAL:
        return MANUAL
    if Wire.parse(text).bit is None:
        raise ValueError(f"an input needs its bit as well as its channel, like {text}.0")
    return text


OutputChannel = Annotated[str, AfterValidator(_output)]
InputChannel = Annotated[str, AfterValidator(_input)]


class Accuracy(InputModel):
    """Limits of error from a data sheet or a calibration certificate. The terms add."""

    percent_of_reading: NonNegativeFloat = 0.0
    percent_of_range: NonNegativeFloat = 0.0
    absolute: NonNegativeFloat = 0.0

    @model_validator(mode="after")
    def _is_not_perfect(self) -> Self:
        if not (self.percent_of_reading or self.percent_of_range or self.absolute):
            raise ValueError("no instrument is perfect: give at least one term above zero")
        return self


class Calibration(InputModel):
    date: datetime.date
    due: datetime.date
    certificate: str = ""


class InstrumentEntry(InputModel):
    driver: Annotated[str, AfterValidator(fold)]
    """The name of a file in instruments/, or `manual`."""
    kind: Literal["variac", "wattmeter"] | None = None
    """For a manual instrument: a variac that the meter reads, or a meter of watts alone."""
    address: str | None = None
    """A VISA resource name."""
    model: str = ""
    """For the report, where the instrument is manual and cannot say."""
    serial: str | None = None
    """If given, an instrument with another serial number is refused."""
    calibration: Calibration | None = None
    accuracy: dict[str, Accuracy | Literal["confirmed"]] = {}
    """By quantity: figures that replace the driver's, or `confirmed` to vouch for them."""
    timeout_s: PositiveFloat = 5.0
    """How long to wait for a reply. Raise it for a slow link."""
    options: dict[str, str] = {}
    """Settings that the driver lists, such as a probe's ratio or an amplifier's gain."""

    @model_validator(mode="after")
    def _can_be_reached(self) -> Self:
        if self.driver != MANUAL and not self.address:
            raise ValueError("an instrument with a driver needs an `address`")
        if self.driver != MANUAL and self.kind:
            raise ValueError(f"a {self.kind} is worked by hand, so write `driver: manual`")
        return self


class RelayUnderTest(InputModel):
    """The bench's own BR 930 relay, whose figures vary by maker."""

    nominal_v: Literal[24, 50]
    operate_v: PositiveFloat
    release_v: PositiveFloat


class RigWiring(InputModel):
    contactors: dict[str, OutputChannel] = {}
    """Each contactor that `trackproof bench rig` lists: its switch channel, or `manual`."""
    contacts: dict[str, InputChannel] = {}
    """Each relay contact that is read: its digital input, or `manual`."""
    others: Literal["manual", "absent"] = "absent"
    """What holds for a contactor or contact that is not listed."""
    settle_s: float = Field(default=0.05, gt=0, le=2)
    """The longest that a driven contactor takes to move and stop bouncing, with its pilot relay."""
    relays: list[RelayUnderTest] = []
    accuracy: dict[str, Accuracy | Literal["confirmed"]] = {}
    """Of the rig's own parts, such as the shunt."""

    @property
    def has_contactors(self) -> bool:
        return bool(self.contactors) or self.others == MANUAL

    @property
    def units(self) -> set[str]:
        """The switch units that drive its contactors."""
        return {Wire.parse(at).unit for at in self.contactors.values() if at != MANUAL}

    @field_validator("contactors", "contacts")
    @classmethod
    def _one_use_each(cls, wiring: dict[str, str]) -> dict[str, str]:
        users: dict[Wire, str] = {}
        for name, channel in wiring.items():
            if channel != MANUAL and (first := users.setdefault(Wire.parse(channel), name)) != name:
                raise ValueError(f"'{first}' and '{name}' are both on channel {channel}")
        return wiring


class BenchFile(InputFile):
    name: str = Field(min_length=1)
    visa_library: str = "@py"
    """`@py` for pyvisa-py, `@ivi` or a path for a vendor's VISA."""
    simulator: str | None = None
    """Only for a virtual bench: the VISA address of its clock and operator."""
    instruments: dict[Role, InstrumentEntry] = {}
    track: TrackSection | None = None
    """A simple bench or a siding. Left out, the track is the rig."""
    rig: RigWiring = RigWiring()
    ambient: str = ""
    """The room's temperature and humidity, as the report should state them."""

    @property
    def manual_roles(self) -> set[str]:
        return {role for role, entry in self.instruments.items() if entry.driver == MANUAL}

    @model_validator(mode="after")
    def _wires_reach_a_switch(self) -> Self:
        driven = set(self.instruments) - self.manual_roles
        for name, channel in (*self.rig.contactors.items(), *self.rig.contacts.items()):
            if channel != MANUAL and (unit := Wire.parse(channel).unit) not in driven:
                raise ValueError(f"'{name}' is wired to `{unit}`, which has no driver here")
        return self
