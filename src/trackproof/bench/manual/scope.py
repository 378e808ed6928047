"""The manual oscilloscope: the operator takes the capture, and hands over the saved file."""

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from trackproof.bench.manual.instrument import Manual
from trackproof.bench.manual.saved import Unfit, aligned, by_channel, check_record
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Acquisition, Channel, Oscilloscope
from trackproof.errors import InputError
from trackproof.measure.uncertainty import Tolerance
from trackproof.measure.waveform import Waveform

_ATTEMPTS = 3
# Screens have eight or ten divisions: the trace must fit the one, and errors go by the other.
_FEWEST_DIVISIONS, _MOST_DIVISIONS = 8, 10


def _knob(least: float) -> float:
    """The first step of 1, 2, 5, 10 that is big enough."""
    power = math.floor(math.log10(least))
    return next(step for n in (1, 2, 5, 10) if (step := float(f"{n}e{power}")) >= least * 0.999999)


def _vertical(channel: Channel) -> tuple[float, float]:
    """Volts a division, and the voltage at the centre of the screen."""
    # The error is a share of the screen, so a step of 1, 2, 5 would waste too much of it.
    least = (channel.high_v - channel.low_v) / (_FEWEST_DIVISIONS - 0.5)
    digit = 10.0 ** (math.floor(math.log10(least)) - 1)
    centre = round((channel.high_v + channel.low_v) / 2 / digit) * digit
    return float(f"{math.ceil(least / digit) * digit:.6g}"), float(f"{centre:.6g}")


def _setting(acquisition: Acquisition) -> tuple[str, dict[str, float | str]]:
    lines = ["Set up the oscilloscope, DC coupled, with fine scales and each probe's ratio:"]
    values: dict[str, float | str] = {
        "length_s": acquisition.length_s,
        "interval_s": acquisition.interval_s,
    }
    for number, channel in acquisition.channels.items():
        scale, centre = _vertical(channel)
        lines.append(
            f"  Channel {number} ({channel.name}): {scale:g} V a division, "
            f"with {centre:g} V at the centre of the screen."
        )
        values |= {f"scale_{number}": scale, f"centre_{number}": centre}
    lines.append(
        f"  Record at least {acquisition.length_s:g} s ({_knob(acquisition.length_s / 10):g} s a "
        f"division), at {math.ceil(1 / acquisition.interval_s - 1e-6)} samples a second or more."
    )
    if (edge := acquisition.trigger) is None:
        return "\n".join([*lines, "Press Single, then force a trigger."]), values
    slope = "rising" if edge.rising else "falling"
    lines.append(
        f"  Trigger on channel {edge.channel}, {slope} through {edge.level_v:g} V, with at least "
        f"{edge.before_s:g} s before the trigger and "
        f"{acquisition.length_s - edge.before_s:g} s after it."
    )
    values |= {"trigger": edge.channel, "slope": slope, "level_v": edge.level_v}
    values |= {"before_s": edge.before_s}
    return "\n".join([*lines, "Press Single, and wait until it is ready for the trigger."]), values


def _fingerprints(path: Path, traces: Mapping[int, Waveform]) -> set[bytes]:
    """Of the samples too, since the same capture may be saved twice. A flat trace has none."""
    samples = [each.volts.tobytes() for each in traces.values() if np.unique(each.volts).size > 2]
    return {hashlib.sha256(data).digest() for data in (path.read_bytes(), *samples)}


class ManualOscilloscope(Manual, Oscilloscope):
    accuracy = ("vertical", "probe", "timebase")
    rangeless = ("probe", "timebase")

    @cached_property
    def _given(self) -> set[bytes]:
        return set()

    def capture(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        self.require("a record", acquisition.length_s, 1e-9, 1000, "s")
        self.require("a sample interval", acquisition.interval_s, 1e-12, acquisition.length_s, "s")
        for channel in acquisition.channels.values():
            self.require("a screen", channel.high_v - channel.low_v, 1e-3, 1e4, "V")
        self.do("arm", *_setting(acquisition))
        if stimulus:
            stimulus()
        traces: dict[int, Waveform] = {}
        while len(traces) < len(acquisition.channels):
            traces |= self._ask_for_file(acquisition, traces)
        try:
            traces = aligned(traces, acquisition)
        except Unfit as error:
            raise self.fault(f"the capture will not do: {error}") from None
        return {n: self._finished(n, each, traces[n]) for n, each in acquisition.channels.items()}

    def _ask_for_file(
        self, acquisition: Acquisition, earlier: Mapping[int, Waveform]
    ) -> dict[int, Waveform]:
        from trackproof.inputs.captures import open_capture

        wanted = [number for number in acquisition.channels if number not in earlier]
        listed = ", ".join(map(str, wanted))
        which = f"channel{'s' * (len(wanted) > 1)} {listed}"
        text = f"When the capture has finished, save every sample of {which}. Which file is it?"
        if earlier:
            text = f"Which file holds {which} of the same capture?"
        for _ in range(_ATTEMPTS):
            request = Request(f"{self.role}.file", text, "file", {"channels": listed})
            path = Path(self.context.operator.ask(request))
            try:
                saved = open_capture(path)
                waveforms = [channel.waveform for channel in saved.channels]
                traces = by_channel(waveforms, wanted, saved.left_out)
                check_record(traces, earlier, acquisition)
                if (fingerprints := _fingerprints(path, traces)) & self._given:
                    raise Unfit("it holds a capture that has been given already")
            except (Unfit, InputError, OSError) as error:
                problem = f"{path.name} will not do: {getattr(error, 'problem', error)}"
                self.context.transcribe(self.role, "!", problem)
                text = f"{problem}.\nWhich file holds {which}?"
            else:
                self._given |= fingerprints
                self.context.transcribe(self.role, "<", f"kept as {self.context.keep(path)}")
                for note in saved.notes:
                    self.context.operator.tell(f"{path.name}: {note}")
                return traces
        raise self.fault(problem)

    def _finished(self, number: int, channel: Channel, trace: Waveform) -> Waveform:
        scale, centre = _vertical(channel)
        levels = np.unique(trace.volts)
        if len(levels) > 16 and (largest := np.abs(levels).max()) < scale / 2:
            # Fine detail in a tiny trace: a 100:1 probe taken for 1:1 looks just like this.
            self.insist(
                "probe",
                f"Channel {number} reaches only {largest:.3g} V. Check that the oscilloscope was "
                "set for its probe's ratio, and that the file is in volts at the probe's tip.",
                {"channel": number},
            )
        # Few levels say nothing of the step between them, so an 8-bit step is the least assumed.
        step = scale * _MOST_DIVISIONS / 256
        if len(levels) > 8:
            step = max(step, float(np.diff(levels).min()))
        # A file does not say where the screen ended, so whatever reaches the edge is in doubt.
        off_screen = np.abs(levels - centre).max() >= scale * _FEWEST_DIVISIONS / 2 - step
        return replace(
            trace,
            name=channel.name,
            clipped=bool(trace.clipped or off_screen),
            volt_tolerances=(
                replace(self.tolerance("vertical", step * 256), of_gain=True),
                self.tolerance("probe"),
                Tolerance("resolution", absolute=step / 2),
            ),
            time_tolerances=(self.tolerance("timebase"),),
            instrument=self.role,
            by_hand=True,
        )
