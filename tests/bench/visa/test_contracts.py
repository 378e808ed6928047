"""What each role promises, held against every driver for it, on the virtual bench."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.bench.visa.virtual import covers, drivers_for, on_virtual_bench
from trackproof import Acquisition, BenchFault, Channel, NotTested, Trigger
from trackproof.virtual.world import Mains

ROLES = ("supply", "power", "scope", "meter", "switch", "generator", "chamber", "thermometer")


def contract(*roles):
    pairs = [(role, driver) for role in roles for driver in drivers_for(role)]
    return pytest.mark.parametrize("rack", pairs, indirect=True, ids=lambda pair: pair[1])


@pytest.fixture
def rack(request):
    with on_virtual_bench(*request.param) as rack:
        yield rack


def refused(rack, action, *arguments):
    """Out of range: a fault, with nothing sent."""
    before = len(rack.transcript)
    with pytest.raises(BenchFault, match="outside its range"):
        action(*arguments)
    assert len(rack.transcript) == before


def after_a_kill(rack):
    """A new driver, never prepared, meets the instrument as the last one left it."""
    rack.instrument.close()
    rack.connect().make_safe()


@contract(*ROLES)
def test_instrument(rack):
    assert rack.instrument.identify().virtual
    rack.instrument.confirm()
    rack.instrument.make_safe()
    rack.instrument.prepare()
    rack.instrument.confirm()
    assert not [line for line in rack.transcript if line[1] == "!"]


@contract("supply")
def test_supply(rack):
    supply, state = rack.instrument, rack.served.state
    for volts, hertz in [(102, 49), (138, 51)]:
        supply.switch_on(volts, hertz)
        supply.confirm()
        mains = state()["supplies"]["supply"]
        assert (mains.volts, mains.hertz) == pytest.approx((volts, hertz), rel=0.005)
    for volts, hertz in [(240, 50), (-1, 50), (120, 5), (math.nan, 50)]:
        refused(rack, supply.switch_on, volts, hertz)
    supply.switch_off()
    assert state()["supplies"]["supply"] is None

    supply.switch_on(120, 50)
    rack.served.faults.trip("supply")
    with pytest.raises(BenchFault, match="tripped"):
        supply.confirm()
    supply.prepare()
    supply.switch_on(120, 50)
    assert isinstance(state()["supplies"]["supply"], Mains)
    after_a_kill(rack)
    assert state()["supplies"]["supply"] is None


@contract("power")
def test_power_analyser(rack):
    started = rack.clock.now()
    power = rack.instrument.mean_power(60)
    assert 60 <= rack.clock.now() - started < 62
    assert covers(power.watts, 47.1) and covers(power.volts, 138)
    assert covers(power.volt_amps, 138 * 0.6)
    # Peaks that the first range would clamp.
    rack.world.draw = replace(rack.world.draw, watts=65, peak_amps=12)
    assert covers(rack.instrument.mean_power(30).watts, 65)
    rack.world.draw = replace(rack.world.draw, peak_amps=100)
    with pytest.raises(BenchFault, match="highest range"):
        rack.instrument.mean_power(10)
    refused(rack, rack.instrument.mean_power, 0)


@contract("scope")
def test_oscilloscope(rack):
    scope, channels = rack.instrument, {1: Channel("rails", -50, 200), 2: Channel("step", -1, 6)}

    def stimulus():
        rack.clock.sleep(0.3)
        rack.world.step_at = rack.clock.now()

    timed = Acquisition(channels, 1.0, 1e-4, Trigger(2, 2.5, before_s=0.2))
    rails, step = scope.capture(timed, stimulus).values()
    for trace in (rails, step):
        assert trace.length_s >= 0.999 and trace.interval_s <= 1.001e-4 and not trace.clipped
        assert trace.start_s == pytest.approx(-0.2, abs=0.003)
    assert step.times[np.argmax(step.volts > 2.5)] == pytest.approx(0, abs=3e-4)
    assert covers(rails.voltage(np.median(rails.volts[rails.volts > 70])), 150)
    assert covers(rails.voltage(np.median(rails.volts)), -10)
    starts = rails.times[1:][np.diff((rails.volts > 70).astype(int)) == 1]
    assert np.diff(starts) == pytest.approx(0.25, abs=2e-4)

    # With no trigger, silence is recorded too, and never the capture before.
    rack.world.step_at = np.inf
    quiet = scope.capture(Acquisition({2: channels[2]}, 0.5, 1e-4))[2]
    assert abs(quiet.volts).max() < 0.5
    assert scope.capture(Acquisition({1: Channel("rails", -20, 60)}, 0.6, 1e-4))[1].clipped
    with pytest.raises(BenchFault, match="no trigger came"):
        scope.capture(timed)
    assert not scope.capture(replace(timed, trigger=Trigger(1, 70, rising=False)))[1].clipped
    refused(rack, scope.capture, replace(timed, trigger=Trigger(2, 50)))
    refused(rack, scope.capture, replace(timed, interval_s=1e-9))
    refused(rack, scope.capture, replace(timed, channels={2: Channel("step", 5, 5)}))


@contract("meter")
def test_meter(rack):
    for function, truth in rack.world.truth.items():
        reading = rack.instrument.read(function, truth * 1.1, repeats=4)
        assert len(reading.samples) == 4 and covers(reading, truth)
    with pytest.raises(BenchFault, match="over its range"):
        rack.instrument.read("dc volts", 5)
    refused(rack, rack.instrument.read, "dc volts", 2000)


@contract("switch")
def test_switch(rack):
    switch = rack.instrument
    for channel, closed in [(101, True), (220, True), (105, True), (101, False)]:
        switch.set_channel(channel, closed)
    switch.confirm()
    assert switch.closed([220, 101, 105]) == {105, 220}
    assert {wire.channel for wire in rack.served.state()["relays"]} == {105, 220}
    assert (switch.read_inputs(301), switch.read_inputs(302)) == (0b10010110, 1)
    with pytest.raises(BenchFault, match="not a relay"):
        switch.set_channel(301, True)
    after_a_kill(rack)
    assert not rack.served.state()["relays"]


@contract("generator")
def test_generator(rack):
    generator, state = rack.instrument, rack.served.state
    # From a large offset to a large swing and back: neither could be set over the other.
    for hertz, rms_v, offset_v in [(300, 6, 400), (50, 340, 0), (52, 340, 0), (600, 1.5, -400)]:
        level = generator.play_sine(hertz, rms_v, offset_v)
        sine = state()["generator"]
        assert covers(level, sine.rms_v) and sine.hertz == pytest.approx(hertz)
        assert sine.offset_v == pytest.approx(offset_v, rel=0.03, abs=0.2)
    for low in (-25, 0):
        pulse = np.array([0, 150, 75, low, low, 0, 0, 0, 0, 0])
        peak = generator.play(pulse, 1e-3)
        played = state()["generator"]
        assert covers(peak, played.volts.max()) and played.interval_s == pytest.approx(1e-3)
        assert played.volts == pytest.approx(pulse, rel=0.03, abs=0.5)
    generator.play(np.zeros(100), 1e-3)
    generator.confirm()
    refused(rack, generator.play_sine, 50, 400)
    refused(rack, generator.play, [0, math.nan], 1e-3)
    generator.stop()
    assert state()["generator"] is None
    generator.play_sine(50, 10)
    after_a_kill(rack)
    assert state()["generator"] is None


@contract("chamber")
def test_chamber(rack):
    chamber = rack.instrument
    for celsius, humidity in [(-10, None), (50, 90), (70, None)]:
        chamber.set_climate(celsius, humidity)
        rack.clock.sleep(4 * 3600)
        chamber.confirm()
        climate = chamber.climate()
        assert covers(climate.celsius, celsius)
        assert humidity is None or covers(climate.humidity, humidity)
    refused(rack, chamber.set_climate, 400)
    refused(rack, chamber.set_climate, 50, 120)
    after_a_kill(rack)
    rack.clock.sleep(12 * 3600)
    assert rack.connect().climate().celsius.value < 30


@contract("thermometer")
def test_thermometer(rack):
    for unit, truth in rack.world.cases.items():
        assert covers(rack.instrument.celsius(unit), truth)
    miswired = rack.connect(options={"transmitter_channel": "107", "receiver_channel": "0"})
    with pytest.raises(BenchFault, match="channel 107, is open"):
        miswired.celsius("transmitter")
    with pytest.raises(NotTested, match="no thermocouple on the receiver"):
        miswired.celsius("receiver")
