"""A fault of the bench is an error. It is never a pass, and never the supplier's failure."""

import pytest

from tests.plans.support import ONE_CIRCUIT, run, variant
from tests.support import verdicts
from trackproof import BenchFault, Rig
from trackproof.virtual.track_circuit.world import TrackWorld
from trackproof.virtual.world import Mains

MISHAPS = [
    ("3.2.1-chopper", {"dead_amplifier": True}, "amplifier"),
    ("3.2.5-dc-traction", {"dead_amplifier": True}, "amplifier"),
    ("3.2.3-segments", {"dead_amplifier": True}, "amplifier"),
    ("3.2.6-ac-traction", {"stuck_open": ["inject_track"]}, "stuck"),
    ("3.1-shunt", {"stuck_open": ["shunt_on"]}, "stuck"),
    ("3.1-broken-rail", {"stuck_open": ["break_a2"]}, "break_a2"),
    ("3.2.7-spark-gap", {"stuck_open": ["earth_0r1"]}, "earth_0r1"),
    ("3.5.1-ballast", {"stuck_closed": ["shunt_on", "shunt_at_2"]}, "stuck"),
    ("3.2.1-peak", {"loose_probes": [1]}, "probe 1"),
    ("3.2.2-rate", {"loose_probes": [1]}, "probe 1"),
    ("3.2.8-length", {"loose_probes": [2]}, "probe 2"),
    ("3.2.2-release", {"loose_probes": [3]}, "channel 3"),
    ("3.2.2-release", {"loose_probes": [4]}, "probe 4"),
    ("3.5.3-pickup-delay", {"loose_probes": [4]}, "probe 4"),
]


@pytest.mark.parametrize(("name", "mishaps", "named"), MISHAPS, ids=str)
def test_a_mishap_is_an_error(name, mishaps, named, tmp_path):
    equipment = variant(virtual={"mishaps": mishaps})
    done = run(tmp_path, name, equipment=equipment, enquiry=ONE_CIRCUIT)
    assert (done.status, done.verdict(name)) == (3, "error")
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
    done = run(tmp_path, equipment=variant(virtual=dead), enquiry=ONE_CIRCUIT)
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
    done = run(tmp_path, "3.4-temperature", equipment="heat-drift")
    assert adjusted_at == pytest.approx([23, 23], abs=2)
    assert done.verdict("3.4-temperature") == "fail"


def test_a_run_cut_short_between_circuits_resumes_to_the_same_verdict(tmp_path, monkeypatch):
    lay = Rig.lay

    def interrupt(rig, rails, length_m):
        if rails == "double":
            raise KeyboardInterrupt
        lay(rig, rails, length_m)

    with monkeypatch.context() as patch:
        patch.setattr(Rig, "lay", interrupt)
        assert run(tmp_path, "3.2.8-length", equipment="short-reach").status == 3
    done = run(tmp_path, "3.2.8-length", equipment="short-reach", more=["--resume"])
    assert (done.status, len(done["3.2.8-length"]["tests"])) == (1, 6)
    assert len(done.readings("3.2.8-length", "relay on clear track")) == 6
