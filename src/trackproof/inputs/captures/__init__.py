"""Saved oscilloscope files: any make's text export, some makers' binaries, and a run's own."""

from pathlib import Path

from trackproof.inputs.captures import binary, makers
from trackproof.inputs.captures.capture import LARGEST_FILE, Capture, Channel
from trackproof.inputs.captures.text_export import read_text_export
from trackproof.inputs.text import read_bytes
from trackproof.measure.readings import Waveform

__all__ = ["Capture", "Channel", "open_capture", "read_capture"]


def open_capture(path: Path) -> Capture:
    """The content decides how a file is read, not its name."""
    path = Path(path)
    data = read_bytes(path, LARGEST_FILE)
    if binary.is_npz(data):
        return binary.read_npz(data, path)
    if binary.is_isf(data):
        return binary.read_isf(data, path)
    if reader := makers.reader_for(data):
        return makers.read_makers_file(reader, data, path)
    return read_text_export(data, path)


def read_capture(path: Path) -> list[Waveform]:
    """Each channel of volts in the file."""
    return [channel.waveform for channel in open_capture(path).channels]
