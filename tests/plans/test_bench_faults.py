"""A fault of the bench is an error. It is never a pass, and never the supplier's failure."""

import pytest

from tests.plans.support import ONE_CIRCUIT, run, variant
from tests.support import verdicts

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
