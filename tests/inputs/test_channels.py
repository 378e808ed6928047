"""Which column is which: names are never guessed, and no other unit is taken for volts."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.inputs.dialects import VOLTS, isf, rows
from tests.inputs.saving import SAVINGS, saved
from trackproof.bench.manual.saved import Unfit, by_channel
from trackproof.errors import InputError
from trackproof.inputs.captures import open_capture
from trackproof.inputs.captures.names import input_number
from trackproof.measure.readings import Waveform

SAMPLES = Path(__file__).with_name("samples")
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
TWO = rows("{t:.4f},{v:g},{mv:g}")


@pytest.mark.parametrize("saving", ["utf-8", "utf-16", "blank lines"])
@pytest.mark.parametrize("name", EXPECTED)
def test_samples(tmp_path, name, saving):
    content = SAVINGS[saving]((SAMPLES / name).read_text(encoding="utf-8"))
    capture, right = open_capture(saved(tmp_path, content)), EXPECTED[name]
    assert (capture.samples, capture.interval_s) == (right["samples"], right["sample_interval_s"])
    found = {each.name: {"min_v": each.min_v, "max_v": each.max_v} for each in capture.channels}
    assert (found, capture.left_out) == (right["channels"], right.get("left_out", []))


def test_channel_three_is_the_third_trace():
    assert open_capture(SAMPLES / "settings_end_in_clock_time.csv").channel("3").max_v == 240


@pytest.mark.parametrize(
    "heading",
    [
        *("Case [C]", "Case (°F)", "Case (deg C)", "Case (℃)", "Case degC", "case_C", "Case/K"),
        *("Feed (mA)", "Feed mA", "Feed_A", "CH2 A", "CH2 [A]", "CH2 (Arms)", "CH2 in A", "Amps"),
        *("Air (%RH)", "Air %", "Load (furlongs)", "CH2 (psi)", "Rail (Vrms)", "CH2 (mV/A)"),
        *("Feed current", "Temperature", "I", "C", "D0", "Event"),
    ],
)
@pytest.mark.parametrize("first", ["CH1", "CH1 (V)"])
def test_another_unit_is_never_taken_for_volts(tmp_path, first, heading):
    capture = open_capture(saved(tmp_path, f"Time (s),{first},{heading}\n{TWO}"))
    assert ([each.name for each in capture.channels], len(capture.left_out)) == (["CH1"], 1)


@pytest.mark.parametrize(
    "head",
    [
        "Time,CH1,CH2\ns,V,furlongs",
        "Units,s,V,A\nTime,CH1,CH2",
        "CH1 Unit,V\nCH2 Unit,A\nTime,CH1,CH2",
        "Source,CH1\nVertical Units,V\nSource,CH2\nVertical Units,A\nSecond,Value,Value",
        "Time,CH1 (V),A",
        "s,V,A\nTime,CH1,CH2",
        "Time,CH1,CH2 (A)\n----,----,----",
        "Time,CH1,CH2\ns,V,A\nStart of data",
        "Time,CH1,CH2 (A)\n#N/A,0,0",
        "Time,CH1,CH2 (A)\n,3,24.5",
    ],
)
def test_wherever_the_unit_is_given(tmp_path, head):
    (channel,) = open_capture(saved(tmp_path, f"{head}\n{TWO}")).channels
    assert (channel.name, channel.max_v) == ("CH1", VOLTS.max())


def test_units_that_fit_no_columns_are_refused(tmp_path):
    text = "VUnit,A,,V\nTime,CH1,CH2,CH3\n" + rows("{t:.4f},{v:g},{v:g},{v:g}")
    with pytest.raises(InputError, match="which column has which"):
        open_capture(saved(tmp_path, text))


@pytest.mark.parametrize(
    "names",
    [
        *("A,B", "Rail_A,Rail_B", "Channel_A,Channel_C", "CH1 (rail),Relay (CH2)", "CH1 (V),CH2"),
        *("Rail (10X),Power supply", "Rail (VDC),Current shunt (mV)", "Rail A,Relay"),
    ],
)
def test_a_label_is_not_a_unit(tmp_path, names):
    assert len(open_capture(saved(tmp_path, f"Time,{names}\n{TWO}")).channels) == 2


@pytest.mark.parametrize("names", ["C1 min in V,C1 max in V", "Max C1,Min C1", "C1 (max),C1 (min)"])
def test_an_envelope_is_one_channel_with_both_peaks(tmp_path, names):
    lines = (f"{n / 1e4:.4f},{max(v, 0):g},{min(v, 0):g}\n" for n, v in enumerate(VOLTS))
    (channel,) = open_capture(saved(tmp_path, f"Time,{names}\n{''.join(lines)}")).channels
    assert channel.name == "C1"
    np.testing.assert_allclose(channel.waveform.volts, VOLTS)


@pytest.mark.parametrize(
    "head",
    ["", "Second,Volt,Volt\n", "t,MATH2,REF2\n", "t,ai1,ai2\n", "t,CH2,CH2\n", "t,CH1-CH2,x\n"],
)
def test_a_number_finds_no_channel_that_the_file_does_not_call_by_it(tmp_path, head):
    capture = open_capture(saved(tmp_path, head + TWO))
    with pytest.raises(InputError, match="Give one of these names"):
        capture.channel("2")
    assert capture.channel(capture.channels[1].name) is capture.channels[1]


@pytest.mark.parametrize("name", ["2", "CH2", "c2", "Channel B", "Kanal_B", "通道2", "Rail (CH 2)"])
def test_the_ways_to_name_an_input(name):
    assert input_number(name) == 2


@pytest.mark.parametrize(
    "name", ["Math", "REF1", "F1", "1-2", "CH1-CH2", "CH1 MIN", "abs(C1)", "CH2", "通道2", "CH11"]
)
def test_a_run_takes_no_other_trace_for_channel_one(name):
    with pytest.raises(Unfit, match="and not channel 1"):
        by_channel([Waveform(VOLTS, 1e-4, 0, name)], [1])


def test_a_run_takes_an_unnamed_trace_only_if_it_is_alone(tmp_path):
    trace = open_capture(saved(tmp_path, isf(WFID='""'))).channels[0].waveform
    assert list(by_channel([trace], [2])) == [2]
    for wanted, left_out in (([1, 2], []), ([1], ["Feed"])):
        with pytest.raises(Unfit):
            by_channel([trace], wanted, left_out)
    with pytest.raises(Unfit):
        by_channel([Waveform(VOLTS, 1e-4, 0, name) for name in ("a.c. feed", "2 rails")], [1, 2])
