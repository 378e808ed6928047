"""An oscilloscope's CSV or text export, read by its structure and not by its maker's name."""

import codecs
import re
from collections import Counter
from pathlib import Path

import numpy as np

from trackproof.errors import InputError
from trackproof.inputs import text
from trackproof.inputs.captures import capture, headings
from trackproof.inputs.captures.capture import Capture, Channel
from trackproof.inputs.captures.headings import Heading, Settings
from trackproof.inputs.captures.layout import find_layout, is_number
from trackproof.inputs.captures.names import names_an_input
from trackproof.inputs.captures.numbers import Numbers
from trackproof.inputs.captures.time_axis import TimeAxis, Uneven, even_axis, rises
from trackproof.measure.bursts import Samples
from trackproof.measure.uncertainty import OVERRANGE
from trackproof.safe_text import quoted

_AS_CSV = "On the oscilloscope, save the waveform again as CSV, with its times."


def read_text_export(data: bytes, path: Path) -> Capture:
    return _Export(_as_narrow_text(data, path), path).read()


def _as_narrow_text(data: bytes, path: Path) -> bytes:
    """Most exports are plain ASCII, and are not copied."""
    text.refuse_other_kinds(data, path, _AS_CSV)
    if _is_binary(data):
        problem = "is a binary file of a kind that trackproof does not read"
        raise InputError(problem, file=path, cure=_AS_CSV)
    data, start = data.removeprefix(codecs.BOM_UTF8), data[:200_000]
    unusual = start.count(b"\r") > start.count(b"\r\n") or b"\xc2\xa0" in start
    if unusual or text.wide_or_marked_encoding(data):
        return text.decode(data, path).encode()
    return data


def _is_binary(data: bytes) -> bool:
    """Text has no control codes. Some makers' binaries start with a long header of text."""
    start = data[:200_000]
    if encoding := text.wide_or_marked_encoding(data):
        start = start.decode(encoding, errors="replace").encode()
    return bool(re.search(rb"[\x00-\x08\x0e-\x19]", start.rstrip(b"\0\x1a")))


