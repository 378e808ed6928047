"""Commands and replies of the switch units and the chambers, from the makers' manuals."""

import pytest

from tests.bench.visa.support import in_order
from trackproof import BenchFault, NotTested

ALL = "ROUT:CLOS? (@101:120)"
OPEN = ",".join("0" * 20)
HP = {
    "*IDN?": "HEWLETT-PACKARD,34970A,0,13-2-2\r",
    "SYST:CTYP? 100": "HEWLETT-PACKARD,34903A,0,1.0",
    "SYST:CTYP? 200": "HEWLETT-PACKARD,0,0,0",
    "SYST:CTYP? 300": "HEWLETT-PACKARD,34907A,0,1.0",
    ALL: OPEN,
}
DAQ = {
    "*IDN?": "Keysight Technologies,DAQ970A,MY12345678,A.02.04-00.16-11.29-00.02-02-01",
    "SYST:CTYP? 1": "Keysight Technologies,DAQM903A,MY1,01.01",
    "SYST:CTYP? 2": "Keysight Technologies,0,0,0",
    "SYST:CTYP? 3": "Keysight Technologies,DAQM907A,MY2,01.01",
    ALL: OPEN,
}
F4T = {
    "*IDN?": '"Watlow Electric","F4T1L4EAA1H1AAA",38505,"4.08"',
    "SOURCE:CLOOP1:PVALUE?": "69.87",
    "SOURCE:CLOOP2:PVALUE?": "12.5",
}
ESPEC = {
    "ROM?": "P3ARCCN 30.00STD",
    "TYPE?": "T,T,P-310,160.0",
    "TEMP?": "23.0,70.0,80.0,-20.0",
    "HUMI?": "45,90,100,0",
    "MON?": "23.0,45,CONSTANT,0",
    **{
        c: f"OK:{c}"
        for c in ("TEMP, S70.0", "HUMI, S90", "HUMI,SOFF", "MODE,CONSTANT", "MODE,STANDBY")
    },
}


@pytest.fixture(params=[("keysight_34970a", HP), ("keysight_daq970a", DAQ)], ids=lambda p: p[0])
def unit(request, scripted):
    return scripted("switch", *request.param)


def test_relays_are_switched_together_finished_and_each_read_back(unit):
    switch, script = unit
    script.replies["ROUT:CLOS? (@105:106,110)"] = ["1,1,1", "1,1,1", "0,1,0"]
    for _ in range(2):
        switch.set_channels([110, 105, 106], True)
    steps = ["ROUT:CLOS (@105:106,110)", "*OPC?", "ROUT:CLOS? (@105:106,110)", "SYST:ERR?"]
    assert script.sent[-4:] == steps
    with pytest.raises(BenchFault, match="channel 106 did not open"):
        switch.set_channels([105, 106, 110], False)


def test_a_relay_that_does_not_move_is_a_fault(unit):
    switch, script = unit
    script.replies["ROUT:CLOS? (@105)"] = "0"
    with pytest.raises(BenchFault, match="105 did not close"):
        switch.set_channel(105, True)


def test_making_safe_opens_every_relay_and_proves_it(unit):
    switch, script = unit
    switch.make_safe()
    assert script.sent[-2:] == ["ROUT:OPEN (@101:120)", ALL]
    script.replies[ALL] = OPEN[:-1] + "1"
    with pytest.raises(BenchFault, match=r"not as they were set: \(@120\)"):
        switch.confirm()
    with pytest.raises(BenchFault, match="still closed"):
        switch.make_safe()


def test_relay_states_and_inputs(unit):
    switch, script = unit
    script.replies["ROUT:CLOS? (@101:102,110)"] = ["0,1", "0,1,1"]
    script.replies["MEAS:DIG:BYTE? (@302)"] = ["+9.91000000E+37", "+1.90000000E+01"]
    assert switch.closed([110, 102, 101]) == {102, 110}
    assert switch.read_inputs(302) == 19


@pytest.mark.parametrize("channel", [201, 301, 121, 401])
def test_only_an_actuator_cards_relays_are_switched(unit, channel):
    switch, script = unit
    with pytest.raises(BenchFault, match="not a relay"):
        switch.set_channel(channel, True)
    assert not script.commands


