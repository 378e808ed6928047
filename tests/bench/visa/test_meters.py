"""Commands and replies of the power analyser and the multimeters, from the makers' manuals."""

import math

import pytest

from tests.bench.visa.support import in_order
from trackproof import BenchFault

VALUES = "138.02E+00,0.5210E+00,71.91E+00,{wh},{time},{peak},-2.1000E+00"


def values(wh="1.0000E+00", time="60", peak="2.2000E+00"):
    return VALUES.format(wh=wh, time=time, peak=peak)


WT310 = {
    "*IDN?": "YOKOGAWA,WT310,C2PH13047V,F1.03",
    "STAT:ERR?": '0,"No error"',
    "STAT:EESR?": "0",
    "INTEG:STAT?": "TIMEUP",
    "INTEG:RES then INTEG:STAT?": "RESET",
    "NUM:NORM:VAL?": values(),
    "NUM:FORM?": "ASCII",
    "INTEG:MODE?": "NORMAL",
    "INP:VOLT:RANG?": "150.0E+00",
    "INP:CURR:AUTO?": "0",
}
TRUEVOLT = {
    "*IDN?": "Keysight Technologies,34465A,MY54505281,A.03.00-02.40-03.00-00.52-02-01",
    "ROUT:TERM?": "FRON",
    "READ?": ["+4.27150000E-01", "+4.27170000E-01"],
}
KEITHLEY = {
    "*IDN?": "KEITHLEY INSTRUMENTS,MODEL DMM6500,04645469,1.7.14j",
    "SYST:ERR?": '0,"No error;0;0 0"',
    "*LANG?": "SCPI",
    "ROUT:TERM?": "FRON",
    "SENS:FUNC?": "FRES",
    "READ?": "2.001230E-01",
}


def half_widths(reading):
    return [part.u * math.sqrt(3) for part in reading.budget]


def test_wt310_integrates_on_fixed_ranges(scripted):
    analyser, script = scripted("power", "yokogawa_wt310e", WT310)
    power = analyser.mean_power(60)
    wanted = ["INTEG:RES", "INP:MODE RMS", "INP:CFAC 3", "INP:CURR:AUTO OFF", "INP:VOLT:RANG 150"]
    wanted += ["INP:CURR:RANG 2", "NUM:NORM:ITEM4 WH,1", "STAT:FILT9 RISE", "INTEG:MODE NORM"]
    assert in_order([*wanted, "INTEG:TIM 0,1,0", "INTEG:STAR"], script.commands)
    assert (power.watts.value, power.volts.value) == pytest.approx((60, 138.02))
    assert power.volt_amps.value == pytest.approx(71.91)
    # 0.1 % of reading + 0.1 % of 300 W, 0.2 % of P tan φ on this older model,
    # and one pulse in the 120 of the slowest train.
    reactive = 60 * math.tan(math.acos(60 / 71.91))
    assert half_widths(power.watts) == pytest.approx([0.36, 0.002 * reactive, 0.5])
    assert power.watts.budget[0].name == "power accuracy"
    assert 60 <= analyser.clock.now() < 61


def test_wt310_left_integrating_by_a_killed_run_is_stopped_before_it_is_reset(scripted):
    states = {"INTEG:STAT?": ["START", "STAR", "STOP"]}
    analyser, script = scripted("power", "yokogawa_wt310e", WT310 | states)
    analyser.prepare()
    wanted = ["SYST:COMM:COMM WT300", "COMM:HEAD OFF", "COMM:VERB ON", "STAT:QMES ON", "INTEG:STOP"]
    assert in_order([*wanted, "INTEG:STAT?", "INTEG:STAT?", "INTEG:RES", "*RST"], script.sent)


def test_wt310e_is_not_made_to_imitate_the_older_model(scripted):
    identity = {"*IDN?": "YOKOGAWA,WT310E,123456789A,F1.01"}
    analyser, script = scripted("power", "yokogawa_wt310e", WT310 | identity)
    analyser.prepare()
    assert script.commands[0] == "SYST:COMM:COMM WT300E"


@pytest.mark.parametrize(
    "replies",
    [
        {"INTEG:STAT?": "TIM"},
        {"NUM:NORM:ITEM5?": "TIME,1"},
        {"NUM:NORM:VAL?": [values(wh="983.33E-03", time="59")] * 11 + [values()]},
    ],
    ids=["short state", "time with an element", "values an update behind"],
)
def test_wt310_harmless_variations(scripted, replies):
    analyser, _ = scripted("power", "yokogawa_wt310e", WT310 | replies)
    assert analyser.mean_power(60).watts.value == 60


def test_wt310_allows_for_a_current_too_small_for_it_to_count(scripted):
    idle = values(wh="0.0000E+00").replace("0.5210E+00", "0.0000E+00")
    analyser, _ = scripted("power", "yokogawa_wt310e", WT310 | {"NUM:NORM:VAL?": idle})
    assert half_widths(analyser.mean_power(60).watts)[-1] == pytest.approx(0.01 * 138.02)


@pytest.mark.parametrize(
    "over",
    [
        {"STAT:EESR?": ["256", "0"]},
        {"NUM:NORM:VAL?": [values(peak="6.6600E+00"), values()]},
        {"NUM:NORM:VAL?": [values(peak="INF"), values()]},
    ],
)
def test_wt310_clamped_peaks_move_it_to_a_higher_range(scripted, over):
    analyser, script = scripted("power", "yokogawa_wt310e", WT310 | over)
    watts = analyser.mean_power(60).watts
    assert in_order(["INTEG:STAR", "INP:CURR:RANG 5", "INTEG:STAR"], script.commands)
    assert half_widths(watts)[0] == pytest.approx(0.06 + 0.001 * 750)


