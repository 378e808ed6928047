import io

import numpy as np
import pytest

from tests.inputs.dialects import COUNT, DIALECTS, PLAIN, START, STEP, TIMES, VOLTS, isf, rows
from tests.inputs.saving import SAVINGS, saved
from trackproof.errors import InputError
from trackproof.inputs.captures import numbers, open_capture, plain_rows, read_capture
from trackproof.measure.pulses import find_pulses


def assert_is_the_record(path, name, start=START, within=1e-9):
    capture = open_capture(path)
    waveform = capture.channels[0].waveform
    assert (capture.samples, waveform.name, waveform.clipped) == (COUNT, name, False)
    assert (waveform.interval_s, waveform.start_s) == pytest.approx((STEP, start))
    np.testing.assert_allclose(waveform.volts, VOLTS, atol=within)


def with_line(number, text, original=PLAIN):
    lines = original.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


def refusal(folder, content):
    with pytest.raises(InputError) as caught:
        open_capture(saved(folder, content))
    assert caught.value.file and caught.value.cure
    return str(caught.value)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_gives_the_same_record(tmp_path, dialect):
    name, text = DIALECTS[dialect]
    assert_is_the_record(saved(tmp_path, text), name, 0 if dialect == "owon" else START)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("dialect", ["picoscope, french text", "tektronix tds2000", "rohde"])
def test_however_it_is_saved(tmp_path, dialect, saving):
    name, text = DIALECTS[dialect]
    assert_is_the_record(saved(tmp_path, SAVINGS[saving](text)), name)


def test_empty_rows_and_closing_remarks_are_passed_over(tmp_path):
    lines = PLAIN.split("\n")
    text = "\n".join([*lines[:900], ",", "", *lines[900:], ",", "End of record"])
    assert_is_the_record(saved(tmp_path, text), "CH1")


@pytest.mark.parametrize(
    "text",
    [
        *(DIALECTS[name][1] for name in ("rohde", "keysight", "picoscope, german", "yokogawa")),
        '"Untidy title\n' + PLAIN.replace("0.0500,", '"0.0500",'),
        PLAIN.replace("\n", "\r\n") + "End\r\n",
        PLAIN.encode("utf-16"),
    ],
    ids=range(7),
)
def test_a_large_file_reads_as_a_small_one_does(tmp_path, monkeypatch, text):
    name = read_capture(saved(tmp_path, text))[0].name
    monkeypatch.setattr(numbers, "_BLOCK_BYTES", 9000)
    monkeypatch.setattr(plain_rows, "_BLOCK_BYTES", 2000)
    assert_is_the_record(saved(tmp_path, text), name)


def test_lines_are_counted_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(numbers, "_BLOCK_BYTES", 3000)
    monkeypatch.setattr(plain_rows, "_BLOCK_BYTES", 2000)
    assert "line 1501: 'oops'" in refusal(tmp_path, with_line(1501, "0.1299,oops"))
    spaced = PLAIN.replace("\n", "\n\n")
    assert "line 3001: 'oops'" in refusal(tmp_path, with_line(3001, "0.1299,oops", spaced))


@pytest.mark.parametrize("changes", [{}, {"order": "LSB"}, {"ENCDG": "ASCII"}])
def test_isf(tmp_path, changes):
    assert_is_the_record(saved(tmp_path, isf(**changes)), "Ch3")


def test_isf_at_the_end_of_its_range_is_clipped(tmp_path):
    volts = VOLTS.copy()
    volts[205] = (32767 + 400) * 0.0125 + 10
    assert read_capture(saved(tmp_path, isf(volts)))[0].clipped


def npz(**changes):
    arrays = {"format": 1, "volts": VOLTS.astype(np.float32), "interval_s": STEP, "start_s": START}
    content = io.BytesIO()
    np.savez_compressed(content, **arrays | {"name": "feed", "clipped": False} | changes)
    return content.getvalue()


def test_a_runs_own_waveform(tmp_path):
    assert_is_the_record(saved(tmp_path, npz()), "feed")
    assert read_capture(saved(tmp_path, npz(clipped=True)))[0].clipped


def test_peak_detect_pairs_keep_both_peaks(tmp_path):
    pairs = np.sort(VOLTS.reshape(-1, 2)).ravel()
    text = "in s,C1 in V\n" + rows("{t:.5E},{v:g}", TIMES[::2].repeat(2), pairs)
    capture = open_capture(saved(tmp_path, text))
    assert (capture.samples, capture.interval_s) == (COUNT, pytest.approx(2 * STEP))
    found = find_pulses(capture.channels[0].waveform)
    assert (found.count, found.high_peak_v) == (2, VOLTS.max())
    assert found.longest_interval_s == pytest.approx(0.1, abs=2 * STEP)


