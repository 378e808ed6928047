"""An interlocking's tracks, signals, routes and points, and their wiring to the bench.

Each relay is wired so that open is the safe state: power off, track occupied, nothing called or
proved.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat

from trackproof.bench.bench_file import MANUAL, InputChannel, OutputChannel
from trackproof.inputs.values import BadValue
from trackproof.inputs.yaml.model import InputModel
from trackproof.subjects.equipment import Equipment

Keys = tuple[str | int, ...]


def _driven(channel: str) -> str:
    if channel == MANUAL:
        raise BadValue("timers cannot be tested by hand", cure="Give a channel of a switch unit.")
    return channel


Relay = Annotated[OutputChannel, AfterValidator(_driven)]
Contact = Annotated[InputChannel, AfterValidator(_driven)]


class Track(InputModel):
    length_m: PositiveFloat
    """Locking distances are added up from these."""
    clear: Relay
    """Closed while no train is on it."""


class FirstWarning(InputModel):
    distance_m: PositiveFloat
    """From that signal to this one."""
    sighting_m: NonNegativeFloat


class Approach(InputModel):
    """One way by which a train can come up to a signal."""

    tracks: list[str] = []
    """The track circuits in rear of the signal, nearest first, back to the locking point."""
    beyond: Literal["more tracks", "no track circuit", "end of line"] = "more tracks"
    """What lies behind the last of them."""
    signal_in_rear_m: PositiveFloat | None = None
    """How far back the signal in rear stands, if there is one."""
    first_warning: FirstWarning | None = None
    """The farthest signal whose proceed aspect alters when this one goes to stop, if any does."""
    routes_in_rear: list[str] = []
    """The routes that must be set for a train to come this way."""


class Signal(InputModel):
    type: Literal["running", "ground"]
    sighting_m: PositiveFloat
    approaches: list[Approach] = Field(min_length=1)
    nominated_yard: bool = False
    """A ground signal in a nominated yard, where a shorter time release is allowed."""


class Points(InputModel):
    key_normal: Relay
    """Closed to call the points normal by their own key. With both keys open, routes call them."""
    key_reverse: Relay
    normal: Contact
    """Closed while they are detected normal."""
    reverse: Contact
    operating_s: float = Field(default=8.0, gt=0, le=15)
    """The longest that they take to move and be detected."""


class ShorterRelease(InputModel):
    reason: str = Field(min_length=1)
    """The operating conditions that need it."""
    approved_by: str
    approval_ref: str
    """Where the approval is recorded."""


class Route(InputModel):
    signal: str
    aspect: Literal["main", "shunt"]
    """A shunt route from a running signal is its subsidiary signal."""
    tracks: list[str] = Field(min_length=1)
    """The track circuits past the signal, in the order in which a train meets them."""
    interlocked: bool = True
    """With points, a ground frame, a level crossing or another route."""
    conflicts: list[str] = []
    """Routes that must not clear while this one is locked."""
    points: dict[str, Literal["normal", "reverse"]] = {}
    """The points that it sets and holds, and which way."""
    time_release_s: PositiveFloat | None = None
    """As the control table shows it. The timer must reach both this and SDS 09's time."""
    separate_lock: bool = False
    """A subsidiary signal that has an approach lock of its own."""
    shorter_release: ShorterRelease | None = None
    """Why a subsidiary signal's time release is shorter than its main aspect's."""
    locks_when_cleared: bool = False
    """Approach locked whether or not a train is coming."""
    auto_normalise: bool = False
    """A train on the first track alone cancels the route."""
    call: Relay
    """Closed to call the route, opened to cancel it."""
    proceed: Contact
    """Closed while the signal shows proceed for this route."""
    normal: Contact
    """Closed once the route is cancelled and free of approach locking."""


class HalfStaff(InputModel):
    normal: Relay
    """Closed while the half pilot staff is in its lock."""
    inscription: str = ""
    plate: str = ""
    """What is written on the lock's designation plate."""


class End(InputModel):
    interlocking: str = Field(min_length=1)
    entry_signals: list[str] = Field(min_length=1)
    """The signals that lead into the section here, the main line signal first."""
    half_staff: HalfStaff | None = None


class SingleLine(InputModel):
    """A block section, seen from the end on the bench. Each relay closes to prove normal."""

    here: End
    far: End
    routes: list[str] = Field(min_length=1)
    """The routes that enter the section from this end."""
    tracks: list[str] = Field(min_length=1)
    """From this end to the far entry signal."""
    opposing_signals: dict[str, Relay]
    """A relay for each, by name, as for the five kinds that follow."""
    intermediate_signals: dict[str, Relay] = {}
    releasing_switches: dict[str, Relay] = {}
    trap_points: dict[str, Relay] = {}
    points: dict[str, Relay] = {}
    level_crossings: dict[str, Relay] = {}
    block_circuit: Relay | None = None
    """Closed while the block circuit is closed."""
    delayed_pick_up: bool = False
    """The track circuits themselves are slow to show clear, which makes the 15 s needless."""
    diverging: dict[str, Relay] = {}
    """By track: closed while a train on it is signalled over points that lead it away."""
    following: list[str] = []
    """The tracks beyond the overlap, on which a train going the same way may still be."""

    def __str__(self) -> str:
        return f"{self.here.interlocking} to {self.far.interlocking}"


class Layout(Equipment):
    kind: Literal["interlocking"]
    power: Relay
    """Closed to feed the supply whose loss drops the track circuits."""
    response_s: float = Field(default=0.5, gt=0, le=3)
    """The longest that an output takes to follow an input."""
    wiring_delay_s: PositiveFloat = 0.05
    """The longest delay in the interposing relays between the bench and the interlocking."""
    start_up_s: NonNegativeFloat = 0.0
    """From power on until a route can be set."""
    power_off_s: PositiveFloat | None = None
    """The power-off timer's setting, where it is longer than the standard's."""
    tracks: dict[str, Track] = Field(min_length=1)
    signals: dict[str, Signal] = Field(min_length=1)
    routes: dict[str, Route] = Field(min_length=1)
    points: dict[str, Points] = {}
    single_lines: list[SingleLine] = []

    def channels(self) -> Iterator[tuple[Keys, str]]:
        """The I/O map, but for points: where each channel stands in the file, and the channel."""
        yield ("power",), self.power
        for name, track in self.tracks.items():
            yield ("tracks", name, "clear"), track.clear
        for name, route in self.routes.items():
            for key in ("call", "proceed", "normal"):
                yield ("routes", name, key), getattr(route, key)
        for index, line in enumerate(self.single_lines):
            at: Keys = ("single_lines", index)
            if line.block_circuit:
                yield (*at, "block_circuit"), line.block_circuit
            for key, value in line:
                if isinstance(value, End) and value.half_staff:
                    yield (*at, key, "half_staff", "normal"), value.half_staff.normal
                elif isinstance(value, dict):
                    yield from (((*at, key, name), relay) for name, relay in value.items())

    def points_channels(self) -> Iterator[tuple[Keys, str]]:
        """Apart from the others, which a plan that knows nothing of points would all close."""
        for name, points in self.points.items():
            for key in ("key_normal", "key_reverse", "normal", "reverse"):
                yield ("points", name, key), getattr(points, key)
