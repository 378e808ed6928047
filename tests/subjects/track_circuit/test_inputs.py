"""Other enquiries, sparser equipment files and smaller benches: tested, or honestly not."""

import pytest

from tests.subjects.track_circuit.support import (
    ONE_CIRCUIT,
    one_circuit,
    run,
    variant,
    virtual_bench,
)
from tests.support import ROOT
from trackproof import InputError, Specification
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.catalogue import Catalogue
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry

BARE = {"supplier": "Example Ltd", "model": "M", "serial": "1"}


def test_an_enquiry_brings_its_own_lengths_ballast_and_limit(tmp_path):
    done = run(
        tmp_path, "3.3-short-track", "3.3-long-track", "3.2.7-spark-gap", enquiry="country-line"
    )
    assert [done.verdict(name) for name in ("3.3-short-track", "3.3-long-track")] == ["pass"] * 2
    assert done.verdict("3.2.7-spark-gap") == "not-applicable"
    clear, shunted, *broken = (
        each["conditions"]
        for each in done.readings("3.3-long-track")
        if each["name"] != "clear margin"
    )
    assert {round(at["ballast_ohm_km"], -1) for at in broken} >= {10, 20, 50}
    assert min(at["ballast_ohm_km"] for at in broken) == 10
    assert [each["name"] for each in done.record["variations"] if each["concession"]] == []
    assert (clear["length_m"], clear["ballast_ohm_km"]) == (2000, 10)
    assert 0.25 < shunted["shunt_ohm"] < 0.29


def specification(settings):
    catalogue = read_yaml(ROOT / "fixtures/standards/sps20.yaml", Catalogue)
    return Specification(catalogue, TrackCircuitEnquiry(settings=settings))


@pytest.mark.parametrize(
    ("name", "value", "concession"),
    [
        ("ripple levels", [0.25, 0.44, 0.99, 4.04], True),
        ("ripple levels", [5, 1, 0.5, 0.25], False),
        ("broken rail with earthed masts", "judged", False),
        ("double rail lengths", [50, 500, 800, 1000], False),
        ("double rail lengths", [50, 500, 800], True),
        ("wet ballast", 1.0, False),
        ("wet ballast", 3.0, True),
        ("settling time", 1.0, True),
    ],
)
def test_only_an_easier_setting_is_a_concession(name, value, concession):
    assert [each.concession for each in specification({name: value}).variations] == [concession]


def test_each_ripple_tone_needs_its_level():
    with pytest.raises(InputError, match="wrong number of values"):
        specification({"ripple levels": [4]})


@pytest.mark.parametrize(
    ("settings", "reasons"),
    [
        ({"double rail lengths": [1010]}, {"3.2.8-length": "multiples of 25 m"}),
        ({"wet ballast": 0.1}, {"3.2.8-length": "cannot leak"}),
        (
            {"structure earths": [5], "chopper step": 0.01, "distortion factor": 0.1},
            {
                "3.2.7-spark-gap": "no structure earth of 5",
                "3.2.1-chopper": "step",
                "3.2.3-distortion": "more than 1",
            },
        ),
    ],
)
def test_what_the_rig_cannot_make_is_not_tested(settings, reasons, tmp_path):
    done = run(tmp_path, *reasons, enquiry=one_circuit(settings))
    for name, reason in reasons.items():
        assert done.verdict(name) == "not-tested"
        assert reason in done[name]["reason"]


def test_what_the_supplier_has_not_declared_is_not_tested(tmp_path):
    lacking = {
        "3.1-shunt": "receiver_v",
        "3.5.1-relay": "relay_v",
        "3.6-steady-voltage": "test_points",
    }
    done = run(tmp_path, "3.2.2-rate", *lacking, equipment=BARE, enquiry=ONE_CIRCUIT)
    assert (done.status, done.verdict("3.2.2-rate")) == (3, "pass")
    for name, key in lacking.items():
        assert done.verdict(name) == "not-tested"
        assert key in done[name]["reason"]


