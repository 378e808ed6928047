"""The `virtual` section of an interlocking's file: how its circuits were really wired."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from trackproof.bench.bench_file import InputChannel
from trackproof.errors import InputError
from trackproof.inputs.yaml.model import InputModel
from trackproof.inputs.yaml.reader import place_of
from trackproof.subjects.interlocking.equipment import Interlocking


class RouteCircuit(InputModel):
    approach_tracks: list[str] | None = None
    """The tracks whose contacts hold the approach lock. Left out, all those in rear."""
    release_tracks: list[str] | None = Field(default=None, max_length=2)
    """The tracks that a train must pass over in turn to release it. Left out, the usual ones."""
    release_order: Literal["in turn", "either way"] = "in turn"
    auto_normalise: bool | None = None
    """Whether its first track cancels the call. Left out, as the control table says."""
    timer_s: PositiveFloat | None = None
    """The timer's setting. Left out, the control table's."""
    locks_out: list[str] | None = None
    """The routes that it keeps from clearing. Left out, the control table's conflicts."""
    holds_points: list[str] | None = None
    """The points that its approach locking holds. Left out, all that the route sets."""


class Circuits(InputModel):
    relay_delay_s: PositiveFloat = 0.15
    """From a change at the terminals until the outputs follow."""
    timer_error_percent: float = Field(default=3.0, gt=-100)
    """How much longer than its setting every timer runs."""
    timer_starts: Literal["signal at stop", "train approaches"] = "signal at stop"
    timer_resets: Literal["signal clears", "route normalises"] = "signal clears"
    power_off_timer_s: NonNegativeFloat | None = None
    """Left out, the layout's `power_off_s`, or 120."""
    shunt_proves_main: Literal["normal", "at stop"] = "normal"
    """What a subsidiary route needs of its own signal's main routes before it will set."""
    shunt_frees_main: bool = False
    """A subsidiary that clears takes its own signal's main routes out of approach locking."""
    steps_up: bool = True
    block_timer_s: NonNegativeFloat = 15.0
    block_timer: Literal["resets", "holds its count"] = "resets"
    """What it does when the block circuit opens."""
    bridged: list[str] = []
    """Tracks or channels whose contacts are left out of the entry signals' circuits."""
    bridged_once_clear: list[str] = []
    """The same, but only once the signal has cleared."""
    direction_stick: Literal["departure", "any train", "none"] = "departure"
    """What tells a section that the train in it is going away."""
    stuck_contacts: dict[InputChannel, Literal["open", "closed"]] = {}
    """Outputs, or the bench's leads to them, that never change."""
    loose_leads: list[str] = []
    """Tracks or channels whose relay on the bench no longer reaches the interlocking."""
    routes: dict[str, RouteCircuit] = {}


def check_names(circuits: Circuits, layout: Interlocking, path: Path) -> None:
    def check(names: Iterable[str] | None, known: Collection[str], *keys: str) -> None:
        if unknown := sorted(set(names or ()) - set(known)):
            raise InputError(
                f"the layout has no '{unknown[0]}'",
                file=path,
                place=place_of(path, "virtual", *keys),
                cure=f"Use one of: {', '.join(known)}.",
            )

    contacts = [*layout.tracks, *(channel for _, channel in layout.channels())]
    contacts += [channel for _, channel in layout.points_channels()]
    check(circuits.bridged, contacts, "bridged")
    check(circuits.bridged_once_clear, contacts, "bridged_once_clear")
    check(circuits.loose_leads, contacts, "loose_leads")
    check(circuits.routes, layout.routes, "routes")
    for name, route in circuits.routes.items():
        check(route.approach_tracks, layout.tracks, "routes", name, "approach_tracks")
        check(route.release_tracks, layout.tracks, "routes", name, "release_tracks")
        check(route.locks_out, layout.routes, "routes", name, "locks_out")
        check(route.holds_points, layout.points, "routes", name, "holds_points")
