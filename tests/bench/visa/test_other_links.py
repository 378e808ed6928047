"""The drivers over VXI-11 on loopback, and over a serial line made of a pseudo-terminal."""

import sys
from itertools import count
from types import SimpleNamespace

import pytest

from tests.bench.visa.test_mishaps import USES, WITH_SERIAL_PORT, every_driver, strike_each_message
from tests.bench.visa.virtual import on_virtual_bench
from trackproof import Acquisition, BenchFault, Channel
from trackproof.bench.visa import port
from trackproof.virtual.faults import LINK_FAULTS

needs_terminal = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
serial_drivers = pytest.mark.parametrize(("role", "driver"), WITH_SERIAL_PORT.items())


def use_with_one_fault_of_each_kind(rack):
    USES[rack.role](rack)
    assert not [line for line in rack.transcript if line[1] == "!"]
    for kind in LINK_FAULTS:
        rack.served.faults.inject(rack.role, kind, matching="?", after=1)
        USES[rack.role](rack)
    assert len(rack.served.faults.injected) == len(LINK_FAULTS)


@every_driver
def test_over_vxi11(role, driver):
    with on_virtual_bench(role, driver, link="vxi11") as rack:
        use_with_one_fault_of_each_kind(rack)


@needs_terminal
@serial_drivers
def test_over_a_serial_line(role, driver):
    with on_virtual_bench(role, driver, timeout_s=0.3, link="serial") as rack:
        assert rack.instrument.on_serial_port
        use_with_one_fault_of_each_kind(rack)


@pytest.mark.validate
@needs_terminal
@serial_drivers
def test_any_one_message_may_vanish_from_a_serial_line(role, driver):
    assert strike_each_message(role, driver, "drop", timeout_s=0.2, link="serial") >= 5


def test_a_long_record_over_vxi11_does_not_run_out_of_time(monkeypatch):
    """pyvisa-py takes the whole time so far off the timeout again at each piece of one read."""
    ticks = count(0, 0.01)
    monkeypatch.setattr("pyvisa_py.tcpip.time", SimpleNamespace(time=lambda: next(ticks)))
    long = Acquisition({1: Channel("rails", -50, 200)}, 1.0, 5e-6)
    with on_virtual_bench("scope", "keysight_infiniivision", link="vxi11") as rack:
        assert len(rack.instrument.capture(long)[1].volts) == 200_000
        monkeypatch.setattr(port, "_OTHER_CHUNK", 1 << 20)
        with pytest.raises(BenchFault, match="no answer"):
            rack.instrument.capture(long)
