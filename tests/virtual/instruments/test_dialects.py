"""Each model's replies and traps, as its manual gives them."""

import re

import pytest

from trackproof.bench.bench_file import Wire
from trackproof.virtual.world import Load

from .support import Talk


def test_keysight_source_shows_a_trip_only_in_its_status():
    source = Talk("keysight_ac6800b")
    source("VOLT 138;FREQ 49;OUTP ON")
    mains = source.stage.supplies["supply"]
    assert (mains.volts, mains.hertz) == pytest.approx((138, 49), rel=0.002)
    source.instrument.trip()
    assert source("OUTP?;STAT:QUES:COND?") == "1;+2"
    assert source.number("MEAS:VOLT:AC?") < 0.1
    source("OUTP:PROT:CLE")
    assert source.stage.supplies["supply"] == mains


def test_keysight_soft_limit_needs_its_state_and_acts_only_later():
    source = Talk("keysight_ac6800b")
    source("VOLT:LIM:UPP 140;:VOLT 150;VOLT:LIM:STAT ON")
    assert (source.error(), source.number("VOLT?")) == (0, 150)
    source("VOLT 145")
    assert (source.error(), source.number("VOLT?")) == (-222, 150)


@pytest.mark.parametrize(("trips", "status"), [("ON", "+2"), ("OFF", "+4096")])
def test_keysight_source_meets_an_overload(trips, status):
    source = Talk("keysight_ac6800b")
    source(f"CURR 0.3;CURR:PROT:STAT {trips};:VOLT 120;OUTP ON")
    source.stage.advance(2)
    assert source("STAT:QUES:COND?") == status


def test_keysight_watchdog_trips_when_commands_stop():
    source = Talk("keysight_ac6800b")
    source("VOLT 120;OUTP ON;OUTP:PROT:WDOG ON;WDOG:DEL 10")
    source.stage.advance(9)
    assert source("STAT:QUES:COND?") == "+0"
    source.stage.advance(11)
    assert (source.stage.supplies["supply"], source("STAT:QUES:COND?")) == (None, "+32")


def test_chroma_has_words_of_its_own():
    source = Talk("chroma_61600")
    assert len(source("*IDN?").split(",")) == 6
    source("VOLT 120")
    assert source("SYST:ERR?;ERR?") == "Data Format Error;No Error"
    assert source("VOLT:AC 120;:OUTP ON;OUTP?;VOLT:AC?") == "ON;120.0"
    source.instrument.trip()
    assert source("OUTP?;STAT:QUES:COND?") == "OFF;64"


def integrating(load, amps):
    analyser = Talk("yokogawa_wt310e")
    analyser.world.drawn = load
    analyser(f":COMM:HEAD OFF;VERB ON;:INP:VOLT:RANG 150V;:INP:CURR:RANG {amps};:STAT:FILT9 RISE")
    analyser(":NUM:NORM:ITEM1 WH,1;ITEM2 TIME;NUMBER 2;:INTEG:TIM 0,1,0;STAR")
    analyser.stage.advance(100)
    return analyser


def test_analyser_integrates_until_its_timer_ends():
    analyser = integrating(Load(120, 50, 45, 0.5, 1.5), 2)
    assert re.fullmatch(r"7\d\d\.\d{3}E-03,60", analyser(":NUM:NORM:VAL?"))
    assert analyser.numbers(":NUM:VAL?")[0] * 60 == pytest.approx(45, abs=0.195)
    assert analyser(":INTEG:STAT?;:STAT:EESR?;ERR?") == 'TIMEUP;0;0,"No error"'


def test_analyser_clamps_peaks_and_still_counts_them():
    analyser = integrating(Load(120, 50, 45, 0.5, 5), 1)
    assert analyser.numbers(":NUM:VAL?")[0] * 60 < 40
    assert analyser(":STAT:EESR?;EESR?") == "256;0"


def test_analyser_counts_a_tiny_current_as_nothing():
    assert integrating(Load(120, 50, 6, 0.05, 0.1), 20).numbers(":NUM:VAL?") == [0, 60]


def test_analyser_echoes_headers_and_has_positive_error_codes():
    analyser = Talk("yokogawa_wt310e")
    assert analyser(":INP:VOLT:RANG?;:INTEG:STAT?") == ":VOLT:RANG 600.0E+00;RES"
    analyser(":INTEG:STOP;STAR;STAR;RES;:INP:CURR:RANG 2;:SYST:ERR?")
    assert [analyser(":STAT:ERR?")[:3] for _ in range(5)] == ["844", "842", "845", "813", "113"]


def test_analyser_says_inf_for_overrange_and_nan_for_no_item():
    analyser = Talk("yokogawa_wt310e")
    analyser.stage.advance(1)
    assert analyser(":INP:VOLT:RANG 15;:NUM:VAL? 1;VAL? 10") == "INF;NAN"


