"""Curves for the report, with the supplier's claims drawn beside what was measured."""

from collections.abc import Mapping

from trackproof import Chart, Measurement, Series

from .break_search import is_by_shape
from .timing import Release
from .track import Track

Points = Mapping[float, Measurement]
_BALLAST, _OHMS = "Ballast (Ω·km)", "Drop shunt (Ω)"


def _measured(label: str, points: Mapping[float, Measurement]) -> Series:
    """`points` are what `measure` returned, by x."""
    values = {at: each.value for at, each in points.items() if each.value is not None}
    x = sorted(values)
    return Series(
        label=label,
        x=x,
        y=[values[at] for at in x],
        uncertainty=[points[at].uncertainty or 0.0 for at in x],
        bounds=[points[at].bound is not None for at in x],
    )


def curve(
    title: str,
    x_label: str,
    y_label: str,
    lines: Mapping[str, Mapping[float, Measurement]],
    claimed: Mapping[float, float] | None = None,
    limit: float | None = None,
    log_x: bool = False,
) -> Chart:
    series = [_measured(label, points) for label, points in lines.items() if points]
    if claimed:
        x = sorted(claimed)
        series.append(Series(label="claimed", x=x, y=[claimed[at] for at in x], style="claimed"))
    heights = [y for each in series for y in each.y]
    # A drop shunt beyond the rig's range would flatten the rest onto the limit.
    log_y = bool(heights) and 0 < min(heights) < max(heights) / 10
    limits = {} if limit is None else {"limit": limit}
    return Chart(
        title=title,
        x_label=x_label,
        y_label=y_label,
        series=series,
        limits=limits,
        log_x=log_x,
        log_y=log_y,
    )


def release_chart(release: Release) -> Chart:
    trace, down_s = release.relay, release.time.value
    start, end = trace.start_s, trace.start_s + trace.length_s
    ticks = [edge for time in release.pulse_times_s for edge in (time, time + 0.01)]
    lanes: dict[str, tuple[list[float], list[float]]] = {
        "pulses": ([start, *ticks, end], [0, *[1, 0] * len(release.pulse_times_s), 0])
    }
    if release.after_pulse_s:
        lanes["shunt on"] = [start, 0, end], [0, 1, 1]
    lanes["relay up"] = (
        ([start, end], [1, 1]) if release.time.bound else ([start, down_s, end], [1, 0, 0])
    )
    series = [Series(label=label, x=x, y=y, style="trace") for label, (x, y) in lanes.items()]
    zero = "the shunt" if release.after_pulse_s else "the last pulse"
    return Chart(title="Release", x_label=f"Time from {zero} (s)", series=series, kind="timing")


def shunt_against_position(track: Track, drops: Points, prevents: Points | None = None) -> Chart:
    return curve(
        f"Shunt against position, {track.circuit}",
        "Distance from the feed (% of the length)",
        "Shunt (Ω)",
        {"drop shunt": drops, "prevent shunt": prevents or {}},
        None if track.rails.own_circuit else track.equipment.claims.drop_shunt_by_position,
        track.least("drop shunt"),
    )


def shunt_against_ballast(track: Track, drops: Points) -> Chart:
    title, claimed = (
        f"Drop shunt against ballast, {track.circuit}",
        track.equipment.claims.drop_shunt_by_ballast,
    )
    return curve(
        title, _BALLAST, _OHMS, {"measured": drops}, claimed, track.least("drop shunt"), True
    )


def receiver_against_ballast(track: Track, volts: Points) -> Chart:
    title, claimed = (
        f"Receiver voltage against ballast, {track.circuit}",
        track.equipment.claims.receiver_v_by_ballast,
    )
    return curve(title, _BALLAST, "High peak (V)", {"measured": volts}, claimed, log_x=True)


def shunt_against_earth(track: Track, drops: Points) -> Chart:
    return curve(
        f"Drop shunt against structure earth, {track.circuit}",
        "Structure earth resistance (Ω)",
        _OHMS,
        {"measured": drops},
        track.equipment.claims.drop_shunt_by_earth,
        track.least("drop shunt"),
        log_x=True,
    )


def margin_against_ballast(track: Track, margins: Points) -> Chart:
    """Each circuit adds its own line, and another for the leaks that were played."""
    played = {at: each for at, each in margins.items() if is_by_shape(each)}
    lines = {
        str(track.circuit): {at: each for at, each in margins.items() if at not in played},
        f"{track.circuit}, by shape": played,
    }
    limit = track.least("broken rail margin")
    chart = curve(
        "Broken rail margin against ballast", _BALLAST, "Margin (%)", lines, None, limit, True
    )
    return chart.model_copy(update={"log_y": False})
