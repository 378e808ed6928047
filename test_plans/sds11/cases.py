"""What the layout and the standard say each route must do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from trackproof import Approach, Interlocking, Limit, Route, Signal, Specification

from ..design.timers import GROUND_SHUNT, RUNNING, SUBSIDIARY, time_release_limit


@dataclass(frozen=True)
class Case:
    """An interlocked route."""

    layout: Interlocking
    name: str

    def __str__(self) -> str:
        return self.name

    @property
    def route(self) -> Route:
        return self.layout.routes[self.name]

    @property
    def signal(self) -> Signal:
        return self.layout.signals[self.route.signal]

    @property
    def signal_type(self) -> str:
        if self.signal.type == "ground":
            return GROUND_SHUNT
        return RUNNING if self.route.aspect == "main" else SUBSIDIARY

    @property
    def shown_s(self) -> float:
        return self.route.time_release_s or 0

    @property
    def berth(self) -> str | None:
        """The track on which a train stands at the signal, or None."""
        return next((each.tracks[0] for each in self.signal.approaches if each.tracks), None)

    @property
    def release_tracks(self) -> list[str]:
        return self.route.tracks[: 2 if self.signal_type == RUNNING else 1]

    @property
    def has_track_release(self) -> bool:
        return not (self.signal_type == RUNNING and self.route.auto_normalise)

    @property
    def subsidiaries(self) -> list[str]:
        return [
            name
            for name, other in self.layout.routes.items()
            if other.signal == self.route.signal and other.aspect == "shunt" and name != self.name
        ]

    @property
    def main_aspects(self) -> list[Case]:
        """A subsidiary's main routes: those that go its way, or else all of its signal's."""
        mains = [
            Case(self.layout, name)
            for name, other in self.layout.routes.items()
            if other.signal == self.route.signal and other.aspect == "main" and other.interlocked
        ]
        ours = self.route.tracks
        same_way = [
            main
            for main in mains
            if all(a == b for a, b in zip(ours, main.route.tracks, strict=False))
        ]
        return same_way or mains

    @property
    def conflicts(self) -> set[str]:
        """The routes of other signals that it locks out, whichever of the two lists the other."""
        return {
            name
            for name, other in self.layout.routes.items()
            if other.signal != self.route.signal
            and (name in self.route.conflicts or self.name in other.conflicts)
        }

    def locks_less_than(self, main: Case) -> str | None:
        """How this shunt route's locking is less restrictive than the main's, or None."""
        points = main.route.points.items() - self.route.points.items()
        unheld = [
            *(f"route {name}" for name in sorted(main.conflicts - self.conflicts)),
            *(f"points {name}" for name, _ in sorted(points)),
            *(f"track {name}" for name in main.route.tracks if name not in self.route.tracks),
        ]
        if unheld:
            return f"does not hold {unheld[0]}"
        if self.shown_s < main.shown_s:
            return "has a shorter time release"
        if self.has_track_release and not main.has_track_release:
            return "has a track release"
        return None

    @property
    def rivals(self) -> list[str]:
        """Conflicting routes, but for those that the waiting train alone would keep at stop."""
        found = []
        for name, other in self.layout.routes.items():
            sections = [line for line in self.layout.single_lines if name in line.routes]
            needs_clear = other.tracks + [track for line in sections for track in line.tracks]
            steps = other.signal == self.route.signal and other.aspect != self.route.aspect
            conflicts = name in self.route.conflicts or self.name in other.conflicts
            if conflicts and not steps and self.berth not in needs_clear:
                found.append(name)
        return found

    def time_release(self, spec: Specification) -> Limit:
        """SDS 09's limit, or the control table's time where that is longer."""
        options = {
            "separate_lock": self.route.separate_lock,
            "nominated_yard": self.signal.nominated_yard,
        }
        limit = spec.limit(time_release_limit(self.signal_type, **options))
        return limit.model_copy(update={"lower": max(limit.lower or 0, self.shown_s)})

    def released_by(self, spec: Specification) -> float:
        return longest(spec, self.time_release(spec).lower or 0)

    def locking_point(self, spec: Specification, approach: Approach) -> tuple[float, str]:
        """How far in rear a train must lock the route, in metres, and why."""
        if self.signal_type != RUNNING:
            reach = "subsidiary reach" if self.signal_type == SUBSIDIARY else "ground signal reach"
            points = {"sighting": self.signal.sighting_m, reach: spec.figure(reach)}
            if approach.signal_in_rear_m:
                points["signal in rear"] = approach.signal_in_rear_m
            working = ", ".join(f"{name} {metres:g} m" for name, metres in points.items())
            return min(points.values()), f"The least of: {working}"
        first = approach.first_warning
        back, sighting = (
            (first.distance_m, first.sighting_m) if first else (0, self.signal.sighting_m)
        )
        where = (
            f"The first signal affected is {back:g} m back" if first else "No signal in rear alters"
        )
        if sighting < spec.figure("long sighting"):
            return back + sighting, f"{where}; sighting is {sighting:g} m"
        lead = spec.figure("lead for long sighting")
        if spec.choice("very long sighting") == "lock from the sighting point":
            lead = max(lead, sighting)
        return back + lead, f"{where}; sighting is long ({sighting:g} m), so {lead:g} m is added"

    def farthest_track(self, spec: Specification, approach: Approach) -> str | None:
        """The farthest track of this approach from which a train must lock the route."""
        left, farthest = self.locking_point(spec, approach)[0], None
        for track in approach.tracks:
            if left > 0:
                left, farthest = left - self.layout.tracks[track].length_m, track
        return farthest

    def locks_at_once(self, spec: Specification) -> bool:
        """By design, or because a train could be inside the locking point on no track circuit."""
        return self.route.locks_when_cleared or any(
            sum(self.layout.tracks[track].length_m for track in approach.tracks)
            < self.locking_point(spec, approach)[0]
            for approach in self.signal.approaches
            if approach.beyond == "no track circuit"
        )


def longest(spec: Specification, setting_s: float) -> float:
    """The time by which a timer with this setting must have run."""
    return setting_s * (1 + spec.figure("timer overrun") / 100)


def power_off_s(spec: Specification, equipment: Interlocking) -> float:
    return max(spec.limit("power-off time").lower or 0, equipment.power_off_s or 0)


def routes(
    where: Callable[[Case], object] = lambda case: True,
) -> dict[str, Callable[[Interlocking], list[Case]]]:
    """For `cases`: each interlocked route of the equipment for which `where` holds."""

    def of(equipment: Interlocking) -> list[Case]:
        names = [name for name, route in equipment.routes.items() if route.interlocked]
        return [case for name in names if where(case := Case(equipment, name))]

    return {"case": of}


def time_releases(count: float) -> Callable[[Case], float]:
    """For `seconds`: a test that takes about so many of its route's time releases."""
    return lambda case: count * case.shown_s
