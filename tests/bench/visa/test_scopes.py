"""Commands and replies of the oscilloscopes. The three makers scale their codes differently."""

import math

import numpy as np
import pytest

from tests.bench.visa.support import block, in_order
from trackproof import Acquisition, BenchFault, Channel, Trigger

RAILS = {1: Channel("rails", -100, 200)}
ONE_SECOND = Acquisition(RAILS, 1.0, 2e-5, Trigger(1, 60, before_s=0.5))
PREAMBLE = "+0,+0,+50000,+1,+2.0E-05,-5.0E-01,+0,+2.0E+00,+5.0E+01,+128"
KEYSIGHT = {
    "*IDN?": "KEYSIGHT TECHNOLOGIES,DSOX1202G,CN60074190,02.10.2019111333",
    "AER?": ["+0", "+0", "+1"],
    "OPER:COND?": ["+40", "+32"],
    "WAV:PRE?": PREAMBLE,
    "WAV:DATA?": block([178] * 50000),
}
RIGOL = {
    "*IDN?": "RIGOL TECHNOLOGIES,DS1074Z Plus,DS1ZB161650342,00.04.00",
    "SYST:ERR?": '0,"No error"',
    "TRIG:STAT?": ["STOP", "STOP", "RUN", "WAIT", "TD", "STOP"],
    "WAV:PRE?": "0,2,120000,1,1.000000e-05,-1.456000e-02,0,4.000000e-02,-75,127",
    "WAV:DATA?": block([127] * 120000, 9),
}
TEKTRONIX = {
    "*IDN?": "TEKTRONIX,MSO56,SERIAL1,CF:91.1CT FV:1.99.11.1268",
    "*ESR?": "0",
    "CH1:PRO:GAIN?": "100.0000E-3",
    "TRIG:STATE?": ["SAVE", "ARMED", "READY", "TRIGGER", "SAVE"],
    "TRIG:A:EDGE:SLO?": "RISE",
    "DAT:ENC?": "SRIBINARY",
    "HOR:RECO?": "50000",
    "WFMO:XINCR?": "20.0000E-6",
    "WFMO:XZERO?": "3.0E-6",
    "WFMO:PT_OFF?": "25000",
    "WFMO:YMULT?": "5.0000E-3",
    "WFMO:YOFF?": "0.0E+0",
    "WFMO:YZERO?": "50.0000",
    "CURV?": block(np.full(50000, -2000, "<i2").tobytes(), 6),
    "CH1:CLIP?": "0",
}


def capture(scripted, driver, replies, acquisition=ONE_SECOND, **entry):
    scope, script = scripted("scope", driver, replies, **entry)
    return scope.capture(acquisition, lambda: script.sent.append("stimulus"))[1], script


def test_infiniivision_commands_and_scaling(scripted):
    trace, script = capture(scripted, "keysight_infiniivision", KEYSIGHT)
    wanted = ["CHAN1:PROB 100", "CHAN1:COUP DC", "CHAN1:SCAL 39", "CHAN1:OFFS 50", "TIM:RANG 1"]
    wanted += ["TIM:POS 0", "TRIG:SWE NORM", "TRIG:SOUR CHAN1", "TRIG:EDGE:SLOP POS"]
    wanted += ["TRIG:LEV 60", "STOP", "*CLS", "SINGLE", "AER?", "AER?", "stimulus", "OPER:COND?"]
    wanted += ["OPER:COND?", "WAV:POIN:MODE RAW", "WAV:POIN 50000", "WAV:POIN:MODE RAW"]
    wanted += ["WAV:PRE?", "WAV:DATA?"]
    assert in_order(wanted, script.sent)
    assert not {"DIG", "TRIG:FORC"} & set(script.sent)
    assert (set(trace.volts), trace.start_s, trace.interval_s) == ({150}, -0.5, 2e-5)
    assert (trace.name, trace.instrument, trace.clipped) == ("rails", "scope", False)
    half_widths = [part.u * math.sqrt(3) for part in trace.voltage(150).budget]
    assert half_widths == pytest.approx([0.02 * 8 * 39, 3.9 + 0.5 + 0.2, 1.5, 1])


