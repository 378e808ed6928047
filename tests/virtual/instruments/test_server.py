"""The servers, through real PyVISA."""

import time
from collections import Counter
from contextlib import closing

import pytest
from pyvisa import VisaIOError

from trackproof.bench.bench_file import Wire
from trackproof.bench.operator.request import Request
from trackproof.bench.simulator import Simulator
from trackproof.errors import BenchFault, NotTested

from .support import Known, live

SUPPLY = {"supply": "keysight_ac6800b"}
BROKEN = (VisaIOError, OSError)


def test_a_jump_never_overtakes_a_write():
    world = Known()
    with live(world, switch="keysight_daq970a") as (_, clock, connect):
        switch = connect("switch")
        for _ in range(50):
            switch.write("ROUT:CLOS (@101)")
            switch.write("ROUT:OPEN (@101)")
            clock.sleep(100)
    assert [round(when / 100, 1) for when, _ in world.changes] == sorted([*range(50)] * 2)


def test_runs_repeat_exactly():
    def run(pause):
        with live(Known(), meter="keysight_34465a") as (_, clock, connect):
            meter = connect("meter")
            time.sleep(pause)
            clock.sleep(86400)
            return meter.query("READ?"), clock.now()

    assert run(0) == run(0.05)


def test_with_no_clock_it_follows_the_wall():
    with live(Known(), clock=False, meter="keysight_34465a") as (served, _, connect):
        meter, began = connect("meter"), time.perf_counter()
        time.sleep(0.1)
        meter.query("READ?")
        assert served.now >= 0.5
        assert time.perf_counter() - began >= 0.45


def test_a_block_larger_than_the_socket_holds_arrives_whole():
    with live(Known(), scope="keysight_infiniivision") as (_, clock, connect):
        scope = connect("scope")
        clock.sleep(1)
        scope.write(":STOP;:WAV:FORM WORD;POIN MAX;DATA?;DATA?;DATA?")
        clock.sleep(1)
        scope.read_termination = None
        data = scope.read_bytes(3 * 2_000_011)
        assert data.startswith(b"#802000000") and data.endswith(b"\n")


def test_the_next_run_finds_a_fresh_item_and_what_the_last_left_on():
    with live(**SUPPLY, switch="keysight_daq970a") as (served, clock, connect):
        connect("supply").query("VOLT 120;OUTP ON;*OPC?")
        connect("switch").query("ROUT:CLOS (@105);*OPC?")
        clock.sleep(500)
        first = served.world
        with closing(Simulator(served.bench.simulator)) as onlooker:
            assert onlooker.now() > 500 and served.world is first
        clock.close()
        with closing(Simulator(served.bench.simulator)) as second:
            assert second.now() < 1 and served.world is not first
            assert served.state()["relays"] == {Wire("switch", 105)}
            assert served.state()["supplies"]["supply"].volts == pytest.approx(120, abs=1)


def test_the_virtual_operator_works_but_makes_no_finding():
    with live(Known()) as (_, operator, _):
        assert operator.ask(Request("insulation", "Read it.", "number")) == "250"
        for key in ("finding", "make-tea"):
            with pytest.raises(NotTested):
                operator.ask(Request(key, "Do it."))


def test_a_bench_that_has_gone_is_a_bench_fault():
    with live() as (served, _, _):
        clock = Simulator(served.bench.simulator)
        clock.sleep(5)
    with pytest.raises(BenchFault, match="stopped answering"):
        clock.sleep(1)
    assert clock.now() == 5


def test_a_failure_of_the_model_drops_one_connection_and_is_logged(caplog):
    world = Known()
    world.at_the_leads = None
    with live(world, meter="keysight_34465a") as (_, _, connect):
        with pytest.raises(BROKEN):
            connect("meter", 0.3).query("READ?")
        assert "VIRTUAL" in connect("meter").query("*IDN?")
    assert "The virtual meter has failed" in caplog.text


@pytest.mark.parametrize(("kind", "stale"), [("late", "+6.00000E+01"), ("half", "00E+01")])
def test_a_held_reply_answers_the_next_query(kind, stale):
    with live(**SUPPLY) as (served, _, connect):
        supply = connect("supply")
        served.faults.inject("supply", kind, matching="freq?", after=1)
        assert supply.query("FREQ?") == "+6.00000E+01"
        supply.timeout = 300
        with pytest.raises(VisaIOError):
            supply.query("FREQ?")
        supply.timeout = 10_000
        assert supply.query("OUTP?") == stale
        assert connect("supply").query("OUTP?") == "0"
        assert served.faults.injected == [("supply", kind, "FREQ?")]


def test_a_tektronix_reply_survives_a_disconnect():
    with live(scope="tektronix_mso") as (served, clock, connect):
        served.faults.inject("scope", "late")
        first = connect("scope")
        first.write("*OPC?")
        clock.now()
        first.close()
        assert connect("scope").query("*IDN?") == "1"


def test_drop_gone_and_trip():
    with live(**SUPPLY) as (served, _, connect):
        served.faults.inject("supply", "drop")
        with pytest.raises(BROKEN):
            connect("supply", 0.2).query("*IDN?")
        assert connect("supply").query("VOLT 120;OUTP ON;OUTP?") == "1"
        served.faults.inject("supply", "gone")
        for _ in range(2):
            with pytest.raises(BROKEN):
                connect("supply", 0.2).query("*IDN?")
        served.faults.restore("supply")
        assert served.state()["supplies"]["supply"]
        served.faults.trip("supply")
        assert served.state()["supplies"] == {"supply": None}


def test_random_faults_are_seeded_and_bounded():
    def replies(seed):
        with live(**SUPPLY) as (served, _, connect):
            served.faults.at_random(0.3, seed=seed, kinds=["garbage"], most=20)
            supply = connect("supply")
            return [supply.query("FREQ?") for _ in range(200)]

    assert replies(1) == replies(1) != replies(2)
    assert Counter(replies(1))["+6.00000E+01"] == 180
