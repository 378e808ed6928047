"""The manual oscilloscope: the operator takes the capture, and hands over the saved file."""

import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trackproof.bench.manual.instrument import Manual, Values
from trackproof.bench.manual.saved import Unfit, aligned, by_channel, check_record
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Acquisition, Channel, Oscilloscope
from trackproof.errors import InputError, NotTested
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Component, Tolerance

Check = Callable[[Mapping[int, Waveform]], None]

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


def _knobs(acquisition: Acquisition) -> tuple[list[str], dict[str, float | str]]:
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
    return lines, values


def _setting(acquisition: Acquisition) -> tuple[str, dict[str, float | str]]:
    lines, values = _knobs(acquisition)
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


def _alike(one: Waveform, other: Waveform) -> bool:
    return bool(np.ptp(one.volts)) and np.array_equal(one.volts, other.volts)


class _File(NamedTuple):
    path: Path
    traces: dict[int, Waveform]
    fingerprints: set[bytes]
    notes: Sequence[str]


class ManualOscilloscope(Manual, Oscilloscope):
    accuracy = ("vertical", "probe", "timebase")
    rangeless = ("probe", "timebase")

    @cached_property
    def _given(self) -> dict[bytes, Values]:
        """Each capture so far, with what it was asked for as."""
        return {}

    def capture(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        self._check(acquisition)
        self.do("arm", *_setting(acquisition))
        if stimulus:
            stimulus()
        return self._collect(acquisition, None, None)

    def saved(
        self, acquisition: Acquisition, about: Request, during: str, check: Check | None = None
    ) -> dict[int, Waveform]:
        """An untriggered capture in one question: `about` comes first, and `during` once it runs.

        `check` raises Unfit for a record in which that was not done.
        """
        self._check(acquisition)
        lines, knobs = _knobs(acquisition)
        text = f"{during} Save every sample. Which file is it?"
        if len(acquisition.channels) > 1:
            text += " If each channel has its own, give that of channel 1 first."
        request = replace(
            about,
            key=f"{self.role}.capture",
            text="\n".join([about.text, *lines, text]),
            kind="file",
            values={**about.values, **knobs},
        )
        return self._collect(acquisition, request, check)

    def peak(self, channel: Channel, about: Request) -> Reading:
        """The highest voltage on channel 1, read off the screen with no file."""
        scale, centre = _vertical(channel)
        text = (
            f"{about.text} With channel 1 at {scale:g} V a division and {centre:g} V at the centre "
            "of the screen, what is the peak of the pulses? Use a coarser scale if they do not fit."
        )
        values = {**about.values, "scale_1": scale, "centre_1": centre}
        request = replace(about, key=f"{self.role}.peak", text=text, kind="number", values=values)
        typed = self.typed(replace(request, unit="V", plausible=(0, 3 * channel.high_v)))
        volts = abs(typed.value)
        span = scale * _MOST_DIVISIONS if volts <= channel.high_v else 4 * volts
        return self.reading(
            [volts],
            "V",
            self.tolerance("vertical", span).at(volts),
            self.tolerance("probe").at(volts),
            # One step for the converter, and one for the noise and offset in a peak reading.
            Component.rectangular("resolution", max(2 * span / 256, typed.step / 2)),
        )

    def _check(self, acquisition: Acquisition) -> None:
        self.require("a record", acquisition.length_s, 1e-9, 1000, "s")
        self.require("a sample interval", acquisition.interval_s, 1e-12, acquisition.length_s, "s")
        for channel in acquisition.channels.values():
            self.require("a screen", channel.high_v - channel.low_v, 1e-3, 1e4, "V")

    def _collect(
        self, acquisition: Acquisition, first: Request | None, check: Check | None
    ) -> dict[int, Waveform]:
        asked_for, problem = first.values if first else {}, ""
        for _ in range(_ATTEMPTS):
            files: list[_File] = []
            traces: dict[int, Waveform] = {}
            while len(traces) < len(acquisition.channels):
                files.append(self._ask_for_file(acquisition, traces, first, problem))
                traces, problem = traces | files[-1].traces, ""
            try:
                if check:
                    check(traces)
                traces = aligned(traces, acquisition)
            except Unfit as error:
                # Every file is asked for again: channels from two takes must never be mixed.
                problem = self._refused([each.path for each in files], error)
                continue
            for path, _, fingerprints, notes in files:
                self._given |= dict.fromkeys(fingerprints, asked_for)
                self.context.transcribe(self.role, "<", f"kept as {self.context.keep(path)}")
                for note in notes:
                    self.context.operator.tell(f"{path.name}: {note}")
            channels = acquisition.channels.items()
            return {n: self._finished(n, each, traces[n]) for n, each in channels}
        raise self.fault(problem)

    def _ask_for_file(
        self,
        acquisition: Acquisition,
        earlier: Mapping[int, Waveform],
        first: Request | None,
        problem: str,
    ) -> _File:
        """`problem` is what was wrong with the last take, if there was one."""
        from trackproof.inputs.captures import open_capture

        wanted = [number for number in acquisition.channels if number not in earlier]
        listed = ", ".join(map(str, wanted))
        which = f"channel{'s' * (len(wanted) > 1)} {listed}"
        text = f"When the capture has finished, save every sample of {which}. Which file is it?"
        if earlier:
            text = f"Which file holds {which} of the same capture?"
        request = Request(f"{self.role}.file", text, "file", {"channels": listed})
        if first:
            request = replace(request, lasting=first.lasting) if earlier else first
        asked_for = first.values if first else {}
        for _ in range(_ATTEMPTS):
            if problem:
                again = "Take the record again if need be. " * (bool(first) and not earlier)
                text = f"{problem}.\n{again}Which file holds {which}?"
                request = replace(request, text=text, lasting=False)
            try:
                path = Path(self.context.operator.ask(request))
            except NotTested as error:
                raise NotTested(problem or str(error)) from None
            try:
                saved = open_capture(path)
                waveforms = [channel.waveform for channel in saved.channels]
                traces = by_channel(waveforms, wanted, saved.left_out, in_order=bool(first))
                check_record(traces, earlier, acquisition)
                if any(_alike(new, old) for new in traces.values() for old in earlier.values()):
                    raise Unfit("it holds the channel that has just been given")
                fingerprints = _fingerprints(path, traces)
                for known in fingerprints & self._given.keys():
                    if not (self.context.worked_on and self._given[known] == asked_for):
                        raise Unfit("it holds a capture that has been given already")
            except (Unfit, InputError, OSError) as error:
                problem = self._refused([path], error)
            else:
                return _File(path, traces, fingerprints, saved.notes)
        raise self.fault(problem)

    def _refused(self, paths: Sequence[Path], error: Exception) -> str:
        names = " with ".join(path.name for path in paths)
        problem = f"{names} will not do: {getattr(error, 'problem', error)}"
        self.context.transcribe(self.role, "!", problem)
        return problem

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