def test_infiniivision_without_a_trigger_is_forced_before_the_stimulus(scripted):
    at_once = Acquisition(RAILS, 1.0, 2e-5)
    options = {"probe_ratio_1": "10"}
    _, script = capture(scripted, "keysight_infiniivision", KEYSIGHT, at_once, options=options)
    assert in_order(["CHAN1:PROB 10", "SINGLE", "AER?", "TRIG:FORC", "stimulus"], script.sent)


@pytest.mark.parametrize("code", [0x01, 0xFF])
def test_infiniivision_clipping_codes(scripted, code):
    data = {"WAV:DATA?": block([128] * 49999 + [code])}
    assert capture(scripted, "keysight_infiniivision", KEYSIGHT | data)[0].clipped


@pytest.mark.parametrize(
    "replies",
    [
        {"WAV:PRE?": ["+0", PREAMBLE]},
        {"WAV:PRE?": [PREAMBLE.replace("50000,+1,+2.0", "25000,+1,+4.0"), PREAMBLE]},
        {"AER?": ["+0", None, "+0", "+1"]},
        {"WAV:DATA?": [block([]), KEYSIGHT["WAV:DATA?"]]},
    ],
    ids=["bare preamble", "too few points", "arm event lost", "empty block"],
)
def test_infiniivision_recovers_without_repeating_the_stimulus(scripted, replies):
    trace, script = capture(scripted, "keysight_infiniivision", KEYSIGHT | replies)
    assert (len(trace.volts), script.sent.count("stimulus")) == (50000, 1)


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"OPER:COND?": "+40"}, "no trigger came on channel 1"),
        ({"AER?": "+0"}, "did not arm"),
        ({"WAV:DATA?": block([0] * 50000)}, "holes"),
        ({"WAV:PRE?": PREAMBLE.replace("+50000", "+0")}, "no normal acquisition"),
        ({"WAV:PRE?": PREAMBLE.replace("+0,+0", "+0,+1")}, "no normal acquisition"),
        ({"WAV:PRE?": PREAMBLE.replace("+2.0E-05", "+1.0E-03")}, "was needed"),
        ({"WAV:PRE?": PREAMBLE.replace("+2.0E-05", "+1.0E-05")}, "was needed"),
        ({"CHAN1:PROB?": "+10E+00"}, "it was set to 100"),
    ],
)
def test_infiniivision_unsound_captures(scripted, replies, words):
    with pytest.raises(BenchFault, match=words):
        capture(scripted, "keysight_infiniivision", KEYSIGHT | replies)


def test_a_knob_turned_between_captures_is_turned_back(scripted):
    scope, script = scripted("scope", "keysight_infiniivision", KEYSIGHT)
    scope.capture(ONE_SECOND)
    scope.capture(ONE_SECOND)
    assert script.sent.count("CHAN1:COUP DC") == 1
    script.replies["CHAN1:COUP?"] = ["AC", "DC"]
    scope.capture(ONE_SECOND)
    assert script.sent.count("CHAN1:COUP DC") == 2


def test_rigol_commands_and_scaling(scripted):
    trace, script = capture(scripted, "rigol_ds1000z", RIGOL)
    wanted = ["RUN", "CHAN1:PROB 100", "CHAN1:OFFS -50", "TIM:SCAL 0.1", "TRIG:EDGE:SOUR CHAN1"]
    wanted += ["ACQ:MDEP 120000", "SING", *["TRIG:STAT?"] * 3, "stimulus", *["TRIG:STAT?"] * 2]
    wanted += ["WAV:MODE RAW", "WAV:FORM BYTE", "WAV:STOP 120000", "WAV:DATA?"]
    assert in_order(wanted, script.sent)
    assert (trace.volts[0], trace.start_s, trace.clipped) == (pytest.approx(3.0), -0.01456, False)


def test_rigol_state_left_from_running_does_not_pass_for_armed(scripted):
    states = {"TRIG:STAT?": ["TD", "WAIT", "STOP", "STOP", "RUN", "WAIT", "STOP"]}
    _, script = capture(scripted, "rigol_ds1000z", RIGOL | states)
    polls = ["TRIG:STAT?"] * 3
    wanted = ["TRIG:SWE AUTO", "RUN", "STOP", *polls, "SING", *polls, "stimulus"]
    assert in_order(wanted, script.sent)


