import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trackproof.virtual.dialects import MODELS

from .support import Talk

DRIVERS = sorted({driver for models in MODELS.values() for driver in models})


@pytest.fixture
def source():
    return Talk("keysight_ac6800b")


@pytest.mark.parametrize(
    "message",
    [
        "VOLT 120",
        ":source:voltage:level:immediate:amplitude 1.2E2",
        "SOUR:VOLTAGE:AMPL\t120 V",
        "volt 0.12kV",
        "FREQ 50;VOLT 120",
        "VOLT:RANG 155;*CLS;LEV 120",
        "VOLT:RANG 155;:VOLT 120;",
    ],
)
def test_every_spelling_sets_the_same(source, message):
    assert source(message) is None
    assert source("VOLT?;:SYST:ERR?") == '+1.20000E+02;+0,"No error"'


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("VOLTA 120", -113),
        ("VOLT:RANG 155;VOLT 120", -113),
        ("NONSENSE;:VOLT 120", -113),
        ("VOLT", -109),
        ("VOLT 120,1", -108),
        ("VOLT nan", -104),
        ("VOLT 120 PINTS", -131),
        ("VOLT 1E999", -222),
        ("VOLT 200", -222),
        ("OUTP:COUP SIDEWAYS", -224),
    ],
)
def test_a_refused_command_queues_its_error_and_changes_nothing(source, message, code):
    source("VOLT 100")
    source(message)
    assert (source.error(), source.error(), source.number("VOLT?")) == (code, 0, 100)


def test_an_execution_error_spares_the_rest_of_the_line(source):
    assert source("VOLT 999;*ESR?;*ESR?") == "+16;+0"


def test_the_error_queue_overflows_and_is_cleared(source):
    for _ in range(30):
        source("NONSENSE")
    assert [source.error() for _ in range(21)] == [-113] * 19 + [-350, 0]
    source("NONSENSE")
    assert source("*CLS;SYST:ERR?") == '+0,"No error"'


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("serial", [None, "MY12345678"])
def test_every_identity_says_virtual(driver, serial):
    assert "VIRTUAL" in Talk(driver, serial=serial)("ROM?" if driver == "espec" else "*IDN?")


def test_every_driver_in_the_kit_has_a_dialect():
    from tests.support import ROOT

    assert sorted(path.stem for path in (ROOT / "instruments").glob("[!_]*.py")) == DRIVERS


HEADERS = """VOLT VOLT:RANG VOLT:HIGH VOLT:AC FREQ OUTP OUTP1:LOAD CHAN1:SCAL CHAN0:PROB CHAN1:PROB
CH1:SCA TIM:SCAL ACQ:MDEP WAV:POIN WAV:DATA? CURV? ROUT:CLOS MEAS:DIG:BYTE? SYST:CTYP? CONF:VOLT:DC
READ? FUNC DATA:ARB INTEG:TIM INTEG:STAR NUM:VAL? NUM:ITEM1 RATE SOURCE:CLOOP3:SPOINT TEMP, *RST"""
PARAMETERS = [
    "0",
    "-1",
    "1E999",
    "1E-999",
    "MAX",
    "MIN",
    "ON",
    '"',
    "(@",
    "(@101:999)",
    "",
    "é",
    "S1",
]


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(HEADERS.split()), st.lists(st.sampled_from(PARAMETERS), max_size=3)
        ),
        max_size=4,
    )
)
def test_nonsense_never_breaks_an_instrument(commands):
    for driver in DRIVERS:
        talk = Talk(driver)
        for header, parameters in commands:
            talk(f"{header} {','.join(parameters)}")
        assert "VIRTUAL" in talk("ROM?" if driver == "espec" else "*IDN?")
