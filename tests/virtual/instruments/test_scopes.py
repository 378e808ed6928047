"""Each maker's capture, decoded by the formula in its own manual."""

import numpy as np
import pytest

from .support import Talk


def keysight(scale=50, level=75, probe=100):
    scope = Talk("keysight_infiniivision")
    scope(f":CHAN1:PROB {probe};SCAL {scale};OFFS {scale};:TIM:RANG 1;POS 0.4;:TRIG:LEV {level}")
    scope(":STOP;*CLS;:SINGLE")
    return scope


def keysight_trace(scope, dtype="u1"):
    *_, x_step, x_origin, x_ref, y_step, y_origin, y_ref = scope.numbers(":WAV:PRE?")
    codes = scope.codes(":WAV:DATA?", dtype)
    return (np.arange(len(codes)) - x_ref) * x_step + x_origin, (codes - y_ref) * y_step + y_origin


def assert_pulse_at_zero(times, volts):
    assert np.median(volts[volts > 75]) == pytest.approx(150, abs=3)
    assert np.abs(np.median(volts)) < 2.1
    assert np.abs(times[volts > 75] - 0.0015).min() < 1e-4
    assert not (volts[(times > -0.05) & (times < -2e-4)] > 75).any()


def test_keysight_arms_then_triggers_then_stops():
    scope = keysight()
    states = []
    for seconds in (0, 0.2, 0.4, 1):
        scope.stage.advance(seconds)
        states.append(scope(":AER?;:TER?;:OPER:COND?;:WAV:POIN?"))
    assert states == ["+0;+0;+8;+0", "+1;+0;+40;+0", "+0;+1;+8;+0", "+0;+0;+0;+1000"]


@pytest.mark.parametrize(
    ("settings", "dtype"),
    [
        ("FORM BYTE", "u1"),
        ("FORM BYTE;UNS 0", "i1"),
        ("FORM WORD", ">u2"),
        ("FORM WORD;BYT LSBF;UNS 0", "<i2"),
    ],
)
def test_keysight_transfer(settings, dtype):
    scope = keysight()
    scope.stage.advance(2)
    scope(f":WAV:{settings};POIN 150000")
    assert scope(":SYST:ERR?").startswith("-222")
    assert scope(":WAV:POIN:MODE RAW;:WAV:POIN 150000;POIN?") == "+100000"
    assert_pulse_at_zero(*keysight_trace(scope, dtype))


def test_keysight_keeps_its_record_for_as_long_as_you_like():
    scope = keysight()
    scope.stage.advance(3600)
    scope(":WAV:POIN:MODE RAW;:WAV:POIN 20000")
    assert_pulse_at_zero(*keysight_trace(scope))


def test_keysight_marks_clipping():
    scope = keysight(scale=10, level=30)
    scope.stage.advance(2)
    assert scope.codes(":WAV:DATA?").max() == 0xFF
    assert scope.codes(":WAV:FORM WORD;DATA?", ">u2").max() == 0xFFFF


def test_a_wrong_probe_ratio_gives_wrong_volts():
    scope = keysight(scale=5, level=7, probe=10)
    scope.stage.advance(2)
    assert keysight_trace(scope)[1].max() == pytest.approx(15, abs=0.5)


def test_keysight_waits_for_ever_without_a_trigger():
    scope = keysight(level=200)
    scope.stage.advance(100)
    assert scope(":WAV:POIN?;DATA?") == "+0"
    assert scope(":TRIG:SWE NORM;:DIG;*OPC?") is None
    scope(":TRIG:FORC")
    scope.stage.advance(1)
    assert scope(":WAV:POIN?") == "+1000"


def test_rigol():
    scope = Talk("rigol_ds1000z")
    scope(":CHAN1:PROB 100;SCAL 45;OFFS -50;:TIM:SCAL 0.1;:TRIG:EDGE:LEV 75")
    assert scope.number(":CHAN1:SCAL?") == 50
    assert scope(":STOP;:ACQ:MDEP 120000;MDEP?") == "AUTO"
    assert scope(":RUN;:ACQ:MDEP 120000;MDEP?;:STOP") == "120000"
    assert scope(":SING;:TRIG:STAT?") == "STOP"
    scope.stage.advance(0.1)
    assert scope(":TRIG:STAT?;:WAV:DATA?") == "RUN;#9000000000"
    scope.stage.advance(3)
    assert len(scope.codes(":WAV:DATA?")) == 1200
    scope(":WAV:MODE RAW")
    _, _, count, _, x_step, x_origin, _, y_step, y_origin, y_ref = scope.numbers(":WAV:PRE?")
    pieces = [scope.codes(f":WAV:STAR {at};STOP {at + 59999};DATA?") for at in (1, 60001)]
    volts = (np.concatenate(pieces) - y_origin - y_ref) * y_step
    assert_pulse_at_zero(np.arange(count) * x_step + x_origin, volts)


def test_rigol_refuses_too_big_a_piece():
    scope = Talk("rigol_ds1000z")
    scope.stage.advance(1)
    assert scope(":STOP;:WAV:MODE RAW;STOP 250001;DATA?") == "#9000000000"


@pytest.mark.parametrize(("encoding", "dtype"), [("SRI", "<i2"), ("RIB", "i1"), ("RPB", ">u2")])
def test_tektronix(encoding, dtype):
    scope = Talk("tektronix_mso")
    assert scope("ACQ:STATE?") == ":ACQUIRE:STATE 1"
    scope("HEADER 0;CH1:PROBEF:EXTA 100;:CH1:SCA 50;OFFS 50;:TRIG:A:MODE NORM;LEV:CH1 75")
    scope("HOR:MODE MAN;MODE:SAMPLER 50000;RECO 50000;:HOR:POS 20")
    assert scope("ACQ:STOPA SEQ;STATE 1;:TRIG:STATE?;*OPC?;:TRIG:STATE?") == "ARMED;1;SAVE"
    assert len(scope.codes("CURV?")) == 1250
    scope(f"DAT:ENC {encoding};WID {dtype[-1]};STAR 101;STOP 50000")
    fields = scope("WFMO:XINCR?;XZERO?;PT_OFF?;YMULT?;YOFF?;YZERO?;:CH1:CLIP?;*ESR?")
    x_step, x_zero, point, y_step, y_off, y_zero, clipped, events = map(float, fields.split(";"))
    codes = scope.codes("CURV?", dtype)
    times = (np.arange(len(codes)) - point) * x_step + x_zero
    assert_pulse_at_zero(times, (codes - y_off) * y_step + y_zero)
    assert (point, clipped, events) == (9900, 0, 0)


def test_tektronix_events_are_read_after_the_status_register():
    scope = Talk("tektronix_mso")
    scope("HEADER 0;SYST:ERR?")
    assert scope("ALLEV?").startswith("1,")
    assert scope("*ESR?;ALLEV?") == '32;113,"Undefined header; "'
    assert scope("ALLEV?") == '0,"No events to report - queue empty"'
