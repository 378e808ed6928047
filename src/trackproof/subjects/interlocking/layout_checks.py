"""Finds the slips in an interlocking's layout that would otherwise leave something untested."""

from collections.abc import Collection, Iterator, Sequence

from pydantic import ValidationError

from trackproof.bench.bench_file import Wire
from trackproof.inputs.text import likeliest
from trackproof.inputs.values import BadValue
from trackproof.subjects.interlocking.layout import Keys, Layout, SingleLine

Slip = tuple[Keys, str, str]
"""Where it is, what is wrong, and the cure."""


def check_layout(layout: Layout) -> None:
    # In this order: each check relies on the names that those before it have looked up.
    for check in (_names, _wiring, _signals, _routes, _points, _single_lines):
        for keys, problem, cure in check(layout):
            raise slip(keys, problem, cure)


def slip(keys: Keys, problem: str, cure: str) -> ValidationError:
    """An error for a validator to raise, which points at a key deep in the file."""
    context = {"error": BadValue(problem, cure=cure)}
    return ValidationError.from_exception_data(
        "layout", [{"type": "value_error", "loc": keys, "input": None, "ctx": context}]
    )


def _unknown(
    names: Sequence[str], known: Collection[str], what: str, *at: str | int
) -> Iterator[Slip]:
    for index, name in enumerate(names):
        if name not in known:
            likely = likeliest(name, known)
            cure = f"Use one of: {', '.join(known)}." if known else "Add it there."
            cure = f"Did you mean '{likely}'?" if likely else cure
            yield at, f"'{name}' is not {what}", cure
        if name in names[:index]:
            yield at, f"'{name}' is listed twice", "Keep one."


def _names(layout: Layout) -> Iterator[Slip]:
    track, signal, route = (f"under `{key}`" for key in ("tracks", "signals", "routes"))
    for name, each in layout.signals.items():
        for index, approach in enumerate(each.approaches):
            at: Keys = ("signals", name, "approaches", index)
            yield from _unknown(approach.tracks, layout.tracks, track, *at, "tracks")
            rear = [key for key, other in layout.routes.items() if other.signal != name]
            what = "a route of another signal"
            yield from _unknown(approach.routes_in_rear, rear, what, *at, "routes_in_rear")
    for name, path in layout.routes.items():
        yield from _unknown([path.signal], layout.signals, signal, "routes", name, "signal")
        yield from _unknown(path.tracks, layout.tracks, track, "routes", name, "tracks")
        others = [other for other in layout.routes if other != name]
        yield from _unknown(path.conflicts, others, "another route", "routes", name, "conflicts")
        at = ("routes", name, "points")
        yield from _unknown(list(path.points), layout.points, "under `points`", *at)
    for index, line in enumerate(layout.single_lines):
        at = ("single_lines", index)
        entry = line.here.entry_signals
        yield from _unknown(entry, layout.signals, signal, *at, "here", "entry_signals")
        yield from _unknown(line.routes, layout.routes, route, *at, "routes")
        yield from _unknown(line.tracks, layout.tracks, track, *at, "tracks")
        for key in ("diverging", "following"):
            names = list(getattr(line, key))
            yield from _unknown(names, line.tracks, "a track of this section", *at, key)


def _wiring(layout: Layout) -> Iterator[Slip]:
    users: dict[Wire, Keys] = {}
    for keys, channel in (*layout.channels(), *layout.points_channels()):
        if (first := users.setdefault(Wire.parse(channel), keys)) != keys:
            user = ": ".join(key for key in first if isinstance(key, str))
            yield keys, f"channel {channel} is already used by `{user}`", "Give each its own."


def _signals(layout: Layout) -> Iterator[Slip]:
    for name, signal in layout.signals.items():
        if not any(route.signal == name for route in layout.routes.values()):
            yield ("signals", name), f"signal {name} has no route", "Add it under `routes`."
        if signal.nominated_yard and signal.type != "ground":
            at: Keys = ("signals", name, "nominated_yard")
            yield at, "only a ground signal has a yard's time release", "Remove it."
        for index, approach in enumerate(signal.approaches):
            at = ("signals", name, "approaches", index)
            if not approach.tracks and approach.beyond != "no track circuit":
                cure = "List the `tracks` in rear, or write `beyond: no track circuit`."
                yield at, f"this approach to {name} has no tracks", cure
            rear, warning = approach.signal_in_rear_m, approach.first_warning
            if warning and rear and warning.distance_m < rear:
                cure = "Measure both back from this signal."
                yield at, "the first warning is nearer than the signal in rear", cure
            if signal.type == "running" and rear and not warning:
                cure = "Add `first_warning`: the farthest signal that this one's aspect alters."
                yield at, f"{name} has a signal in rear but no first warning", cure


