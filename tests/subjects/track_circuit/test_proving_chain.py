"""Each run shows that the proving chain can open, or else it passes nothing."""

import pytest

from tests.subjects.track_circuit.support import ONE_CIRCUIT, run, variant, virtual_bench
from trackproof.virtual.dialects.keysight_daq970a import KeysightDAQ970A
from trackproof.virtual.track_circuit.switchgear import Switchgear

CLEAR = "3.5.1-ballast"


def bench_with(closed_reads, test_relay):
    bench = virtual_bench()
    bench["instruments"]["switch"]["options"] = {"closed_reads": closed_reads}
    if not test_relay:
        del bench["rig"]["contactors"]["chain_test"]
    return bench


@pytest.mark.parametrize("test_relay", [True, False])
def test_a_sound_chain_is_broken_once(tmp_path, test_relay):
    done = run(tmp_path, CLEAR, bench=bench_with(1, test_relay), enquiry=ONE_CIRCUIT)
    assert done.verdict(CLEAR) == "pass"
    assert done.transcript.count("Break the proving chain") == (not test_relay)
    assert done.transcript.count("ROUT:CLOS (@216)") >= test_relay


@pytest.mark.parametrize(("closed_reads", "test_relay"), [(0, True), (1, True), (1, False)])
def test_a_broken_wire_proves_nothing(tmp_path, monkeypatch, closed_reads, test_relay):
    levels = KeysightDAQ970A._levels
    monkeypatch.setattr(KeysightDAQ970A, "_levels", lambda *at: levels(*at) | 1 << 4)
    equipment = variant(virtual={"mishaps": {"stuck_open": ["ballast_8", "ballast_9"]}})
    bench = bench_with(closed_reads, test_relay)
    done = run(tmp_path, CLEAR, "3.2.2-rate", bench=bench, equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.verdict(CLEAR) == "error" and "proving chain" in done[CLEAR]["reason"]
    assert done.transcript.count("Break the proving chain") == (not test_relay)


def test_a_chain_that_is_bridged_proves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(Switchgear, "proved", True)
    done = run(tmp_path, CLEAR, enquiry=ONE_CIRCUIT)
    assert done.verdict(CLEAR) == "error" and "even while it is broken" in done[CLEAR]["reason"]
