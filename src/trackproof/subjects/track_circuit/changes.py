"""What a plan can put on a track, in the trade's terms. Places are percent from the feed."""

from dataclasses import dataclass
from typing import Literal

Values = dict[str, float | str]


@dataclass(frozen=True)
class Shunt:
    ohms: float
    percent: float = 0

    @property
    def values(self) -> Values:
        return {"shunt_ohm": self.ohms, "shunt_percent": self.percent}


@dataclass(frozen=True)
class BrokenRail:
    rail: str
    percent: float

    @property
    def values(self) -> Values:
        return {"broken_rail": self.rail, "break_percent": self.percent}

    def __str__(self) -> str:
        return f"rail {self.rail} at {self.percent:.0f} %"


@dataclass(frozen=True)
class EarthedMasts:
    """Masts whose spark gaps have failed, each a rail and a place, with its own path to earth."""

    masts: tuple[tuple[str, float], ...]
    ohms: float

    @property
    def values(self) -> Values:
        listed = " ".join(f"{rail}{percent:g}" for rail, percent in self.masts)
        return {"masts": listed, "mast_ohm": self.ohms}


@dataclass(frozen=True)
class FailedJoints:
    """Both block joints between this circuit and its neighbour."""

    @property
    def values(self) -> Values:
        return {"joints": "failed"}


@dataclass(frozen=True)
class CableFault:
    cable: Literal["feed", "receiver", "relay"]
    mode: Literal["open", "part_open", "short", "part_short"]

    @property
    def values(self) -> Values:
        return {"cable_fault": f"{self.cable}_{self.mode}"}


@dataclass(frozen=True)
class WiredFault:
    """Whatever fault the operator has wired to the flying leads."""

    @property
    def values(self) -> Values:
        return {"wired_fault": "on"}


@dataclass(frozen=True)
class Neighbour:
    """The adjoining circuit, fed from the far supply."""

    @property
    def values(self) -> Values:
        return {"neighbour": "on"}


@dataclass(frozen=True)
class Injection:
    """The amplifier in the receiver's cable: in series with the rails, or else `alone`."""

    alone: bool = False

    @property
    def values(self) -> Values:
        return {"injection": "alone" if self.alone else "series"}


Change = (
    Shunt
    | BrokenRail
    | EarthedMasts
    | FailedJoints
    | CableFault
    | WiredFault
    | Neighbour
    | Injection
)