class _Export:
    def __init__(self, data: bytes, path: Path) -> None:
        self._path = path
        layout = find_layout(data, path)
        self._settings = Settings(layout)
        self._headings, self._too_few_headings = headings.read_headings(layout)
        self._numbers = Numbers(data, layout, path)
        self._columns = self._numbers.columns
        self._notes: list[str] = []
        self._left_out: list[str] = []
        self._rows = self._drop_empty_rows()

    def read(self) -> Capture:
        if self._too_few_headings:
            raise InputError(
                "has more columns of numbers than headings",
                file=self._path,
                cure="If it has decimal commas, save it with semicolons or tabs between columns.",
            )
        if (self._settings.number("segments") or 1) > 1:
            cure = "Turn sequence mode off, and save one acquisition."
            raise InputError("holds several segments", file=self._path, cure=cure)
        axis = self._time_axis()
        channels = self._channels(axis)
        filled = [np.isnan(column[[0, -1]]).any() for column in self._columns.values()]
        samples = len(self._rows) if not all(filled) else self._rows_with_values()
        declared = self._settings.number(*headings.LENGTH)
        if declared and declared > len(self._rows):
            self._notes.append(f"It declares {declared:.0f} samples: it may have been cut short.")
        if self._numbers.footer:
            self._notes.append(f"Text after the samples: {quoted(self._numbers.footer)}.")
        if probes := self._settings.texts("probeattenuation", "probe", "proberatio"):
            self._notes.append(f"Volts are as saved, with the probe set to {quoted(probes[0])}.")
        self._notes += [capture.PEAK_DETECT] * axis.paired
        notes = list(dict.fromkeys(self._notes))
        return Capture(self._path, channels, samples, axis.step, axis.start, notes, self._left_out)

    def _drop_empty_rows(self) -> "range | np.ndarray":
        """Rows of bare separators go. Gives each remaining row's place in the file."""
        first, *others = self._columns.values()
        rows: range | np.ndarray = range(len(first))
        if np.isnan(first.sum()):
            rows = np.flatnonzero(~np.isnan([first, *others]).all(axis=0))
            self._columns = {n: column[rows] for n, column in self._columns.items()}
        if len(rows) < capture.FEWEST_SAMPLES:
            raise InputError("holds only one sample", file=self._path, cure="Save a longer record.")
        return rows

    def _rows_with_values(self) -> int:
        return int((~np.isnan(list(self._columns.values()))).any(axis=0).sum())

    def _time_axis(self) -> TimeAxis:
        """Takes the time column, any copies of it and any row numbers out of the columns."""
        titled = [n for n, heading in self._headings.items() if heading.is_time]
        column = titled[0] if titled else self._untitled_time_column()
        heading = self._headings[column]
        stated = Heading(unit=heading.unit or self._settings.x_unit)
        if stated.unit and not (stated.seconds or stated.volts or stated.is_counter):
            raise capture.not_against_time(self._path, stated.unit)
        if not titled and (heading.volts or not rises(self._columns[column])):
            return self._axis_from_settings(0.0)

        times = self._columns.pop(column)
        try:
            axis = even_axis(times)
        except Uneven as fault:
            row = int(self._rows[fault.row])
            raise self._numbers.mistake(row, fault.problem, fault.cure) from None
        for n, other in list(self._columns.items()):
            counter = self._headings[n].is_counter and _counts_rows(other)
            if counter or _keeps_pace(other, times, axis.step):
                del self._columns[n]
            elif n in titled and (self._headings[n].seconds or self._headings[n] == heading):
                raise self._different_times()
        if not heading.seconds and axis.step == 1 and axis.start.is_integer():
            return self._axis_from_settings(axis.start)
        if not stated.seconds and not self._settings.has("timebase"):
            self._notes.append("The file gives no unit for time: seconds are assumed.")
        scale = stated.seconds or 1.0
        return TimeAxis(axis.start * scale, float(f"{axis.step * scale:.12g}"), axis.paired)

    def _untitled_time_column(self) -> int:
        """The first column, unless row numbers come before the times or stand in for them."""
        first, *others = self._columns
        if not rises(self._columns[first]):
            return next((n for n in others if _counts_rows(self._columns[n])), first)
        if len(others) > 1 and _counts_rows(self._columns[first]):
            return others[0] if rises(self._columns[others[0]]) else first
        return first

    def _axis_from_settings(self, first_index: float) -> TimeAxis:
        settings = self._settings
        if settings.has("waveformdata"):
            problem = "holds the converter's counts, not volts"
            raise InputError(problem, file=self._path, cure="Save it as Detail CSV, not Fast CSV.")
        rate = settings.number(*headings.RATE, unit="Sa/s")
        step = settings.number(*headings.INTERVAL, unit="s") or (1 / rate if rate else 0.0)
        if step <= 0:
            raise InputError(
                "has no time column, and does not state its sample interval",
                file=self._path,
                cure="Save it again with the time included (on some models, as X/Y values).",
            )
        if len({each for each in settings.texts(*headings.INTERVAL) if is_number(each)}) > 1:
            raise self._different_times()
        start = settings.number(*headings.START, unit="s") or 0.0
        return TimeAxis(start + first_index * step, step)

    def _different_times(self) -> InputError:
        cure = "Save each channel to a file of its own."
        return InputError("its channels have different times", file=self._path, cure=cure)

    def _channels(self, axis: TimeAxis) -> list[Channel]:
        columns = self._in_volts()
        channels = []
        while columns:
            heading, column = columns.pop(0)
            name, paired = heading.name, axis.paired
            first, volts, overrange = self._unbroken(column, name)
            if not paired and (other := _other_extreme(heading, columns)):
                other_first, other_volts, other_overrange = self._unbroken(other[1], other[0].name)
                if (first, len(volts)) != (other_first, len(other_volts)):
                    raise self._different_times()
                name, paired = (heading.extreme or [""])[0] or "trace", True
                volts = np.column_stack((volts, other_volts)).ravel()
                overrange |= other_overrange
                self._notes.append(capture.PEAK_DETECT)
            scale = heading.volts or self._unstated_scale(volts)
            channels.append(
                capture.make_channel(
                    name,
                    volts if scale == 1 else volts * scale,
                    axis.step,
                    axis.start + first // (1 + axis.paired) * axis.step,
                    clipped=overrange,
                    paired=paired,
                )
            )
        return channels

    def _in_volts(self) -> list[tuple[Heading, Samples]]:
        """The columns that hold volts, each under a name of its own. The rest are noted."""
        if not self._columns:
            raise InputError("has times but no volts", file=self._path, cure="Save a channel too.")
        described = self._settings.describe([self._headings[n] for n in self._columns])
        if described is None:
            problem = "gives several units, and does not show which column has which"
            cure = "End each column's heading with its unit, such as (V), or save only volts."
            raise InputError(problem, file=self._path, cure=cure)
        any_stated = any(each.volts for each in described)
        uses = Counter(each.name for each in described if each.volts or not each.unit)
        kept = []
        for heading, (n, column) in zip(described, self._columns.items(), strict=True):
            name = heading.name
            name = name if name and uses[name] < 2 else f"{name} col{n + 1}".strip()
            # Where volts are marked as such, a column with no unit is something else.
            unmarked = any_stated and not names_an_input(name)
            if heading.volts or not (heading.unit or heading.is_other_quantity or unmarked):
                kept.append((Heading(name, heading.unit), column))
            else:
                self._left_out.append(name)
                self._notes.append(capture.left_out_note(name))
        if not kept:
            raise capture.not_volts(self._path, described[0].unit or described[0].name)
        return kept

    def _unstated_scale(self, volts: Samples) -> float:
        # Hantek gives microvolts a division. Values far off that screen can only be millivolts.
        division = next(iter(self._settings.texts("voltbase")), "").partition("(")[0]
        if division.isdecimal() and np.abs(volts).max() > 50e-6 * float(division):
            self._notes.append("The values are read as millivolts, to suit the volts a division.")
            return 1e-3
        self._notes.append("The file gives no unit for its channels: volts are assumed.")
        return 1.0

    def _unbroken(self, column: Samples, name: str) -> tuple[int, Samples, bool]:
        """A channel's first row, its samples, and whether any was overrange."""
        if max(-column.min(), column.max()) < OVERRANGE:
            return 0, column, False
        present = np.flatnonzero(~np.isnan(column))
        first, volts = int(present[0]), column[present[0] : present[-1] + 1]
        sound = np.abs(volts) < OVERRANGE
        holes = np.isnan(volts) | (np.isfinite(volts) & (volts > capture.NO_DATA))
        if holes.any() or sound.sum() < capture.FEWEST_SAMPLES:
            row = int(self._rows[first + int(holes.argmax())])
            raise self._numbers.mistake(row, f"{quoted(name)} has no reading here")
        if not sound.all():
            self._notes.append(f"{quoted(name)} has {(~sound).sum()} overrange samples.")
        return first, volts.clip(volts[sound].min(), volts[sound].max()), not sound.all()


def _other_extreme(
    heading: Heading, columns: list[tuple[Heading, Samples]]
) -> tuple[Heading, Samples] | None:
    """Takes `CH1 MIN` out of `columns`, given `CH1 MAX`, or the other way about."""
    if heading.extreme:
        name, side = heading.extreme
        wanted = (name, "min" if side == "max" else "max")
        for at, (other, _) in enumerate(columns):
            if other.extreme == wanted and other.volts == heading.volts:
                return columns.pop(at)
    return None


def _counts_rows(column: Samples) -> bool:
    return bool(np.array_equal(column[:1000] - column[0], np.arange(min(len(column), 1000))))


def _keeps_pace(column: Samples, times: Samples, step: float) -> bool:
    """Whether this is another channel's copy of the times."""
    if not abs(column[-1] - column[0] - (times[-1] - times[0])) < step:
        return False
    return bool(np.ptp(column - times) < step)
