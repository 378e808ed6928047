import csv
import random
import struct

import numpy as np
import pytest

from tests.inputs.dialects import START, STEP, VOLTS
from tests.inputs.saving import saved
from tests.inputs.test_captures import assert_is_the_record, refusal
from tests.support import SHARED, needs_shared
from trackproof.errors import InputError
from trackproof.inputs.captures import open_capture

CODES = np.round((VOLTS - 10) / 0.0125).astype("<i2")


def keysight(*traces, maker=b"AG10"):
    """Each trace is a label, a unit's code, and its samples or else its highs and lows."""
    size = "Q" if maker.endswith(b"03") else "I"
    start = -START if maker.startswith(b"RG") else START
    body = b""
    for label, unit, *buffers in traces:
        fields = (140, len(buffers), len(buffers), len(buffers[0]), 1, 0, 0, STEP, start, 2, unit)
        body += struct.pack("<5If3d2I56x16s12x", *fields, label)
        for kind, volts in enumerate(buffers, len(buffers)):
            layout = f"<I2H{size}"
            body += struct.pack(layout, struct.calcsize(layout), kind, 4, 4 * len(volts))
            body += volts.astype("<f4").tobytes()
    return maker + struct.pack(f"<{size}I", len(body), len(traces)) + body


def packed(size, fields):
    head = bytearray(size)
    for offset, (layout, *values) in fields.items():
        struct.pack_into(f"<{layout}", head, offset, *values)
    return bytes(head)


def lecroy(codes=CODES, unit=b"V", segments=1):
    fields = {
        0: ("16s16s2hi", b"WAVEDESC", b"LECROY_2_3", 1, 1, 346),
        60: ("i", codes.nbytes),
        116: ("8i", len(codes), 0, 0, len(codes) - 1, 0, 1, 0, segments),
        156: ("2f", 0.0125, -10),
        176: ("fd8x48s48s", STEP, START, unit, b"S"),
        344: ("h", 2),
    }
    return b"#9000000000" + packed(346, fields) + codes.tobytes()


def tektronix(codes=CODES, unit=b"V", across=b"s", frames=1):
    fields = {
        0: ("10s5xBi", b"\x0f\x0f:WFM#003", 2, 838),
        72: ("I", frames - 1),
        122: ("i", 2),
        168: ("2d4x20s", 0.0125, 10, unit),
        488: ("2d4x20s", STEP, START, across),
        822: ("4I", 0, *[codes.nbytes] * 3),
    }
    return packed(838, fields) + codes.tobytes()


FILES = {
    "2": keysight((b"1", 4, VOLTS * 2), (b"2", 1, VOLTS)),
    "CH4": keysight((b"CH4", 1, VOLTS), maker=b"RG03"),
    "CH1": keysight((b"CH1", 1, VOLTS.clip(0), VOLTS.clip(None, 0))),
    "C3": lecroy(),
    "trace": tektronix(),
}


@pytest.mark.parametrize("name", FILES)
def test_each_maker_gives_the_same_record(tmp_path, name):
    assert_is_the_record(saved(tmp_path, FILES[name]), name, within=1e-5)


def one_sample(values, value):
    values = values.copy()
    values[205] = value
    return values


@pytest.mark.parametrize(
    "content",
    [
        lecroy(one_sample(CODES, 32512)),
        tektronix(one_sample(CODES, -32767)),
        keysight((b"1", 1, one_sample(VOLTS, 9.9e37))),
    ],
    ids=range(3),
)
def test_a_sample_at_the_end_of_the_range_is_clipped(tmp_path, content):
    assert open_capture(saved(tmp_path, content)).channels[0].waveform.clipped


REFUSALS = {
    "keysight amperes": (keysight((b"1", 4, VOLTS)), "no channel in volts, only 'A'"),
    "lecroy amperes": (lecroy(unit=b"A"), "no channel in volts, only 'A'"),
    "tektronix amperes": (tektronix(unit=b"A"), "no channel in volts, only 'A'"),
    "spectrum": (tektronix(across=b"Hz"), "is a spectrum"),
    "keysight segments": (keysight(*[(b"1", 1, VOLTS)] * 2), "several segments"),
    "lecroy segments": (lecroy(segments=2), "several segments"),
    "tektronix segments": (tektronix(frames=2), "several segments"),
    "a hole": (keysight((b"1", 1, one_sample(VOLTS, np.nan))), "samples missing"),
    **{f"{name} cut short": (content[:-100], "cut short") for name, content in FILES.items()},
    "another maker": (b"\xa5\xa5\0\0" + CODES.tobytes(), "save the waveform again as CSV"),
    "mostly noughts": (b"\x01\0" * 3000, "save the waveform again as CSV"),
    "text, then binary": (b"Model,X\n" * 900 + CODES.tobytes(), "save the waveform again as CSV"),
    "a picture of the screen": (b"\x89PNG\r\n", "save the waveform again as CSV"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_what_cannot_be_read_truly_is_refused(tmp_path, case):
    content, reason = REFUSALS[case]
    assert reason in refusal(tmp_path, content)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_header_is_read_or_refused_but_never_crashes(tmp_path, name):
    chance, refused = random.Random(1), 0
    for _ in range(100):
        content = bytearray(FILES[name])
        for _ in range(8):
            content[chance.randrange(840 if name == "trace" else 200)] = chance.randrange(256)
        try:
            assert np.isfinite(open_capture(saved(tmp_path, content)).channels[0].max_v)
        except InputError:
            refused += 1
    assert refused


@needs_shared
def test_other_peoples_files_give_their_index_values():
    folder = SHARED / "captures/binary"
    with (folder / "index.tsv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file, delimiter="\t"))
    assert len(index) == 4
    for entry in index:
        capture = open_capture(folder / entry["file"])
        assert (capture.samples, capture.interval_s) == (
            int(entry["samples"]),
            float(entry["dt_s"]),
        )
        stated = entry["channel_min_max"].split("; ")
        for channel, span in zip(capture.channels, stated, strict=True):
            ends = [float(end) for end in span.split(": ")[1].split(" .. ")]
            assert [channel.min_v, channel.max_v] == pytest.approx(ends, rel=1e-6)
