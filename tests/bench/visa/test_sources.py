"""Commands and replies of the AC sources and the generator, from the makers' manuals."""

import math

import pytest

from tests.bench.visa.support import in_order
from trackproof import BenchFault

KEYSIGHT = {
    "*IDN?": "Keysight,AC6801B,JPVJ001234,A.01.00.0067",
    "STAT:QUES:COND?": "+0",
    "MEAS:VOLT:AC?": ["+1.20000E-01", "+1.37950E+02"],
    "VOLT:RANG?": "+1.55000E+02",
}
CHROMA = {
    "*IDN?": "Chroma ATE,61604,001060,1.25,1.34,1.20",
    "SYST:ERR?": "No Error",
    "STAT:QUES:COND?": "0",
    "MEAS:VOLT:ACDC?": ["0.0", "102.1"],
}
GENERATOR = {
    "*IDN?": "Agilent Technologies,33522B,MY57800256,5.00-1.19-2.00-58-00",
    "OUTP1:LOAD?": "+9.900000000000000E+37",
}


@pytest.fixture
def keysight(scripted):
    supply, script = scripted("supply", "keysight_ac6800b", KEYSIGHT)
    supply.prepare()
    return supply, script


def test_ac6800b_commands(keysight):
    supply, script = keysight
    supply.switch_on(138, 49)
    assert script.commands == [
        "OUTP OFF",
        "*CLS",
        "*RST",
        "OUTP:PROT:CLE",
        "OUTP:COUP AC",
        "VOLT:RANG:AUTO OFF",
        "VOLT:RANG 155",
        "CURR 4",
        "CURR:PROT:STAT ON",
        "OUTP:PROT:WDOG:DEL 120",
        "VOLT 138",
        "FREQ 49",
        "OUTP:PROT:WDOG:DEL 120",
        "OUTP:PROT:WDOG ON",
        "OUTP ON",
    ]
    assert supply.clock.now() == pytest.approx(0.05 * len(script.commands))


@pytest.mark.parametrize(
    ("bit", "words"), [(2, "overcurrent"), (1024, "peak current"), (4096, "rms current")]
)
def test_ac6800b_trip_or_limit_is_seen_although_the_output_says_on(keysight, bit, words):
    supply, script = keysight
    supply.switch_on(138, 50)
    script.replies["STAT:QUES:COND?"] = f"+{bit}"
    with pytest.raises(BenchFault, match=words):
        supply.confirm()
    with pytest.raises(BenchFault, match=words):
        supply.switch_on(138, 51)


def test_ac6800b_may_limit_while_the_load_charges_but_not_for_good(keysight):
    supply, script = keysight
    script.replies["STAT:QUES:COND?"] = statuses = ["+0", "+1024", "+5120", "+0"]
    supply.switch_on(138, 50)
    assert statuses == ["+0"]
    for status, words in (("+1024", "keeps limiting"), ("+1026", "overcurrent")):
        script.replies["STAT:QUES:COND?"] = ["+0", status]
        with pytest.raises(BenchFault, match=words):
            supply.switch_on(138, 50)


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"VOLT?": "+1.20000E+02"}, "it was set to 138"),
        (
            {"SYST:ERR?": ['+0,"No error"'] * 2 + ['-222,"Data out of range;x"', '+0,"No error"']},
            "-222",
        ),
    ],
)
def test_a_refused_setting_leaves_the_output_off(keysight, replies, words):
    supply, script = keysight
    script.replies |= replies
    with pytest.raises(BenchFault, match=words):
        supply.switch_on(138, 50)
    assert "OUTP ON" not in script.sent


def test_an_error_once_read_is_not_forgotten_when_the_link_then_fails(keysight):
    supply, script = keysight
    script.replies["SYST:ERR?"] = ['-330,"Self-test failed"', None, '+0,"No error"']
    with pytest.raises(BenchFault, match="Self-test failed"):
        supply.confirm()


def test_an_error_whose_report_is_lost_is_provoked_again(keysight):
    supply, script = keysight
    script.replies["SYST:ERR?"] = [None, '-113,"Undefined header"', '+0,"No error"']
    with pytest.raises(BenchFault, match="Undefined header"):
        supply.send("NONSENSE")
    assert script.sent.count("NONSENSE") == 2


def test_the_trace_of_an_interrupted_query_is_no_fault(keysight):
    supply, script = keysight
    script.replies["SYST:ERR?"] = errors = ['-410,"Query INTERRUPTED"', '+0,"No error"']
    supply.confirm()
    assert errors == ['+0,"No error"']