def test_rigol_deep_record_comes_in_pieces(scripted):
    pieces = [block([code] * size, 9) for code, size in [(100, 250000)] * 2 + [(255, 100000)]]
    replies = {
        "WAV:DATA?": pieces * 2,
        "WAV:PRE?": RIGOL["WAV:PRE?"].replace("1.000000e-05", "2e-06"),
    }
    scope, script = scripted("scope", "rigol_ds1000z", RIGOL | replies)
    two = Acquisition({1: RAILS[1], 2: RAILS[1]}, 1.0, 5e-6, Trigger(1, 60))
    trace = scope.capture(two)[2]
    wanted = ["ACQ:MDEP 600000", "WAV:STOP 250000", "WAV:STOP 500000", "WAV:STAR 250001"]
    assert in_order([*wanted, "WAV:STOP 600000", "WAV:STAR 500001"], script.sent)
    assert (len(trace.volts), trace.clipped) == (600000, True)


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"TRIG:STAT?": "STOP"}, "did not arm"),
        ({"ACQ:MDEP?": "AUTO"}, "a number was due"),
        ({"WAV:DATA?": block([127] * 1200, 9)}, "120000 were due"),
        ({"WAV:PRE?": RIGOL["WAV:PRE?"].replace("1.000000e-05", "0")}, "no acquisition"),
    ],
)
def test_rigol_unsound_captures(scripted, replies, words):
    with pytest.raises(BenchFault, match=words):
        capture(scripted, "rigol_ds1000z", RIGOL | replies)


def test_tektronix_commands_and_scaling(scripted):
    trace, script = capture(scripted, "tektronix_mso", TEKTRONIX)
    # The input already knows of a ten times probe, so ten more make the hundred.
    wanted = ["CH1:PROBEF:EXTA 10", "HOR:MODE MAN", "HOR:MODE:SAMPLER 50000", "HOR:MODE:RECO 50000"]
    wanted += ["HOR:POS 50", "TRIG:A:MODE NORM", "TRIG:A:LEV:CH1 60", "ACQ:STOPA SEQ"]
    wanted += ["ACQ:STATE 0", "ACQ:STATE 1", *["TRIG:STATE?"] * 3, "stimulus", "DAT:SOU CH1"]
    wanted += ["DAT:ENC SRI", "DAT:WID 2", "DAT:STAR 1", "DAT:STOP 50000", "WFMO:XINCR?", "CURV?"]
    assert in_order(wanted, script.sent)
    assert not {"*OPC?", "WFMO?"} & set(script.sent)
    assert (set(trace.volts), trace.clipped) == ({40}, False)
    assert trace.start_s == pytest.approx(-0.5 + 3e-6, abs=1e-9)


def test_tektronix_that_rounds_its_rate_down_is_asked_for_the_next(scripted):
    rates = {"HOR:MODE:SAMPLER?": ["31.2500E+3", "125.0000E+3"]}
    _, script = capture(scripted, "tektronix_mso", TEKTRONIX | rates)
    wanted = ["HOR:MODE:SAMPLER 50000", "HOR:MODE:SAMPLER 100000", "HOR:MODE:RECO 125000"]
    assert in_order(wanted, script.sent)
    with pytest.raises(BenchFault, match="will not sample at 50000"):
        capture(scripted, "tektronix_mso", TEKTRONIX | {"HOR:MODE:SAMPLER?": "31.2500E+3"})


@pytest.mark.parametrize(
    "replies", [{"CH1:CLIP?": "1"}, {"CURV?": block(np.full(50000, -32768, "<i2").tobytes(), 6)}]
)
def test_tektronix_clipping(scripted, replies):
    assert capture(scripted, "tektronix_mso", TEKTRONIX | replies)[0].clipped


def test_tektronix_turns_headers_off_and_reports_its_events(scripted):
    scope, script = scripted("scope", "tektronix_mso", TEKTRONIX)
    scope.prepare()
    assert in_order(["HEADER 0", "ACQ:STATE 0", "*RST", "HEADER 0"], script.commands)
    script.replies |= {"*ESR?": "32", "ALLEV?": '113,"Undefined header; Command not found"'}
    with pytest.raises(BenchFault, match=r"Undefined header; Command not found \(113\)"):
        scope.capture(ONE_SECOND)
