"""Each way into a single line section, and what must be proved before its signal clears."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from trackproof import Interlocking, SingleLine


class Condition(NamedTuple):
    kind: str
    name: str
    relay: str
    """Closed while the condition is proved."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".strip()


@dataclass(frozen=True)
class Entry:
    layout: Interlocking
    index: int
    route: str

    def __str__(self) -> str:
        return f"{self.route} to {self.line.far.interlocking}"

    @property
    def line(self) -> SingleLine:
        return self.layout.single_lines[self.index]

    @property
    def kinds(self) -> dict[str, dict[str, str]]:
        """The eight kinds of condition, each with the relay of every one that the section has."""
        line = self.line
        ends = line.here, line.far
        return {
            "opposing signal": line.opposing_signals,
            "intermediate signal": line.intermediate_signals,
            "track": {track: self.layout.tracks[track].clear for track in line.tracks},
            "half staff": {e.interlocking: e.half_staff.normal for e in ends if e.half_staff},
            "releasing switch": line.releasing_switches,
            "trap points": line.trap_points,
            "points": line.points,
            "level crossing": line.level_crossings,
        }

    @property
    def block(self) -> Condition:
        return Condition("block circuit", "", self.line.block_circuit or "")

    @property
    def conditions(self) -> list[Condition]:
        listed = [
            Condition(kind, name, relay)
            for kind, relays in self.kinds.items()
            for name, relay in relays.items()
        ]
        return listed + ([self.block] if self.line.block_circuit else [])

    @property
    def path(self) -> list[str]:
        """Every track from the signal to the far end."""
        section = self.line.tracks
        own = self.layout.routes[self.route].tracks
        return [track for track in own if track not in section] + section


def entries(
    where: Callable[[SingleLine], object] = lambda line: True,
) -> dict[str, Callable[[Interlocking], list[Entry]]]:
    """For `cases`: each route into a section for which `where` holds."""

    def of(equipment: Interlocking) -> list[Entry]:
        return [
            Entry(equipment, index, route)
            for index, line in enumerate(equipment.single_lines)
            for route in line.routes
            if where(line)
        ]

    return {"entry": of}


def staffed_lines(equipment: Interlocking) -> list[SingleLine]:
    return [line for line in equipment.single_lines if line.here.half_staff]
