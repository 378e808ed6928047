"""Link mishaps, provoked through the virtual bench, against every driver."""

from itertools import count

import numpy as np
import pytest

from tests.bench.visa.virtual import covers, drivers_for, on_virtual_bench
from trackproof import Acquisition, BenchFault, Channel, Trigger


def use_supply(rack):
    rack.instrument.switch_on(138, 50)
    assert rack.served.state()["supplies"]["supply"].volts == pytest.approx(138, rel=0.005)
    rack.instrument.switch_off()
    assert rack.served.state()["supplies"]["supply"] is None


def use_power(rack):
    rack.world.draw = type(rack.world.draw)(138, 50, 40 + rack.clock.now() % 20, 0.6, 2.5)
    assert covers(rack.instrument.mean_power(4).watts, rack.world.draw.watts)


def use_scope(rack):
    steps = []

    def stimulus():
        rack.clock.sleep(0.01)
        steps.append(rack.clock.now())
        rack.world.step_at = steps[-1]

    rack.world.step_at = np.inf
    channels = {1: Channel("rails", -50, 200), 2: Channel("step", -1, 6)}
    timed = Acquisition(channels, 0.3, 3e-4, Trigger(2, 2.5, before_s=0.1))
    rails, step = rack.instrument.capture(timed, stimulus).values()
    assert len(steps) == 1
    assert covers(rails.voltage(np.median(rails.volts[rails.volts > 70])), 150)
    assert step.times[np.argmax(step.volts > 2.5)] == pytest.approx(0, abs=1e-3)
    assert step.volts.max() < 6


def use_meter(rack):
    for function in ("dc volts", "ohms"):
        rack.world.truth[function] *= 1.01
        truth = rack.world.truth[function]
        assert covers(rack.instrument.read(function, truth, repeats=2), truth)


def use_switch(rack):
    rack.instrument.set_channel(103, True)
    assert {wire.channel for wire in rack.served.state()["relays"]} == {103}
    assert rack.instrument.closed([102, 103]) == {103}
    assert [rack.instrument.read_inputs(channel) for channel in (301, 302)] == [0b10010110, 1]
    rack.instrument.make_safe()
    assert not rack.served.state()["relays"]


def use_generator(rack):
    level = rack.instrument.play_sine(300, 6, 15)
    assert covers(level, rack.served.state()["generator"].rms_v)
    pulse = [0, 150, -25, 0, 0, 0, 0, 0]
    rack.instrument.play(pulse, 1e-3)
    assert rack.served.state()["generator"].volts == pytest.approx(pulse, rel=0.03, abs=0.5)
    rack.instrument.stop()
    assert rack.served.state()["generator"] is None


def use_chamber(rack):
    celsius = 50 if rack.instrument.climate().celsius.value < 45 else 40
    rack.instrument.set_climate(celsius, 60)
    rack.clock.sleep(3600)
    climate = rack.instrument.climate()
    assert covers(climate.celsius, celsius) and covers(climate.humidity, 60)


def use_thermometer(rack):
    for unit, truth in rack.world.cases.items():
        assert covers(rack.instrument.celsius(unit), truth)


USES = {
    "supply": use_supply,
    "power": use_power,
    "scope": use_scope,
    "meter": use_meter,
    "switch": use_switch,
    "generator": use_generator,
    "chamber": use_chamber,
    "thermometer": use_thermometer,
}
WITH_SERIAL_PORT = {
    "supply": "chroma_61600",
    "power": "yokogawa_wt310e",
    "switch": "keysight_34970a",
    "chamber": "espec",
}
every_driver = pytest.mark.parametrize(
    ("role", "driver"), [(role, driver) for role in USES for driver in drivers_for(role)]
)


def strike_each_message(role, driver, kind, timeout_s, stride=1, link="socket"):
    """Use the instrument over and over, with the fault one message later each time."""
    with on_virtual_bench(role, driver, timeout_s, link=link) as rack:
        faults = rack.served.faults
        USES[role](rack)
        for struck, after in enumerate(count(0, stride)):
            faults.inject(role, kind, after=after)
            USES[role](rack)
            if len(faults.injected) == struck:
                return struck


@every_driver
@pytest.mark.parametrize("kind", ["drop", "garbage"])
def test_one_fault_at_any_message_changes_nothing(role, driver, kind):
    assert strike_each_message(role, driver, kind, timeout_s=1) >= 5


@every_driver
@pytest.mark.parametrize("kind", ["late", "half"])
def test_a_late_or_half_reply_never_answers_the_next_query(role, driver, kind):
    # Each of these costs a timeout, so only every fifth message is struck.
    assert strike_each_message(role, driver, kind, timeout_s=0.15, stride=5) >= 1


@every_driver
def test_an_instrument_that_goes_away_is_a_fault_and_is_used_again_when_it_returns(role, driver):
    with on_virtual_bench(role, driver) as rack:
        rack.served.faults.remove(role)
        with pytest.raises(BenchFault, match=rf"^{role}.*4 attempts"):
            USES[role](rack)
        rack.served.faults.restore(role)
        rack.instrument.prepare()
        USES[role](rack)