def test_f4t_sets_its_unit_before_its_set_point(scripted):
    chamber, script = scripted("chamber", "watlow_f4t", F4T)
    chamber.set_climate(70, 90)
    assert script.commands == [
        "UNIT:TEMPERATURE C",
        "SOURCE:CLOOP1:SPOINT 70",
        "SOURCE:CLOOP2:SPOINT 90",
        "OUTPUT1:STATE ON",
    ]
    assert "SYST:ERR?" not in script.sent
    assert chamber.clock.now() == 2
    climate = chamber.climate()
    assert (climate.celsius.value, climate.humidity.value) == (69.87, 12.5)
    chamber.make_safe()
    assert in_order(["OUTPUT1:STATE OFF", "SOURCE:CLOOP1:SPOINT 23"], script.commands)


def test_f4t_in_fahrenheit_gives_no_reading(scripted):
    chamber, _ = scripted("chamber", "watlow_f4t", F4T | {"UNIT:TEMPERATURE?": "F"})
    for action in (chamber.climate, lambda: chamber.set_climate(70)):
        with pytest.raises(BenchFault, match="UNIT:TEMPERATURE"):
            action()


def test_f4t_reading_that_lost_a_digit_is_taken_again(scripted):
    replies = {"UNIT:TEMPERATURE?": "C", "SOURCE:CLOOP1:PVALUE?": ["6", "69.87"]}
    chamber, _ = scripted("chamber", "watlow_f4t", F4T | replies)
    assert chamber.climate().celsius.value == 69.87


def test_f4t_without_humidity_leaves_that_test_undone(scripted):
    chamber, script = scripted("chamber", "watlow_f4t", F4T, options={"humidity_loop": "0"})
    chamber.set_climate(50)
    assert chamber.climate().humidity is None
    with pytest.raises(NotTested, match="no humidity control"):
        chamber.set_climate(50, 90)
    assert not [message for message in script.sent if "CLOOP2" in message]


def test_espec_may_take_a_moment_to_start_but_must_then_keep_running(scripted):
    idle, running = "23.0,45,STANDBY,0", ESPEC["MON?"]
    chamber, _ = scripted("chamber", "espec", ESPEC | {"MON?": [idle, running, running, idle]})
    chamber.set_climate(70)
    with pytest.raises(BenchFault, match="mode STANDBY"):
        chamber.confirm()


@pytest.mark.parametrize("firmware", ["JLC 1.00", "SCP220 Ver.2", "P300-V30.00(STD)"])
def test_espec_is_known_by_any_firmware_name_but_by_no_other_reply(scripted, firmware):
    chamber, _ = scripted("chamber", "espec", ESPEC | {"ROM?": firmware})
    assert chamber.identify().reply == firmware
    others = [reply for query, reply in ESPEC.items() if query != "ROM?"]
    assert not any(map(chamber.is_identity, [*others, "NA:CMD ERR", "CONSTANT"]))


def test_espec_commands(scripted):
    chamber, script = scripted("chamber", "espec", ESPEC)
    chamber.set_climate(70, 90)
    chamber.set_climate(70)
    assert script.commands == [
        *("TEMP, S70.0", "HUMI, S90", "MODE,CONSTANT"),
        *("TEMP, S70.0", "HUMI,SOFF", "MODE,CONSTANT"),
    ]
    assert script.terminators == {"\r\n"}
    assert "*IDN?" not in script.sent
    script.replies["MON?"] = ["-9.8,,CONSTANT,0", "-9.8,,CONSTANT,0", "-9.8,,STANDBY,0"]
    climate = chamber.climate()
    assert (climate.celsius.value, climate.humidity) == (-9.8, None)
    chamber.make_safe()
    assert script.commands[-1] == "MODE,STANDBY"


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"TEMP, S70.0": "NA:PROTECT ON"}, "refuses TEMP, S70.0: PROTECT ON"),
        ({"TEMP?": "23.0,23.0,60.0,-20.0"}, "alarm limits"),
        ({"TEMP?": "23.0,23.0,80.0,-20.0"}, "23.0 instead of 70"),
        ({"MON?": "23.0,45,CONSTANT,1"}, "1 alarms"),
        ({"MON?": "23.0,45,STANDBY,0"}, "did not start"),
    ],
)
def test_espec_refusals(scripted, replies, words):
    chamber, _ = scripted("chamber", "espec", ESPEC | replies)
    with pytest.raises(BenchFault, match=words):
        chamber.set_climate(70)