def _routes(layout: Layout) -> Iterator[Slip]:
    for name, route in layout.routes.items():
        at, signal = ("routes", name), layout.signals[route.signal]
        if route.aspect == "main" and signal.type == "ground":
            yield (*at, "aspect"), "a ground signal has no main aspect", "Write `shunt`."
        if route.aspect == "main" and route.interlocked and len(route.tracks) < 2:
            cure = "Add the second track past the signal, even if it is in the overlap."
            yield (*at, "tracks"), "a main route is released by two tracks", cure
        for key in ("separate_lock", "shorter_release"):
            if getattr(route, key) and (route.aspect, signal.type) != ("shunt", "running"):
                yield (*at, key), f"{name} is not a subsidiary signal's route", "Remove it."
        in_rear = {track for approach in signal.approaches for track in approach.tracks}
        if both := in_rear & set(route.tracks):
            cure = "List only the tracks past the signal."
            yield (*at, "tracks"), f"{min(both)} is also in rear of {route.signal}", cure
        if route.interlocked and route.time_release_s is None:
            yield at, f"{name} has no `time_release_s`", "Copy it from the control table."
        rivals = route.conflicts + [
            other
            for other, each in layout.routes.items()
            if name in each.conflicts or (other != name and set(each.tracks) & set(route.tracks))
        ]
        if rivals and not route.interlocked:
            problem = f"{name} shares track or conflicts with {rivals[0]}, so it is interlocked"
            yield (*at, "interlocked"), problem, "Remove this line."


def _points(layout: Layout) -> Iterator[Slip]:
    for name in layout.points:
        if not any(name in route.points for route in layout.routes.values()):
            cure = f"Under each route over them, write `points: {{{name}: normal}}` or `reverse`."
            yield ("points", name), f"no route holds points {name}", cure
    for name, route in layout.routes.items():
        if route.points and not route.interlocked:
            problem = f"{name} holds points, so it is interlocked"
            yield ("routes", name, "interlocked"), problem, "Remove this line."


def _single_lines(layout: Layout) -> Iterator[Slip]:
    for index, line in enumerate(layout.single_lines):
        for key, problem, cure in _section(layout, line):
            yield ("single_lines", index, key), problem, cure


def _section(layout: Layout, line: SingleLine) -> Iterator[tuple[str, str, str]]:
    entering = [
        name
        for name, route in layout.routes.items()
        if route.aspect == "main"
        and route.signal in line.here.entry_signals
        and line.tracks[0] in route.tracks
    ]
    if left_out := [name for name in entering if name not in line.routes]:
        yield "routes", f"{left_out[0]} enters this section too", "Add it."
    signals = {layout.routes[name].signal for name in line.routes}
    if odd := signals ^ set(line.here.entry_signals):
        cure = "List a route from each of `here: entry_signals`, and from no other signal."
        yield "routes", f"the routes and the entry signals disagree about {min(odd)}", cure
    if odd := set(line.opposing_signals) ^ set(line.far.entry_signals):
        cure = "Give a relay for each of `far: entry_signals`, and for no other signal."
        yield "opposing_signals", f"these and the far end disagree about {min(odd)}", cure
    if bool(line.here.half_staff) != bool(line.far.half_staff):
        yield "far", "only one end has a `half_staff`", "Give it at both ends, or at neither."
    if line.here.interlocking.casefold() == line.far.interlocking.casefold():
        yield "far", "both ends have the same name", "Name the interlocking at each end."
    if not (line.block_circuit or line.delayed_pick_up):
        cure = "Give the relay that closes it, or write `delayed_pick_up: true` if that is so."
        yield "block_circuit", "the section has no `block_circuit`", cure
    for name in line.routes:
        if held := set(line.following) & {line.tracks[0], *layout.routes[name].tracks}:
            cure = "List only tracks beyond the route and its overlap."
            yield "following", f"a train on {min(held)} is not clear of route {name}", cure
