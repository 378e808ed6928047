"""The binary files of Keysight, Rigol, LeCroy and Tektronix oscilloscopes, parsed by RigolWFM.

Its parsers are used directly. Its `Wfm.from_file` calls any Tektronix trace CH1, takes amperes for
volts, and turns a missing sample into 0 V.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from trackproof.errors import InputError
from trackproof.inputs.captures import capture
from trackproof.inputs.captures.binary import check_samples, reaches_rail
from trackproof.inputs.captures.capture import Capture
from trackproof.measure.bursts import Samples
from trackproof.measure.uncertainty import OVERRANGE
from trackproof.safe_text import quoted

_KEYSIGHT_UNITS = {1: "V", 2: "s", 4: "A", 5: "dB", 6: "Hz"}
_TEKTRONIX_CODES = {0: "i2", 1: "i4", 2: "u4", 3: "u8", 4: "f4", 5: "f8", 6: "u1", 7: "i1"}
_MOST_TRACES = 10_000


@dataclass(frozen=True)
class _Trace:
    name: str
    unit: str
    time_unit: str
    step: float
    start: float
    values: Samples
    clipped: bool = False
    paired: bool = False
    """Each step has a lowest and a highest value."""


class _Unusable(Exception):
    """A sound file that is not one plain record. It says what the file holds."""


def reader_for(data: bytes) -> Callable[[bytes], Iterator[_Trace]] | None:
    if re.match(rb"(AG|RG)(01|03|10)", data) and b"\0" in data[:20]:
        return _keysight_or_rigol
    if re.match(rb"(\x0f\x0f|\xf0\xf0):WFM#00[123]", data):
        return _tektronix
    return _lecroy if re.search(rb"WAVEDESC\0{8}LECROY_2_[23]", data[:100]) else None


def read_makers_file(
    reader: Callable[[bytes], Iterator[_Trace]], data: bytes, path: Path
) -> Capture:
    try:
        with np.errstate(all="ignore"):
            return _capture(list(reader(data)), path)
    except _Unusable as held:
        cure = "Save one acquisition of the channel itself, or save it as CSV."
        raise InputError(f"holds {held}", file=path, cure=cure) from None
    except (ValueError, EOFError, KeyError, IndexError, AttributeError, OverflowError):
        problem = "is an oscilloscope's binary file that is damaged or cut short"
        cure = "Copy it from the oscilloscope again, or save it as CSV."
        raise InputError(problem, file=path, cure=cure) from None


def _capture(traces: list[_Trace], path: Path) -> Capture:
    timed = [each for each in traces if each.time_unit.casefold() == "s"]
    kept = [each for each in timed if each.unit.casefold() in ("v", "volts")]
    if not timed:
        raise capture.not_against_time(path, traces[0].time_unit)
    if not kept:
        raise capture.not_volts(path, timed[0].unit)
    left_out = [each.name for each in traces if not any(each is other for other in kept)]
    notes = [capture.left_out_note(name) for name in left_out]
    notes += [capture.PEAK_DETECT] * any(each.paired for each in kept)
    channels = []
    for each in kept:
        if np.isnan(each.values).any() or (each.values > capture.NO_DATA).any():
            raise _Unusable(f"{quoted(each.name)} with samples missing")
        sound = np.abs(each.values) < OVERRANGE
        volts = each.values.clip(each.values[sound].min(), each.values[sound].max())
        check_samples(volts, each.step, each.start)
        clipped = each.clipped or not sound.all()
        channels.append(
            capture.make_channel(
                each.name, volts, each.step, each.start, clipped=clipped, paired=each.paired
            )
        )
    first = channels[0].waveform
    return Capture(
        path, channels, len(first.volts), first.interval_s, first.start_s, notes, left_out
    )


def _keysight_or_rigol(data: bytes) -> Iterator[_Trace]:
    from RigolWFM.agilent_agxx_bin import AgilentAgxxBin

    # Rigol copies Keysight's layout, but gives the start as the time before the trigger.
    is_rigol = data.startswith(b"RG")
    count_at = 12 if data[2:4] == b"03" else 8
    if int.from_bytes(data[count_at : count_at + 4], "little") > _MOST_TRACES:
        raise ValueError("more traces than any oscilloscope saves")
    waveforms = AgilentAgxxBin.from_bytes(b"AG" + data[2:]).waveforms
    labels = [each.wfm_header.waveform_label.strip() for each in waveforms]
    if len(set(labels)) < len(labels) and any(labels):
        raise _Unusable("several segments")
    if is_rigol and data.count(data[:8]) > 1:
        raise _Unusable("several files joined together")
    for place, (label, waveform) in enumerate(zip(labels, waveforms, strict=True), 1):
        head, name = waveform.wfm_header, label or f"trace {place}"
        kinds = sorted(int(each.data_header.buffer_type) for each in waveform.buffers)
        # Normal or averaged samples; or peak detect, as a buffer of highs and one of lows.
        if int(head.waveform_type) > 3 or kinds not in ([1], [2, 3]):
            yield _Trace(name, "logic, counts or half an envelope", "s", 0, 0, np.empty(0))
            continue
        buffers = [np.frombuffer(each.data_raw, "<f4") for each in waveform.buffers]
        if any(len(each) != head.n_pts for each in buffers):
            raise ValueError("not as many samples as it declares")
        yield _Trace(
            name,
            _KEYSIGHT_UNITS.get(int(head.y_units), "an unknown unit"),
            _KEYSIGHT_UNITS.get(int(head.x_units), "an unknown unit"),
            _single(head.x_increment),
            -head.x_origin if is_rigol else head.x_origin,
            np.column_stack(buffers).ravel().astype(np.float64),
            paired=len(buffers) == 2,
        )


def _lecroy(data: bytes) -> Iterator[_Trace]:
    from RigolWFM.lecroy_2_3_be_trc import Lecroy23BeTrc
    from RigolWFM.lecroy_2_3_le_trc import Lecroy23LeTrc

    data = data[data.index(b"WAVEDESC") :]
    order, parser = ("<", Lecroy23LeTrc) if data[34] else (">", Lecroy23BeTrc)
    parsed = parser.from_bytes(data)
    head = parsed.wavedesc
    if head.subarray_count > 1:
        raise _Unusable("several segments")
    # A single sweep, or one that is interleaved from several.
    if int(head.record_type) not in (0, 1, 8) or head.wave_array_2_len or head.sparsing_factor > 1:
        raise _Unusable("a histogram, an envelope or a thinned record")
    codes = np.frombuffer(parsed.wave_array_1, f"{order}i2" if head.is_16bit else "i1")
    if len(codes) != head.wave_array_count or head.first_valid_pnt < 0:
        raise ValueError("not as many samples as it declares")
    codes = codes[head.first_valid_pnt : head.last_valid_pnt + 1]
    step, source = _single(head.horiz_interval), int(head.wave_source)
    yield _Trace(
        f"C{source + 1}" if source < 4 else _text(head.trace_label) or "trace",
        _text(head.vert_unit),
        _text(head.hor_unit),
        step,
        head.horiz_offset + head.first_valid_pnt * step,
        codes.astype(np.float64) * head.vertical_gain - head.vertical_offset,
        reaches_rail(codes, codes.dtype),
    )


def _tektronix(data: bytes) -> Iterator[_Trace]:
    from RigolWFM.tektronix_wfm_001_be_wfm import TektronixWfm001BeWfm
    from RigolWFM.tektronix_wfm_001_le_wfm import TektronixWfm001LeWfm
    from RigolWFM.tektronix_wfm_002_be_wfm import TektronixWfm002BeWfm
    from RigolWFM.tektronix_wfm_002_le_wfm import TektronixWfm002LeWfm

    order = "<" if data[0] == 0x0F else ">"
    first = {"<": TektronixWfm001LeWfm, ">": TektronixWfm001BeWfm}
    later = {"<": TektronixWfm002LeWfm, ">": TektronixWfm002BeWfm}
    parsed = (first if data[9:10] == b"1" else later)[order].from_bytes(data)
    about, head = parsed.static_file_info, parsed.wfm_header
    vertical, horizontal, curve = head.exp_dim1, head.imp_dim1, head.curve
    if about.n_fast_frames_minus_1:
        raise _Unusable("several segments")
    # A vector of single samples, or of low and high pairs.
    if int(head.data_type) != 2 or int(vertical.storage_type) > 1 or b"IQ_span" in data[-4000:]:
        raise _Unusable("logic, radio or picture data")
    stored = np.dtype(order + _TEKTRONIX_CODES[int(vertical.format)])
    if stored.itemsize != about.num_bytes_per_point or not (
        curve.postcharge_start_offset <= curve.end_of_curve_buffer_offset <= len(data)
    ):
        raise ValueError("its sizes disagree")
    block = parsed.curve_buffer[curve.data_start_offset : curve.postcharge_start_offset]
    codes, paired = np.frombuffer(block, stored), int(vertical.storage_type) == 1
    yield _Trace(
        _text(about.waveform_label) or "trace",
        _text(vertical.units),
        _text(horizontal.units),
        horizontal.dim_scale * (1 + paired),
        horizontal.dim_offset,
        codes.astype(np.float64) * vertical.dim_scale + vertical.dim_offset,
        reaches_rail(codes, stored),
        paired,
    )


def _text(field: Any) -> str:
    return bytes(field).partition(b"\0")[0].decode("latin-1").strip()


def _single(value: float) -> float:
    """Without the residue of single precision, in which these makers work out the interval."""
    return float(f"{value:.7g}")
