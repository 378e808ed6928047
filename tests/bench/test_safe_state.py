"""No hands go on a live rig, no alarm is lost, and no spare instrument stops a run."""

import pytest

from tests.bench.support import rack
from trackproof import BenchFault, Identity, InputError, NotTested, Request
from trackproof.bench.bench import UnsafeBench
from trackproof.virtual.dialects.keysight_ac6800b import KeysightAC6800B
from trackproof.virtual.world import Mains

WORK = Request("work", "Move the lead.")
SOURCES = ("supply", "far_supply", "generator")


def weld_output(monkeypatch):
    monkeypatch.setattr(KeysightAC6800B, "programmed", lambda self: Mains(120, 50))


def test_sources_that_a_plan_worked_directly_are_off_for_hands_and_then_as_they_were(tmp_path):
    with rack(tmp_path, *SOURCES) as lab:
        bench = lab.open(*SOURCES)
        bench.power_on(120, 50)
        bench.supply.switch_on(138, 49)
        bench.far_supply.switch_on(102, 51)
        bench.generator.play_sine(50, 10)
        bench.release("generator")
        bench.hands_on(WORK)
        assert (len(lab.operator.asked), lab.operator.live) == (1, [])
        after = lab.served.state()
        volts = [mains.volts for mains in after["supplies"].values()]
        assert volts == pytest.approx([138, 102], rel=0.005) and after["generator"] is None
        assert bench.conditions["supply_v"] == 138


def test_a_source_switched_on_at_its_front_panel_is_off_for_hands_too(tmp_path):
    with rack(tmp_path, "supply") as lab:
        bench = lab.open("supply")
        bench.supply.link.query("VOLT 120;:OUTP ON;*OPC?", str)
        assert lab.served.state()["supplies"]["supply"]
        bench.hands_on(WORK)
        assert lab.operator.live == [] and not lab.served.state()["supplies"]["supply"]


def test_power_on_after_a_direct_switch_off_really_switches_on(tmp_path):
    with rack(tmp_path, "supply") as lab:
        bench = lab.open("supply")
        bench.power_on(120, 50)
        bench.supply.switch_off()
        bench.power_on(120, 50)
        assert lab.served.state()["supplies"]["supply"]


@pytest.mark.parametrize("needed", [("supply", "far_supply"), ("far_supply",)])
def test_nobody_is_asked_for_hands_while_a_source_stays_live(tmp_path, monkeypatch, needed):
    with rack(tmp_path, "supply", "far_supply") as lab:
        bench = lab.open(*needed)
        bench.power_on(120, 50, "far_supply")
        weld_output(monkeypatch)
        with pytest.raises(UnsafeBench, match="still live"):
            bench.hands_on(WORK)
        assert lab.operator.asked == lab.operator.told == []
        assert not lab.served.state()["supplies"]["far_supply"]


def test_a_supply_that_the_operator_has_seen_off_is_not_asked_about_again(tmp_path):
    with rack(tmp_path, manual=["supply", "far_supply"]) as lab:
        bench = lab.open("supply")
        bench.hands_on(WORK)
        bench.supply.switch_on(120, 50)
        bench.hands_on(WORK)
        keys = [request.key for request in lab.operator.asked if "confirm" not in request.key]
        assert keys[:3] == ["supply.off", "far_supply.off", "work"]
        assert keys[3:] == ["supply.set", "supply.off", "work", "supply.set"]


def test_a_silent_instrument_does_not_hide_a_supply_that_stays_on(tmp_path, monkeypatch):
    weld_output(monkeypatch)
    with rack(tmp_path, "supply", "meter") as lab:
        lab.served.faults.remove("meter")
        with pytest.raises(UnsafeBench, match=r"(?s)still live.*meter"):
            lab.open("supply", "meter")


def test_a_silent_source_that_is_needed_stops_the_run_with_the_alarm(tmp_path):
    with rack(tmp_path, "supply") as lab:
        lab.served.faults.remove("supply")
        with pytest.raises(InputError, match="Not known to be off: supply"):
            lab.open("supply")
        assert len(lab.alarms) == 1


@pytest.mark.parametrize("from_the_start", [True, False])
def test_a_silent_spare_source_raises_the_alarm_and_is_never_called_off(tmp_path, from_the_start):
    with rack(tmp_path, "supply", "generator") as lab:
        if from_the_start:
            lab.served.faults.remove("generator")
        bench = lab.open("supply")
        lab.served.faults.remove("generator")
        bench.power_on(120, 50)
        bench.hands_on(WORK)
        bench.make_safe()
        assert ["generator" in alarm for alarm in lab.alarms] == [True]
        assert lab.operator.asked[0].text.startswith("NOT KNOWN TO BE OFF: the generator")
        assert not any("is off" in text for text in lab.operator.told)
        assert "was not known to be off" in bench.notes[0]
        with pytest.raises(NotTested, match="generator cannot be used"):
            bench.generator.stop()


@pytest.mark.parametrize("role", ["meter", "chamber", "switch_2"])
def test_any_other_silent_spare_is_only_noted(tmp_path, role):
    with rack(tmp_path, "supply", role) as lab:
        lab.served.faults.remove(role)
        bench = lab.open("supply")
        assert not lab.alarms and not bench.has(role) and role in bench.notes[0]


def test_a_unit_that_drives_the_rig_is_needed_by_whatever_feeds_the_rig(tmp_path):
    """Its relays latch, so a killed run may have left a rail broken."""
    rig = {"contactors": {"break_a1": "switch_2:102"}}
    with rack(tmp_path, "supply", "switch", "switch_2", rig=rig) as lab:
        lab.served.faults.remove("switch_2")
        lab.open("switch")
        with pytest.raises(InputError, match="switch_2"):
            lab.open("supply")


def test_a_source_that_is_in_use_is_never_set_aside(tmp_path):
    with rack(tmp_path, "supply") as lab:
        bench = lab.open()
        bench.power_on(120, 50)
        lab.served.faults.remove("supply")
        with pytest.raises(BenchFault):
            bench.hands_on(WORK)
        with pytest.raises(UnsafeBench):
            bench.make_safe()


def test_the_contactors_are_given_the_benchs_own_time_to_settle(tmp_path):
    with rack(tmp_path, "switch", rig={"contactors": {"watch": "101"}, "settle_s": 0.4}) as lab:
        bench = lab.open("switch")
        started = bench.clock.now()
        bench.contacts.set({"watch"})
        assert 0.4 < bench.clock.now() - started < 0.45


@pytest.mark.parametrize(
    ("reply", "serial", "virtual"),
    [
        ("Chroma ATE,61815 Grid Simulator,001060,1.25", "001060", False),
        ("Mains simulator MS-2, 4471, worked by hand", "4471", False),
        ("National Instruments,VirtualBench VB-8012,30A1,1.0", "30A1", False),
        ("Keysight,AC6801B,VIRTUAL-SUPPLY,A.01", "VIRTUAL-SUPPLY", True),
        ("P3ARCCN 30.00STD VIRTUAL", "", True),
        ("Maker,DM100,Simulated01,1.0", "Simulated01", True),
    ],
)
def test_a_name_does_not_make_an_instrument_virtual(reply, serial, virtual):
    assert Identity(reply, "", serial).virtual == virtual
