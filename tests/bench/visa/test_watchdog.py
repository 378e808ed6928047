"""The AC source switches itself off when the computer dies, and at no other time."""

import time

import pytest

from tests.bench.visa.support import LOOPBACK, make, make_context
from tests.bench.visa.test_sources import KEYSIGHT
from tests.bench.visa.virtual import on_virtual_bench
from trackproof import BenchFault, Request
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.clock import WallClock
from trackproof.virtual.serve import serving


@pytest.fixture
def rack():
    with on_virtual_bench("supply", "keysight_ac6800b") as rack:
        rack.is_on = lambda: rack.served.state()["supplies"]["supply"] is not None
        rack.instrument.switch_on(120, 50)
        yield rack


def test_a_dead_computer_leaves_the_supply_off_and_the_next_run_recovers(rack):
    rack.instrument.close()
    rack.clock.sleep(110)
    assert rack.is_on()
    rack.clock.sleep(20)
    assert not rack.is_on()
    with pytest.raises(BenchFault, match="watchdog"):
        rack.connect().confirm()
    (supply := rack.connect()).prepare()
    supply.switch_on(120, 50)
    assert rack.is_on()


def test_it_is_fed_through_a_soak_and_through_slow_work_by_the_operator(rack):
    started = rack.clock.now()
    rack.clock.sleep(4 * 3600)
    assert rack.clock.now() - started == pytest.approx(4 * 3600, abs=1)
    rack.world.operate = lambda key, values: rack.served._server.stage.advance(200) or "done"
    for _ in range(20):
        rack.clock.ask(Request("look", "Look."))
    rack.instrument.confirm()
    assert rack.is_on()


def test_a_feed_that_meets_a_mishap_is_made_good(rack):
    rack.served.faults.inject("supply", "drop", matching="OUTP?")
    rack.served.faults.inject("supply", "garbage", matching="OUTP?", after=3)
    rack.clock.sleep(3600)
    assert rack.is_on() and len(rack.served.faults.injected) == 2


def test_it_is_left_disarmed_with_the_output_off(rack):
    rack.instrument.switch_off()
    sent = len(rack.transcript)
    rack.clock.sleep(3600)
    assert len(rack.transcript) == sent
    rack.instrument.switch_on(120, 50)
    assert rack.is_on()


def test_on_a_real_clock_it_is_fed_while_the_run_waits_for_a_person():
    entry = {"driver": "keysight_ac6800b", "address": LOOPBACK.format(0)}
    with serving(BenchFile(name="Test", instruments={"supply": entry}), None) as served:
        address, context = served.bench.instruments["supply"].address, make_context(WallClock())
        supply = make("supply", entry["driver"], address, context, options={"watchdog_s": "2"})
        supply.switch_on(120, 50)
        time.sleep(2.5)  # not through the bench's clock, as when a question is waiting
        supply.confirm()
        supply.close()
        time.sleep(2.1)
        with pytest.raises(BenchFault, match="watchdog"):
            supply.confirm()
        supply.close()


def test_a_source_without_one_names_the_option_that_turns_it_off(scripted):
    refusing = KEYSIGHT | {"OUTP:PROT:WDOG:DEL?": None}
    with pytest.raises(BenchFault, match="watchdog_s: 0"):
        scripted("supply", "keysight_ac6800b", refusing)[0].prepare()
    supply, script = scripted("supply", "keysight_ac6800b", refusing, options={"watchdog_s": "0"})
    supply.prepare()
    supply.switch_on(138, 50)
    assert not [command for command in script.sent if "WDOG" in command]
