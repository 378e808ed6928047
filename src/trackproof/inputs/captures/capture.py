"""What a saved oscilloscope file holds, whatever its format."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from trackproof.errors import InputError
from trackproof.inputs.captures.names import input_number
from trackproof.inputs.text import MEGABYTE, fold
from trackproof.measure.bursts import Samples, thinned
from trackproof.measure.clipping import looks_clipped
from trackproof.measure.readings import Waveform
from trackproof.safe_text import quoted

LARGEST_FILE = 2000 * MEGABYTE
PEAK_DETECT = "Saved in peak detect mode: pulses are measured on the outer value of each pair."
FEWEST_SAMPLES = 2
NO_DATA = 9.905e37
"""SCPI's 9.91E+37 is "not a number", where 9.9E+37 is overrange."""


@dataclass(frozen=True)
class Channel:
    waveform: Waveform
    min_v: float
    max_v: float

    @property
    def name(self) -> str:
        return self.waveform.name


@dataclass(frozen=True)
class Capture:
    path: Path
    channels: list[Channel]
    samples: int
    interval_s: float
    """Both as the file gives them: in peak detect mode a waveform has one sample for each pair."""
    start_s: float
    notes: list[str]
    """What was assumed or left out in reading it."""
    left_out: list[str] = field(default_factory=list)
    """The names of the traces that are not in volts."""

    def channel(self, wanted: str) -> Channel:
        """By name, or by the input that its name gives: `2` finds `CH2`, but never `col2`."""
        found = [each for each in self.channels if fold(each.name) == fold(wanted)]
        if not found and (number := input_number(wanted)):
            found = [each for each in self.channels if input_number(each.name) == number]
        if len(found) == 1:
            return found[0]
        names = ", ".join(quoted(each.name) for each in self.channels)
        problem = f"has {'more than one' if found else 'no'} channel {quoted(wanted)} in volts"
        raise InputError(problem, file=self.path, cure=f"Give one of these names: {names}.")


def make_channel(
    name: str,
    volts: Samples,
    interval_s: float,
    start_s: float,
    *,
    clipped: bool = False,
    paired: bool = False,
) -> Channel:
    """`clipped` is what the file admits; a cut peak is looked for as well."""
    lowest, highest = float(volts.min()), float(volts.max())
    if paired:
        pairs = volts[: len(volts) // 2 * 2].reshape(-1, 2)
        outer = np.abs(pairs - np.median(thinned(volts))).argmax(axis=1)
        volts = pairs[np.arange(len(pairs)), outer]
    shown = quoted(name, 40)[1:-1]
    waveform = Waveform(volts, interval_s, start_s, shown, clipped or looks_clipped(volts))
    return Channel(waveform, lowest, highest)


def left_out_note(name: str) -> str:
    return f"{quoted(name)} is not in volts, and is left out."


def not_against_time(path: Path, unit: str) -> InputError:
    what = "a spectrum" if unit.casefold().endswith("hz") else "not a record against time"
    return InputError(
        f"is {what}: its horizontal axis is in {quoted(unit)}, not seconds",
        file=path,
        cure="Save the waveform itself, as volts against time.",
    )


def not_volts(path: Path, unit: str) -> InputError:
    return InputError(
        f"holds no channel in volts, only {quoted(unit)}",
        file=path,
        cure="Set the channel's unit to volts, and save it again. "
        "If a column is in volts already, end its heading with (V).",
    )