def test_cable_faults_alone_do_not_prove_failure_to_safety(tmp_path):
    done = run(
        tmp_path,
        "3.1-fail-safe",
        equipment=variant(component_faults=[], virtual={"components": None}),
        enquiry=ONE_CIRCUIT,
    )
    assert done.verdict("3.1-fail-safe") == "not-tested"
    assert len(done.readings("3.1-fail-safe", "this circuit or its neighbour", "pass")) == 12


def test_the_wrong_relay_fails(tmp_path):
    done = run(tmp_path, "3.5.1-relay", enquiry=ONE_CIRCUIT | {"relay_v": 24})
    assert done["3.5.1-relay"]["reason"] == "relay that it is made for: 50 V, not 24 V"


@pytest.mark.parametrize("reach", [{"least_adjustment": 1}, {"most_adjustment": 0.1}], ids=str)
def test_a_receiver_that_cannot_be_set_fails_and_passes_no_shunt_test(reach, tmp_path):
    equipment = variant(virtual={"receiver": reach})
    done = run(
        tmp_path, "3.5.2-adjustment", "3.2.2-release", equipment=equipment, enquiry=ONE_CIRCUIT
    )
    assert done.readings("3.5.2-adjustment", "receiver voltage error", "fail")
    assert done.verdict("3.2.2-release") == "not-tested"
    assert "not set up" in done["3.2.2-release"]["reason"]


def test_a_24_v_receiver_works_a_24_v_relay_on_a_single_rail_indoors(tmp_path):
    enquiry = {"rails": ["single"], "housing": ["indoor"], "traction": [], "relay_v": 24}
    done = run(tmp_path, "3.5.1-relay", equipment=variant(relay_v=24), enquiry=enquiry)
    (coil,) = done.readings("3.5.1-relay", "relay coil voltage", "pass")
    assert coil["lower"] < 24 < coil["value"] < 30


@pytest.mark.parametrize(
    ("name", "virtual"),
    [
        ("3.5.1-ballast", {"receiver": {"threshold": 0.9}}),
        ("3.5.3-pickup-delay", {"receiver": {"pickup_delay_s": 0.2}}),
        ("3.5.3-pickup-delay", {"receiver": {"pickup_delay_s": 6}}),
        ("3.2.3-segments", {"receiver": {"crosstalk": 0.55}}),
        ("3.4-humidity", {"receiver": {"leakage_when_damp": 0.5}}),
        ("3.2.1-peak", {"transmitter": {"tall_every": 20, "tall_factor": 2}}),
        (
            "3.2.1-chopper",
            {
                "receiver": {
                    "pickup_delay_s": 5,
                    "resonances": [{"hertz": 400, "bandwidth_hz": 16, "gain": 8}],
                }
            },
        ),
    ],
    ids=[
        "wet",
        "hasty",
        "tardy",
        "high alone only when strong",
        "damp",
        "one tall pulse",
        "slow to show a chopper",
    ],
)
def test_faults_beyond_the_examples_are_caught(name, virtual, tmp_path):
    done = run(tmp_path, name, equipment=variant(virtual=virtual), enquiry=ONE_CIRCUIT)
    assert done.verdict(name) == "fail", done[name]["reason"]


def test_a_powered_receiver_is_fed_from_the_far_supply(tmp_path):
    equipment = variant(receiver_needs_supply=True)
    done = run(tmp_path, "3.5.1-supply", "3.1-polarity", equipment=equipment, enquiry=ONE_CIRCUIT)
    assert (done.verdict("3.5.1-supply"), done.verdict("3.1-polarity")) == ("pass", "pass")
    at = [each["conditions"] for each in done.readings("3.5.1-supply")]
    assert {(each["supply_hz"], each["far_supply_hz"]) for each in at} == {(49, 51), (51, 49)}


def test_an_absent_role_spoils_only_its_own_tests(tmp_path):
    bench = virtual_bench()
    absent = {"power": "3.2.2-power", "generator": "3.2.3-segments", "chamber": "3.4-humidity"}
    for role in absent:
        del bench["instruments"][role]
    done = run(tmp_path, "3.5.1-ballast", *absent.values(), bench=bench, enquiry=ONE_CIRCUIT)
    assert done.verdict("3.5.1-ballast") == "pass"
    assert {done.verdict(name) for name in absent.values()} == {"not-tested"}