def test_an_output_that_does_not_come_up_is_a_fault(keysight):
    supply, script = keysight
    script.replies["MEAS:VOLT:AC?"] = "+9.50000E+01"
    with pytest.raises(BenchFault, match="does not reach 138 V"):
        supply.switch_on(138, 50)


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"OUTP?": "1"}, "still on"),
        ({"MEAS:VOLT:AC?": "+1.20000E+02"}, "still live"),
        ({"MEAS:VOLT:AC?": "NAN"}, "still live"),
    ],
)
def test_making_safe_must_be_proved(scripted, replies, words):
    supply, _ = scripted("supply", "keysight_ac6800b", KEYSIGHT | replies)
    with pytest.raises(BenchFault, match=words):
        supply.make_safe()


def test_old_errors_do_not_stop_it_being_made_safe(scripted):
    old = {"SYST:ERR?": '-113,"Undefined header"'}
    supply, script = scripted("supply", "keysight_ac6800b", KEYSIGHT | old)
    supply.make_safe()
    assert script.commands == ["OUTP OFF"]


def test_chroma_commands_on_a_serial_port(scripted):
    supply, script = scripted("supply", "chroma_61600", CHROMA, address="ASRLloop://::INSTR")
    supply.prepare()
    supply.switch_on(102, 51)
    assert script.commands == [
        "SYST:REM",
        "OUTP OFF",
        "*CLS",
        "*RST",
        "OUTP:PROT:CLE",
        "OUTP:COUP AC",
        "VOLT:RANG LOW",
        "VOLT:LIM:AC 150",
        "CURR:LIM 4",
        "CURR:DEL 1",
        "VOLT:AC 102",
        "FREQ 51",
        "OUTP ON",
    ]
    assert supply.clock.now() >= 3 and "*OPC?" not in script.sent


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"SYST:ERR?": ["Data Range Error", "No Error"]}, "Data Range Error"),
        ({"OUTP:COUP?": "ACDC"}, "it was set to AC"),
    ],
)
def test_chroma_refusals(scripted, replies, words):
    supply, script = scripted("supply", "chroma_61600", CHROMA | replies)
    with pytest.raises(BenchFault, match=words):
        supply.prepare()
    assert "SYST:REM" not in script.sent


def test_33500b_sine_goes_through_the_amplifiers_gain(scripted):
    generator, script = scripted("generator", "keysight_33500b", GENERATOR)
    level = generator.play_sine(300, 50 / math.sqrt(2), offset_v=-15)
    assert script.commands == [
        "OUTP1 OFF",
        "OUTP1:LOAD INF",
        "SOUR1:VOLT:OFFS 0",
        "SOUR1:FUNC SIN",
        "SOUR1:FREQ 300",
        "SOUR1:VOLT 2",
        "SOUR1:VOLT:OFFS -0.3",
        "OUTP1 ON",
    ]
    half_widths = [part.u * math.sqrt(3) for part in level.budget]
    assert half_widths == pytest.approx([0.01 * 35.355 + 0.1, 0.02 * 35.355], rel=1e-4)
    script.sent.clear()
    generator.play_sine(312, 50 / math.sqrt(2), offset_v=-15)
    assert script.commands == ["SOUR1:FREQ 312"]


def test_33500b_set_for_the_wrong_load_would_give_double(scripted):
    generator, _ = scripted("generator", "keysight_33500b", GENERATOR | {"OUTP1:LOAD?": "+5.0E+01"})
    with pytest.raises(BenchFault, match="OUTP1:LOAD"):
        generator.play_sine(50, 10)


def test_33500b_into_50_ohms_has_half_the_reach(scripted):
    options = {"amplifier_is_50_ohm": "1", "amplifier_gain": "20"}
    replies = {"*IDN?": GENERATOR["*IDN?"]}
    generator, script = scripted("generator", "keysight_33500b", replies, options=options)
    generator.play_sine(50, 0, offset_v=100)
    assert in_order(["OUTP1:LOAD 50", "SOUR1:FUNC DC", "SOUR1:VOLT:OFFS 5"], script.commands)
    with pytest.raises(BenchFault, match="outside its range"):
        generator.play_sine(50, 0, offset_v=101)


def test_33500b_arbitrary_waveform(scripted):
    replies = GENERATOR | {"SOUR1:FUNC:ARB?": '"TRACKPROOF"'}
    generator, script = scripted("generator", "keysight_33500b", replies)
    assert generator.play([0, 150, -50, 0], 1e-4).value == 150
    assert in_order(
        [
            "SOUR1:DATA:VOL:CLE",
            "SOUR1:DATA:ARB TRACKPROOF,-0.5,1,-1,-0.5,-0.5,1,-1,-0.5",
            "SOUR1:FUNC:ARB TRACKPROOF",
            "SOUR1:FUNC ARB",
            "SOUR1:FUNC:ARB:SRAT 10000",
            "SOUR1:VOLT 4",
            "SOUR1:VOLT:OFFS 1",
            "OUTP1 ON",
        ],
        script.commands,
    )
