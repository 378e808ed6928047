"""`trackproof analyse`: the pulses in a saved oscilloscope file, beside SPS 20's limits."""

import gc
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.errors import InputError
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.subjects.track_circuit.capture_analysis import Analysis

app = new_app()
_PICTURES = (".png", ".svg", ".pdf")


@app.command()
def analyse(
    file: Annotated[Path, typer.Argument(help="An oscilloscope's saved file, or a run's .npz.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    channel: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Left out, the channel with the tallest pulses."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw them to a .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Measure the pulses in a saved oscilloscope file, and show them beside SPS 20's limits."""
    if plot and plot.suffix.lower() not in _PICTURES:
        cure = f"End its name in one of: {', '.join(_PICTURES)}."
        raise InputError("a plot cannot be saved as this kind of file", file=plot, cure=cure)
    # Much of the time goes on imports, and the collector would search them again and again.
    gc.disable()
    try:
        found = _analysis(file, channel)
    finally:
        gc.freeze()
        gc.enable()
    if plot:
        from trackproof.subjects.track_circuit.capture_plot import save_plot

        save_plot(found, plot)
    print(json.dumps(found.as_json(), indent=2) if as_json else "\n".join(_lines(found)))


def _analysis(file: Path, channel: str | None) -> "Analysis":
    from trackproof.inputs.captures import open_capture
    from trackproof.inputs.yaml.reader import read_yaml
    from trackproof.subjects.catalogue import Catalogue
    from trackproof.subjects.track_circuit import capture_analysis as analysis

    catalogue = read_yaml(Workspace.find().fixture("standards", "sps20"), Catalogue)
    return analysis.analyse(open_capture(file), catalogue, channel)


def _lines(found: "Analysis") -> Iterator[str]:
    capture, train = found.capture, found.train
    yield (
        f"{capture.path.name}: {capture.samples:,} samples, {_time(capture.interval_s)} apart,"
        f" over {_time(found.channel.waveform.length_s)}"
    )
    for each in capture.channels:
        clipped = ", clipped" if each.waveform.clipped else ""
        yield f"  {each.name}: {each.min_v:.4g} to {each.max_v:.4g} V{clipped}"
    yield ""
    if train.count:
        yield from _pulses(found)
        yield ""
        yield from _limits(found)
    else:
        yield f"No pulse train on {found.channel.name}: {train.why_none}."
    if found.notes:
        yield ""
        yield from (f"Note: {note}" for note in found.notes)


def _pulses(found: "Analysis") -> Iterator[str]:
    train = found.train
    count = "1 pulse" if train.count == 1 else f"{train.count} pulses"
    yield f"{count} on {found.channel.name}, {train.polarity} polarity"
    for name, peak, width in (
        ("high segment", train.high_peak_v, found.high_width_s),
        ("low segment", train.low_peak_v, found.low_width_s),
    ):
        height = f"{'at least ' * train.clipped}{peak:.4g} V peak" if peak else "none"
        yield f"  {name:<13} {height}" + (f", {_time(width)} wide" if width else "")
    if gaps := train.intervals_s:
        spread = " to ".join(dict.fromkeys((_time(min(gaps)), _time(max(gaps)))))
        yield f"  {'interval':<13} {spread}, {len(gaps) / sum(gaps):.3g} pulses a second"
    if max(abs(train.baseline_v), train.hum_v, train.noise_v) > 0.01 * train.high_peak_v:
        yield (
            f"  {'beneath them':<13} {train.baseline_v:.3g} V offset,"
            f" {train.hum_v:.3g} V rms hum, {train.noise_v:.3g} V rms noise"
        )


def _limits(found: "Analysis") -> Iterator[str]:
    from trackproof.subjects.specification import describe_limit

    rows = [(found.standard, "measured", "limit", "")]
    for each in found.comparisons:
        value = "" if each.value is None else f"{each.value:.4g} {each.limit.unit}"
        limit = describe_limit(each.limit) + " *" * bool(each.limit.reading)
        result = f"{each.result}: {each.doubt}" if each.doubt else each.result
        result = "OUTSIDE" if each.result == "outside" else result
        rows.append((f"  {each.limit.clause} {each.name}", value, limit, result))
    widths = [max(len(row[n]) for row in rows) + 3 for n in range(4)]
    yield from ("".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    if any(each.limit.reading for each in found.comparisons):
        yield "  * The laboratory's figure: the standard gives none."
    yield "A guide, not a verdict: the oscilloscope's uncertainty is not counted."


def _time(seconds: float) -> str:
    units = (("s", 0.1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0.0))
    unit = next(name for name, least in units if seconds >= least * 0.9999)
    return f"{seconds / {'s': 1, 'ms': 1e-3, 'µs': 1e-6, 'ns': 1e-9}[unit]:.3g} {unit}"
