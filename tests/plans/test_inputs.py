"""Other enquiries, sparser equipment files and smaller benches: tested, or honestly not."""

import pytest

from tests.plans.support import ONE_CIRCUIT, run, variant, virtual_bench

BARE = {"supplier": "Example Ltd", "model": "M", "serial": "1"}


def test_an_enquiry_brings_its_own_lengths_ballast_and_limit(tmp_path):
    done = run(
        tmp_path, "3.3-short-track", "3.3-long-track", "3.2.7-spark-gap", enquiry="country-line"
    )
    assert [done.verdict(name) for name in ("3.3-short-track", "3.3-long-track")] == ["pass"] * 2
    assert done.verdict("3.2.7-spark-gap") == "not-applicable"
    clear, shunted = (each["conditions"] for each in done.readings("3.3-long-track"))
    assert (clear["length_m"], clear["ballast_ohm_km"]) == (2000, 10)
    assert 0.25 < shunted["shunt_ohm"] < 0.28


@pytest.mark.parametrize(
    ("name", "settings", "reason"),
    [
        ("3.2.8-length", {"double rail lengths": [1010]}, "multiples of 25 m"),
        ("3.2.8-length", {"wet ballast": 0.1}, "cannot leak"),
        ("3.2.7-spark-gap", {"structure earths": [5]}, "no structure earth of 5"),
        ("3.2.5-dc-traction", {"ripple levels": [4]}, "ripple levels"),
        ("3.2.1-chopper", {"chopper step": 0.01}, "step"),
    ],
)
def test_what_the_rig_cannot_make_is_not_tested(name, settings, reason, tmp_path):
    done = run(
        tmp_path, name, enquiry=ONE_CIRCUIT | {"settings": ONE_CIRCUIT["settings"] | settings}
    )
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
    )
    assert done.verdict("3.1-fail-safe") == "not-tested"
    assert len(done.readings("3.1-fail-safe", "this circuit or its neighbour", "pass")) == 12


def test_the_wrong_relay_fails(tmp_path):
    done = run(tmp_path, "3.5.1-relay", enquiry=ONE_CIRCUIT | {"relay_v": 24})
    assert done["3.5.1-relay"]["reason"] == "relay that it is made for: 50 V, not 24 V"


def test_a_receiver_that_cannot_reach_the_set_up_voltage_fails(tmp_path):
    equipment = variant(virtual={"receiver": {"least_adjustment": 1, "most_adjustment": 1.1}})
    done = run(tmp_path, "3.5.2-adjustment", equipment=equipment, enquiry=ONE_CIRCUIT)
    assert done.readings("3.5.2-adjustment", "receiver voltage error", "fail")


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
