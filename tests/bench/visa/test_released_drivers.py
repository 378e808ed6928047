"""A workspace's copies of released drivers work with today's engine and virtual instruments."""

import inspect
from pathlib import Path

import pytest

from tests.bench.visa.test_mishaps import USES, every_driver
from tests.bench.visa.virtual import covers, on_virtual_bench
from tests.releases.support import released_workspace
from trackproof.workspace import Workspace


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return Workspace(released_workspace(tmp_path_factory.mktemp("released")))


@every_driver
def test_each_does_its_work(released, role, driver):
    with on_virtual_bench(role, driver, workspace=released) as rack:
        own = Path(inspect.getfile(type(rack.instrument))).is_relative_to(released.root)
        assert own == (role != "thermometer")
        USES[role](rack)
        if role == "meter":
            assert covers(rack.instrument.read("ac volts", 150), 119.87)
        assert not [line for line in rack.transcript if line[1] == "!"]


def test_a_released_switch_driver_gets_the_inputs_sense_and_moves_several_relays(released):
    options = {"closed_reads": "0"}
    with on_virtual_bench("switch", "keysight_34970a", options=options, workspace=released) as rack:
        assert rack.instrument.read_inputs(301) == 0b10010110
        rack.instrument.set_channels([101, 205], True)
        assert {wire.channel for wire in rack.served.state()["relays"]} == {101, 205}
