import pytest

from tests.subjects.track_circuit.by_hand.support import exchanges
from tests.subjects.track_circuit.support import run, virtual_bench
from trackproof.bench.operator.request import Declined
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.virtual.track_circuit.technician import RigTechnician

BY_HAND = {"others": "manual"}


def drop_shunts(folder, equipment="compliant"):
    bench = virtual_bench()
    bench["rig"] = BY_HAND | {"relays": bench["rig"]["relays"]}
    return run(folder, "3.1-shunt", plan="acceptance", equipment=equipment, bench=bench)


def test_a_drop_shunt_is_one_question_and_agrees_with_the_rigs_own_search(tmp_path):
    (other := tmp_path / "automatic").mkdir()
    done, searched = drop_shunts(tmp_path), run(other, "3.1-shunt", plan="acceptance")
    asked = [each.key for each in exchanges(done)]
    assert done.verdict("3.1-shunt") == "pass"
    assert asked.count("shunt.drop") == len(done.readings("3.1-shunt")) == 5
    assert asked[asked.index("shunt.drop") :].count("rig.read") == 0
    for ours, its in zip(done.readings("3.1-shunt"), searched.readings("3.1-shunt"), strict=True):
        assert ours["value"] == pytest.approx(its["value"], abs=its["uncertainty"])


def test_a_weak_shunt_fails(tmp_path):
    assert drop_shunts(tmp_path, "weak-shunt").verdict("3.1-shunt") == "fail"


def test_whoever_cannot_search_is_led_through_it(tmp_path, monkeypatch):
    def decline(self, request):
        raise Declined("cannot")

    monkeypatch.setattr(RigTechnician, "answer", lambda *_: None)
    monkeypatch.setattr(TerminalOperator, "ask", decline)
    done = drop_shunts(tmp_path)
    assert done.verdict("3.1-shunt") == "pass"
    assert "Open shunt_on and every cell." in done.transcript
    assert done.transcript.count("> rig.read") > 50
