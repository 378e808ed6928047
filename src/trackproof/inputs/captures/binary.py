"""Tektronix ISF files, and the waveforms that a run keeps."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from trackproof.errors import InputError
from trackproof.inputs.captures.capture import (
    FEWEST_SAMPLES,
    LARGEST_FILE,
    PEAK_DETECT,
    Capture,
    Channel,
    make_channel,
    not_against_time,
    not_volts,
)
from trackproof.measure.bursts import Samples
from trackproof.measure.readings import Waveform
from trackproof.measure.uncertainty import is_readable
from trackproof.safe_text import printable

_CURVE = re.compile(rb":CURVE? +", re.IGNORECASE)
_SETTING = re.compile(r'(\w+) +("[^"]*"|[^;]*)')
# An oscilloscope with VERBOSE off writes only this much of each name.
_SHORT_NAMES = (
    *("BYT_N", "BYT_O", "BN_F", "ENC", "NR_P", "PT_F", "PT_O", "WFI"),
    *("XIN", "XZE", "XUN", "YMU", "YOF", "YZE", "YUN"),
)
_LONGEST_PREAMBLE = 4000


def is_isf(data: bytes) -> bool:
    start = data[:_LONGEST_PREAMBLE]
    return start.lstrip().upper().startswith(b":WFM") and bool(_CURVE.search(start))


def read_isf(data: bytes, path: Path) -> Capture:
    preamble = _CURVE.split(data[:_LONGEST_PREAMBLE], maxsplit=1)[0]
    settings = {
        short: value.strip('" ')
        for name, value in _SETTING.findall(preamble.decode("latin-1"))
        for short in _SHORT_NAMES
        if name.upper().startswith(short)
    }
    if (unit := settings.get("XUN", "s")).casefold() != "s":
        raise not_against_time(path, unit)
    if (unit := settings.get("YUN", "V")).casefold() not in ("v", "volts"):
        raise not_volts(path, unit)
    try:
        codes, at_rail = _codes(data[len(preamble) :].split(b" ", 1)[1].lstrip(b" "), settings)
        step, scale = float(settings["XIN"]), float(settings["YMU"])
        start = float(settings.get("XZE", 0)) - float(settings.get("PT_O", 0)) * step
        with np.errstate(all="ignore"):
            volts = (codes - float(settings.get("YOF", 0))) * scale + float(settings.get("YZE", 0))
        check_samples(volts, step, start)
    except (KeyError, ValueError, TypeError):
        problem = "is a Tektronix ISF file that is damaged or cut short"
        raise InputError(problem, file=path, cure="Copy it from the oscilloscope again.") from None
    paired = settings.get("PT_F", "Y").upper().startswith("ENV")
    name = settings.get("WFI", "").split(",")[0].strip() or "trace"
    channel = make_channel(name, volts, step * (1 + paired), start, clipped=at_rail, paired=paired)
    return Capture(path, [channel], len(volts), step, start, [PEAK_DETECT] if paired else [])


def _codes(curve: bytes, settings: dict[str, str]) -> tuple[Samples, bool]:
    """The samples as stored, and whether any is clipped."""
    kind = {"RI": "i", "RP": "u", "FP": "f"}[settings.get("BN_F", "RI").upper()]
    order = "<" if settings.get("BYT_O", "MSB").upper() == "LSB" else ">"
    stored = np.dtype(f"{order}{kind}{int(settings['BYT_N'])}")
    if settings.get("ENC", "").upper().startswith("ASC"):
        codes = np.array(curve.split(b","), dtype=np.float64)
        if len(codes) != int(settings.get("NR_P", len(codes))):
            raise ValueError("not as many samples as it declares")
    else:
        first = 2 + int(curve[1:2])
        count = int(curve[2:first]) // stored.itemsize
        with np.errstate(all="ignore"):
            codes = np.frombuffer(curve, stored, count, first).astype(np.float64)
    return codes, reaches_rail(codes, stored)


def reaches_rail(codes: "np.ndarray[Any, Any]", stored: "np.dtype[Any]") -> bool:
    """Whether any sample is at the end of the converter's range."""
    if stored.kind == "f":
        return False
    # An 8-bit converter's last code falls a 256th short of a wider word's.
    ends = np.iinfo(stored.str)
    margin = (ends.max - ends.min + 1) / 256
    return bool(codes.min() <= ends.min + margin or codes.max() > ends.max - margin)


def is_npz(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b".npy" in data[:100]


def read_npz(data: bytes, path: Path) -> Capture:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                raise ValueError("too large once unpacked")
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            if (version := int(arrays["format"])) != 1:
                problem = f"is in format {version}, and this trackproof reads format 1"
                raise InputError(problem, file=path, cure="Upgrade trackproof to read it.")
            volts = arrays["volts"].astype(np.float64)
            step, start = float(arrays["interval_s"]), float(arrays["start_s"])
            name = printable(str(arrays["name"])) or "trace"
            clipped = bool(arrays["clipped"])
        check_samples(volts, step, start)
    except (KeyError, ValueError, TypeError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error):
        problem = "is not a waveform saved by trackproof, or is damaged"
        raise InputError(problem, file=path, cure="Give a file from a run's waveforms.") from None
    # The oscilloscope's driver knew where the screen ended, so its word on clipping stands.
    waveform = Waveform(volts, step, start, name, clipped)
    channel = Channel(waveform, float(volts.min()), float(volts.max()))
    return Capture(path, [channel], len(volts), step, start, [])


def check_samples(volts: Samples, step: float, start: float) -> None:
    if volts.ndim != 1 or len(volts) < FEWEST_SAMPLES or not step > 0:
        raise ValueError("no samples")
    if not all(map(is_readable, (volts.min(), volts.max(), step, start))):
        raise ValueError("not numbers")
