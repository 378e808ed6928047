"""A capture's pulses, set beside the standard's limits. Not a verdict: it has no uncertainty."""

from dataclasses import dataclass
from statistics import median
from typing import Any, Literal

from trackproof.inputs.captures.capture import Capture, Channel
from trackproof.measure.pulses import PulseTrain, find_pulses
from trackproof.subjects.catalogue import Catalogue, Limit

PEAK = "high pulse peak"
GAP = "longest gap between pulses"
PEAK_RATIO = "high to low peak ratio"
WIDTH_RATIO = "low to high width ratio"
FEWEST_SAMPLES_ACROSS = 10
"""With fewer across a high segment, its peak may fall well between two of them."""


@dataclass(frozen=True)
class Comparison:
    name: str
    value: float | None
    limit: Limit
    doubt: str = ""
    """Why the true figure may be worse."""

    @property
    def result(self) -> Literal["within", "outside", "cannot tell"]:
        if self.value is None:
            return "cannot tell"
        lower, upper = self.limit.lower, self.limit.upper
        on_edge = self.limit.exclusive and self.value in (lower, upper)
        below, above = (
            lower is not None and self.value < lower,
            upper is not None and self.value > upper,
        )
        if on_edge or below or above:
            return "outside"
        return "cannot tell" if self.doubt else "within"


@dataclass(frozen=True)
class Analysis:
    capture: Capture
    channel: Channel
    train: PulseTrain
    standard: str
    comparisons: list[Comparison]
    notes: list[str]

    @property
    def high_width_s(self) -> float | None:
        return _typical([pulse.high.width_s for pulse in self.train.whole])

    @property
    def low_width_s(self) -> float | None:
        return _typical([pulse.low.width_s for pulse in self.train.whole if pulse.low])

    def as_json(self) -> dict[str, Any]:
        capture, train = self.capture, self.train
        pulses = {
            "channel": self.channel.name,
            "count": train.count,
            "polarity": train.polarity,
            "high_peak_v": train.high_peak_v,
            "low_peak_v": train.low_peak_v,
            "high_width_s": self.high_width_s,
            "low_width_s": self.low_width_s,
            "longest_interval_s": train.longest_gap_s,
            "times_s": [pulse.time_s for pulse in train.pulses],
            "clipped": train.clipped,
        }
        channels = [
            {"name": c.name, "min_v": c.min_v, "max_v": c.max_v, "clipped": c.waveform.clipped}
            for c in capture.channels
        ]
        limits = [
            {"name": c.name, "value": c.value, "result": c.result}
            | c.limit.model_dump(include={"unit", "lower", "upper", "clause"})
            for c in self.comparisons
        ]
        whole = {
            "format": 1,
            "samples": capture.samples,
            "sample_interval_s": capture.interval_s,
            "start_s": capture.start_s,
            "channels": channels,
            "pulses": pulses if train.count else None,
            "limits": limits,
            "notes": self.notes,
        }
        return {key: _rounded(value) for key, value in whole.items()}


def analyse(capture: Capture, catalogue: Catalogue, channel: str | None = None) -> Analysis:
    """Unless a channel is named, the one with the tallest pulses is taken."""
    channels = capture.channels if channel is None else [capture.channel(channel)]
    trains = [(each, find_pulses(each.waveform)) for each in channels]
    chosen, train = max(trains, key=lambda pair: pair[1].high_peak_v)
    notes = list(capture.notes)
    if others := [each.name for each, found in trains if found.count and each is not chosen]:
        notes.append(f"There are lower pulses on {', '.join(others)}: see them with --channel.")
    if train.polarity == "mixed":
        notes.append("Pulses of both polarities are counted: some may be a neighbour's.")
    if train.count and train.reach_v > 1.01 * train.high_peak_v:
        notes.append(
            f"With offset, hum or spikes the trace reaches {train.reach_v:.4g} V,"
            " and that is what is set beside the limit."
        )
    comparisons = [
        Comparison(name, value, catalogue.limits[name], doubt)
        for name, value, doubt in (_figures(train, chosen) if train.count else [])
        if name in catalogue.limits
    ]
    return Analysis(capture, chosen, train, catalogue.standard, comparisons, notes)


def _figures(train: PulseTrain, channel: Channel) -> list[tuple[str, float | None, str]]:
    across = median(pulse.high.width_s for pulse in train.pulses) / channel.waveform.interval_s
    doubt = "too few samples across a pulse" if across < FEWEST_SAMPLES_ACROSS else ""
    doubt = "the trace is clipped" if train.clipped else doubt
    shapes = [] if doubt else [(pulse.high, pulse.low) for pulse in train.whole]
    peaks = [high.peak_v / low.peak_v for high, low in shapes if low]
    widths = [low.width_s / high.width_s if low else 0.0 for high, low in shapes]
    shapeless = doubt or "no whole pulse with a low segment"
    return [
        (PEAK, train.tallest_v, doubt),
        (GAP, train.longest_gap_s, _gap_doubt(train)),
        (PEAK_RATIO, min(peaks, default=None), "" if peaks else shapeless),
        (WIDTH_RATIO, min(widths, default=None), "" if widths else shapeless),
    ]


def _gap_doubt(train: PulseTrain) -> str:
    if train.polarity == "mixed":
        return "pulses of both polarities"
    return "only one pulse" if train.count < 2 else ""


def _typical(values: list[float]) -> float | None:
    return median(values) if values else None


def _rounded(value: Any) -> Any:
    """Without the binary residue that scaling leaves."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value