def test_times_printed_with_too_few_figures(tmp_path):
    capture = open_capture(saved(tmp_path, "t,v\n" + rows("{t:.4e},{v:g}", TIMES + 50)))
    assert capture.interval_s == pytest.approx(STEP, rel=0.005)


@pytest.mark.parametrize("cell", ["∞", "Infinity", "9.9E+37"])
def test_an_overrange_cell_marks_the_channel_clipped(tmp_path, cell):
    (channel,) = open_capture(saved(tmp_path, with_line(209, f"0.0007,{cell}"))).channels
    assert channel.waveform.clipped
    assert channel.waveform.volts[207] == channel.max_v < 122


def test_a_current_channel_is_left_out(tmp_path):
    text = "Time,Channel A,Channel B\n(s),(mA),(V)\n" + rows("{t:.4f},{mv:g},{v:g}")
    assert_is_the_record(saved(tmp_path, text), "Channel B")
    assert "'Channel A' is not in volts" in open_capture(saved(tmp_path, text)).notes[0]


def test_unstated_units_are_noted(tmp_path):
    assert len(open_capture(saved(tmp_path, DIALECTS["headless"][1])).notes) == 2
    assert open_capture(saved(tmp_path, PLAIN)).notes == []


REFUSALS = {
    "empty": (b"", "is empty"),
    "prose": ("Dear supplier,\nplease find attached\n", "no columns of samples"),
    "picture": (b"\x89PNG\r\n", "is a picture"),
    "maker's own binary": (bytes(range(256)) * 9, "is a binary file"),
    "one row": ("t,v\n0,1\n", "only one sample"),
    "values only": (rows("{v:g},{mv:g}"), "has no time column"),
    "one column": (rows("{v:g}"), "has no time column"),
    "times only": (rows("{t:.4f}"), "no volts"),
    "row numbers only": ("X,CH1\n" + rows("{n},{v:g}"), "does not state its sample interval"),
    "spectrum": ("Frequency,Channel A\n(kHz),(dBu)\n" + rows("{n},{v:g}"), "is a spectrum"),
    "unknown time unit": ("Time (ticks),V\n" + rows("{ms:.1f},{v:g}"), "'ticks', not seconds"),
    "amps": ("Time (s),CH1 (A)\n" + rows("{t:.4f},{v:g}"), "no channel in volts"),
    "one row missing": (with_line(1000, ""), "line 1001: the samples are not evenly spaced"),
    "rate changes": (
        "t,v\n" + rows("{t:.5f},{v:g}", np.where(TIMES > 0.1, 2 * TIMES - 0.1, TIMES)),
        "not evenly spaced",
    ),
    "two records": (PLAIN + rows("{t:.4f},{v:g}"), "line 2002: the time runs backwards"),
    "hole": (with_line(209, "0.0007,"), "line 209: 'CH1' has no reading"),
    "no data": (with_line(209, "0.0007,9.91E+37"), "line 209: 'CH1' has no reading"),
    "no time": (with_line(209, ",5"), "line 209: has no time"),
    "endless time": (with_line(2, "inf,5"), "line 2: has no time"),
    "word": (with_line(209, "0.0007,OVER"), "line 209: 'OVER' is not a number"),
    "word in the first row": (with_line(2, "-0.02,??"), "line 2: '??' is not a number"),
    "spilt row": (with_line(1500, "0.1298,1,25"), "line 1500: this row"),
    "decimal commas and commas": (
        "t (ms),v (V)\n" + rows("{n},{v:.2f}").replace(".", ","),
        "more columns of numbers than headings",
    ),
    "segments": (DIALECTS["lecroy"][1].replace("Segments,1", "Segments,2"), "several segments"),
    "counts": (
        "Source,CH1,\nSampling Period,1e-4,\nWaveform Data,\n" + rows("{v:.0f},"),
        "Detail CSV",
    ),
    "isf cut short": (isf()[:-100], "damaged or cut short"),
    "isf spectrum": (isf(XUNIT='"Hz"'), "is a spectrum"),
    "npz cut short": (npz()[:-100], "is damaged"),
    "npz with objects": (npz(volts=np.array([{}], dtype=object)), "is damaged"),
    "npz of a later format": (npz(format=2), "Upgrade trackproof"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_what_cannot_be_read_truly_is_refused(tmp_path, case):
    content, reason = REFUSALS[case]
    assert reason in refusal(tmp_path, content)