def test_wt310_event_register_lost_on_the_link_repeats_the_whole_window(scripted):
    analyser, script = scripted("power", "yokogawa_wt310e", WT310 | {"STAT:EESR?": [None, "0"]})
    analyser.mean_power(60)
    assert script.commands.count("INTEG:STAR") == 2


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"NUM:NORM:VAL?": values(wh="NAN")}, "there is none"),
        ({"NUM:NORM:VAL?": values(wh="9.9E+37")}, "over its range"),
        ({"NUM:NORM:VAL?": values(wh="-1.0000E+00")}, "wrong way round"),
        ({"NUM:NORM:VAL?": values(time="31")}, "31 s instead of 60"),
        ({"STAT:EESR?": "256"}, "highest range"),
        ({"STAT:EESR?": "128"}, "voltage is over"),
        ({"INTEG:STAT?": "ERROR"}, "did not finish"),
        ({"STAT:ERR?": ['813,"Invalid operation"', '0,"No error"']}, "813"),
    ],
)
def test_wt310_unsound_readings(scripted, replies, words):
    analyser, _ = scripted("power", "yokogawa_wt310e", WT310 | replies)
    with pytest.raises(BenchFault, match=words):
        analyser.mean_power(60)


def test_wt310_external_current_sensor_scales_and_adds_its_error(scripted):
    analyser, _ = scripted("power", "yokogawa_wt310e", WT310, options={"current_ratio": "2"})
    watts = analyser.mean_power(60).watts
    assert (watts.value, watts.budget[-1].name) == (120, "power current sensor")
    assert half_widths(watts) == pytest.approx([0.72, 0.1585, 1.0, 1.2], rel=1e-3)


@pytest.mark.parametrize(
    ("function", "up_to", "replies", "commands"),
    [
        (
            "dc volts",
            5,
            {"FUNC?": '"VOLT"', "VOLT:DC:RANG?": "+1.00000000E+01"},
            ["CONF:VOLT:DC 10", "VOLT:DC:NPLC 10"],
        ),
        (
            "ac volts",
            138,
            {"FUNC?": '"VOLT:AC"', "VOLT:AC:RANG?": "+7.50000000E+02"},
            ["CONF:VOLT:AC 750", "VOLT:AC:BAND 20"],
        ),
        (
            "ohms",
            0.2,
            {"FUNC?": '"FRES"', "FRES:RANG?": "+1.00000000E+02"},
            ["CONF:FRES 100", "FRES:NPLC 10"],
        ),
    ],
)
def test_34465a_commands(scripted, function, up_to, replies, commands):
    meter, script = scripted("meter", "keysight_34465a", TRUEVOLT | replies)
    reading = meter.read(function, up_to, repeats=2)
    assert (script.commands, reading.samples) == (commands, (0.42715, 0.42717))
    if function == "ohms":
        assert half_widths(reading) == pytest.approx([0.004], rel=0.02)


DC = TRUEVOLT | {"FUNC?": '"VOLT"', "VOLT:DC:RANG?": "+1.00000000E+01"}


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"READ?": "+9.90000000E+37"}, "over its range"),
        ({"READ?": "-9.90000000E+37"}, "over its range"),
        ({"FUNC?": '"VOLT:AC"'}, "instead of VOLT"),
        ({"ROUT:TERM?": "REAR"}, "must be at FRONT"),
    ],
)
def test_34465a_unsound_readings(scripted, replies, words):
    meter, _ = scripted("meter", "keysight_34465a", DC | replies)
    with pytest.raises(BenchFault, match=words):
        meter.read("dc volts", 10)


def test_unconfirmed_accuracy_gives_no_reading_on_a_real_bench(scripted):
    meter, _ = scripted("meter", "keysight_34465a", DC, real=True)
    with pytest.raises(BenchFault, match="has not confirmed the accuracy `dc_volts`"):
        meter.read("dc volts", 10)


def test_the_bench_files_accuracy_replaces_the_drivers(scripted):
    accuracy = {"dc_volts": {"percent_of_reading": 1, "percent_of_range": 2, "absolute": 0.5}}
    meter, _ = scripted("meter", "keysight_34465a", DC, real=True, accuracy=accuracy)
    assert half_widths(meter.read("dc volts", 10, 1)) == pytest.approx([0.0042715 + 0.2 + 0.5])


def test_dmm6500_commands(scripted):
    meter, script = scripted("meter", "keithley_dmm6500", KEITHLEY)
    meter.prepare()
    assert meter.read("ohms", 0.2).value == pytest.approx(0.200123)
    wanted = ["*CLS", "*RST", 'SENS:FUNC "FRES"', "SENS:FRES:RANG 1", "SENS:FRES:NPLC 5"]
    assert script.commands == wanted
    assert meter.clock.now() == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"*LANG?": "TSP"}, "Choose SCPI"),
        ({"ROUT:TERM?": "REAR"}, "must be at FRONT"),
        ({"READ?": "9.9e+37"}, "over its range"),
    ],
)
def test_dmm6500_traps(scripted, replies, words):
    meter, _ = scripted("meter", "keithley_dmm6500", KEITHLEY | replies)
    with pytest.raises(BenchFault, match=words):
        meter.prepare()
        meter.read("ohms", 1)