@pytest.mark.parametrize(("driver", "slot"), [("keysight_daq970a", 1), ("keysight_34970a", 100)])
def test_switch_unit(driver, slot):
    unit = Talk(driver)
    assert "903A" in unit(f"SYST:CTYP? {slot}")
    unit("ROUT:CLOS (@101,103:104,220)")
    assert unit("ROUT:CLOS? (@101:104);OPEN? (@220)") == "1,0,1,1;0"
    unit("ROUT:CLOS:EXCL (@102)")
    assert unit.stage.relays == {Wire("switch", 102), Wire("switch", 220)}
    assert unit("MEAS:DIG:BYTE? (@301,302)") == "+5.00000000E+00,+2.55000000E+02"
    unit("ROUT:CLOS (@105,121);CLOS (@301);CLOS (@401)")
    assert [unit.error(), unit.error(), unit.error(), unit("ROUT:CLOS? (@105)")] == [
        112,
        305,
        111,
        "0",
    ]
    unit("*RST")
    assert not unit.stage.relays


def test_keysight_meter():
    meter = Talk("keysight_34465a")
    assert meter("CONF:VOLT:DC 10;:READ?;STAT:QUES?") == "+9.90000000E+37;+1"
    meter("VOLT:DC:NPLC 1;:CONF:VOLT:DC 60;:SAMP:COUN 3")
    assert meter("FUNC?;VOLT:DC:RANG?;NPLC?") == '"VOLT";+1.00000000E+02;+1.00000000E+01'
    readings = meter.numbers("READ?")
    assert len(set(readings)) == 3 and readings == pytest.approx([42] * 3, abs=0.002)
    assert meter.stage.now > 3 * 0.2


def test_keithley_meter_has_no_configure():
    meter = Talk("keithley_dmm6500")
    meter("CONF:VOLT:DC 10")
    assert meter.error() == -113
    assert meter(':SENS:FUNC "VOLT:DC";FUNC?;:SYST:ERR?') == 'VOLT:DC;0,"No error;0;0 0"'
    meter.world.at_the_leads = 0.2
    assert meter.number(':SENS:FUNC "FRES";FRES:RANG 1;:READ?') == pytest.approx(0.2, abs=1e-4)


def test_errors_are_seeded_and_within_the_data_sheet():
    def read(seed):
        return Talk("keysight_34465a", seed).number("MEAS:VOLT:DC? 100")

    readings = [read(seed) for seed in range(40)]
    assert len(set(readings)) == 40 and read(7) == readings[7]
    assert max(abs(reading - 42) for reading in readings) <= 42 * 35e-6 + 100 * 5e-6


@pytest.mark.parametrize(("load", "times"), [("50", 2), ("INF", 1)])
def test_generator_set_for_50_ohms_gives_double(load, times):
    generator = Talk("keysight_33500b", options={"amplifier_gain": "20"})
    generator(f"OUTP1:LOAD {load};:SOUR1:FREQ 300;VOLT 2;VOLT:OFFS 0.5;:OUTP1 1")
    signal = generator.stage.signal
    expected = (300, 20 * times / 2**0.5, 10 * times)
    assert (signal.hertz, signal.rms_v, signal.offset_v) == pytest.approx(expected, rel=0.01)
    generator(f"SOUR1:VOLT {20 / times}")
    assert generator.error() == -222


def test_generator_plays_samples():
    generator = Talk("keysight_33500b")
    load = "SOUR1:DATA:ARB pulse, 1, -1, 0, 0, 0, 0, 0, 0"
    generator(f"OUTP1:LOAD INF;:{load};:FUNC:ARB pulse;ARB:SRAT 1000;:FUNC ARB;VOLT:HIGH 3;LOW -1")
    assert generator.stage.signal is None
    assert generator("OUTP1 ON;OUTP1:LOAD?;:FUNC:ARB?") == '+9.90000000000000E+37;"PULSE"'
    assert generator.stage.signal.volts[:3] == pytest.approx([150, -50, 50], rel=0.01)
    generator(load)
    assert generator.error() == 786


def test_watlow_starts_in_fahrenheit_and_its_air_takes_time():
    chamber = Talk("watlow_f4t")
    chamber(":SOURCE:CLOOP1:SPOINT 122")
    chamber(":UNIT:TEMPERATURE C")
    chamber(":SOURCE:CLOOP1:SPOINT 900")
    assert (chamber.number(":SOURCE:CLOOP1:SPOINT?"), chamber("SYST:ERR?")) == (50, None)
    chamber.stage.advance(600)
    assert chamber.world.climate[0] == 23
    chamber(":OUTPUT1:STATE ON")
    chamber.stage.advance(300)
    assert 30 < chamber.world.climate[0] < 35
    chamber.stage.advance(3600)
    assert chamber.number(":SOURCE:CLOOP1:PVALUE?") == pytest.approx(50, abs=0.5)


def test_espec_answers_everything():
    chamber = Talk("espec")
    assert chamber("*IDN?") == "NA:CMD ERR"
    assert chamber("TEMP, S70.0 H60.0") == "NA:DATA OUT OF RANGE"
    assert chamber("TEMP, SOFF") == "NA:PARA ERR"
    for message in ("TEMP, S50.0 H80.0 L-20.0", "HUMI, S90", "MODE,CONSTANT"):
        assert chamber(message) == f"OK:{message}"
    chamber.stage.advance(3600)
    assert chamber.numbers("TEMP?") == pytest.approx([50, 50, 80, -20], abs=0.5)
    assert chamber.world.climate[1] == 90
    chamber.instrument.trip()
    assert chamber("MON?").endswith(",CONSTANT,1")
