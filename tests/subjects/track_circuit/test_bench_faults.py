"""A fault of the bench is an error. It is never a pass, and never the supplier's failure."""

import pytest

from tests.subjects.track_circuit.support import (
    FEW_CASES,
    ONE_CIRCUIT,
    ONE_FAULT,
    one_circuit,
    run,
    variant,
)
from tests.support import verdicts
from trackproof import BenchFault, Rig
from trackproof.virtual.track_circuit.circuit import circuit_for
from trackproof.virtual.track_circuit.installation import Installation
from trackproof.virtual.track_circuit.world import TrackWorld
from trackproof.virtual.world import Mains

MISHAPS = {
    "dead amplifier": (
        {"dead_amplifier": True},
        dict.fromkeys(["3.2.1-chopper", "3.2.5-dc-traction", "3.2.3-segments"], "amplifier"),
    ),
    "contactors that will not close": (
        {"stuck_open": ["inject_track", "break_a2", "earth_0r1"]},
        {
            "3.2.6-ac-traction": "stuck",
            "3.1-broken-rail": "break_a2",
            "3.2.7-spark-gap": "earth_0r1",
        },
    ),
    "no shunt": ({"stuck_open": ["shunt_on"]}, {"3.1-shunt": "stuck"}),
    "welded shunt": ({"stuck_closed": ["shunt_on", "shunt_at_2"]}, {"3.5.1-ballast": "stuck"}),
    "probe 1": ({"loose_probes": [1]}, {"3.2.1-peak": "probe 1", "3.2.2-rate": "probe 1"}),
    "probe 2": ({"loose_probes": [2]}, {"3.2.8-length": "probe 2"}),
    "probe 3": ({"loose_probes": [3]}, {"3.2.2-release": "channel 3"}),
    "probe 4": (
        {"loose_probes": [4]},
        {"3.2.2-release": "probe 4", "3.5.3-pickup-delay": "probe 4"},
    ),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_is_an_error(mishap, tmp_path):
    mishaps, spoilt = MISHAPS[mishap]
    equipment = variant(virtual={"mishaps": mishaps})
    done = run(tmp_path, *spoilt, equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.status == 3
    for name, named in spoilt.items():
        assert done.verdict(name) == "error"
        assert named in done[name]["reason"]


def test_a_broken_lead_to_one_shunt_point_is_an_error(tmp_path, monkeypatch):
    """Its contactor moves, so the proving chain sees nothing wrong."""
    monkeypatch.setattr(
        "trackproof.virtual.track_circuit.world.circuit_for",
        lambda build, closed: circuit_for(build, closed - {"shunt_at_3"}),
    )
    done = run(tmp_path, "3.2.8-length", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.2.8-length") == "error"
    assert "shunt at the third quarter" in done["3.2.8-length"]["reason"]


def test_a_train_missed_once_is_not_retried_into_a_pass(tmp_path, monkeypatch):
    choose, missed = Rig.choose_shunt, []

    def poor_contact_once(rig, ohms, node, **how):
        if node == 3 and not missed:
            missed.append(ohms := 10)
        choose(rig, ohms, node, **how)

    monkeypatch.setattr(Rig, "choose_shunt", poor_contact_once)
    done = run(tmp_path, "3.2.8-length", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.2.8-length") == "not-tested"
    assert "erratic" in done["3.2.8-length"]["reason"]


def test_leads_that_come_off_in_the_operators_hands_are_errors(tmp_path, monkeypatch):
    operate = Installation.operate

    def clumsy(fitted, key, values):
        if key == "chamber.load":
            fitted.adjustment["this"] *= 0.01
        return "done" if key == "fault.fit" else operate(fitted, key, values)

    monkeypatch.setattr(Installation, "operate", clumsy)
    spoilt = {"3.4-humidity": "chamber was loaded", "3.1-fail-safe": "leads were not wired"}
    equipment = variant(component_faults=ONE_FAULT, virtual={"components": None})
    done = run(tmp_path, *spoilt, equipment=equipment, enquiry=ONE_CIRCUIT)
    for name, named in spoilt.items():
        assert done.verdict(name) == "error"
        assert named in done[name]["reason"]


@pytest.mark.parametrize(
    ("dead", "unaffected"),
    [
        ({"transmitter": {"lowest_supply_v": 1000}}, set()),
        (
            {"receiver": {"output": 0}},
            {"3.2.1-asymmetry", "3.2.1-peak", "3.2.2-rate", "3.2.2-power"},
        ),
    ],
    ids=["transmitter", "receiver"],
)
def test_dead_equipment_passes_no_test_that_needs_it_alive(dead, unaffected, tmp_path):
    equipment = variant(component_faults=ONE_FAULT, virtual=dead | {"components": None})
    done = run(tmp_path, equipment=equipment, enquiry=FEW_CASES)
    said = {
        name.removeprefix("SPS20-"): verdict
        for name, verdict in verdicts(done.folder).items()
        if "test" in done.requirements[name]["methods"] and verdict != "not-applicable"
    }
    assert done.status == 3
    passed = {name for name, verdict in said.items() if verdict == "pass"}
    assert passed == {"3.6-case-insulation", *unaffected}
    assert set(said.values()) == {"pass", "error"}


def test_a_supply_that_gives_less_than_it_says_is_an_error(tmp_path, monkeypatch):
    """At a true 125 V the over-voltage example would pass."""
    sound = TrackWorld.set_supply

    def sagging(world, role, mains):
        sound(world, role, mains and Mains(min(mains.volts, 125), mains.hertz))

    monkeypatch.setattr(TrackWorld, "set_supply", sagging)
    done = run(tmp_path, "3.2.1-peak", equipment="over-voltage", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.2.1-peak") == "error"
    assert "set to 138 V; the analyser reads 125" in done["3.2.1-peak"]["reason"]


def test_a_shorted_input_is_an_error(tmp_path, monkeypatch):
    """A stick relay whose input is stuck closed would hide every pick of the relay."""
    sound = TrackWorld._contacts
    monkeypatch.setattr(TrackWorld, "_contacts", lambda self: sound(self) | {"stayed_down": True})
    done = run(tmp_path, "3.2.6-ac-traction", equipment="mains-pickup", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.2.6-ac-traction") == "error"
    assert "stayed_down" in done["3.2.6-ac-traction"]["reason"]


def test_a_mishap_in_a_hot_chamber_does_not_readjust_the_drift_away(tmp_path, monkeypatch):
    """The next test sets the circuit up again, and may do so only after cooling it."""
    sound, heat, adjusted_at = TrackWorld.set_climate, [], []
    lay, prove = Rig.lay, Rig.prove

    def remember(world, celsius, humidity):
        heat.append(celsius)
        sound(world, celsius, humidity)

    def fail_once_when_hot(rig):
        if heat and heat[-1] > 45 and len(adjusted_at) == 1:
            raise BenchFault("a mishap")
        prove(rig)

    def note_air(rig, *circuit):
        adjusted_at.append(heat[-1] if heat else 23)
        lay(rig, *circuit)

    monkeypatch.setattr(TrackWorld, "set_climate", remember)
    monkeypatch.setattr(Rig, "prove", fail_once_when_hot)
    monkeypatch.setattr(Rig, "lay", note_air)
    enquiry = one_circuit({"outdoor temperatures": [50], "indoor temperatures": [70]})
    done = run(tmp_path, "3.4-temperature", equipment="heat-drift", enquiry=enquiry)
    assert adjusted_at == pytest.approx([23, 23], abs=2)
    assert done.verdict("3.4-temperature") == "fail"


def test_a_run_cut_short_between_circuits_resumes_to_the_same_verdict(tmp_path, monkeypatch):
    lay = Rig.lay

    def interrupt(rig, rails, length_m):
        if rails == "double":
            raise KeyboardInterrupt
        lay(rig, rails, length_m)

    lengths = {"single rail lengths": [50], "double rail lengths": [1000]}
    inputs = {"equipment": "short-reach", "enquiry": {"settings": lengths}}
    with monkeypatch.context() as patch:
        patch.setattr(Rig, "lay", interrupt)
        assert run(tmp_path, "3.2.8-length", **inputs).status == 3
    done = run(tmp_path, "3.2.8-length", **inputs, more=["--resume"])
    assert (done.status, len(done["3.2.8-length"]["tests"])) == (1, 2)
    assert len(done.readings("3.2.8-length", "relay on clear track")) == 2
