"""The samples pass both plans, and each faulty example fails its own requirement."""

import pytest
import yaml

from tests.support import ROOT

from .support import EQUIPMENT, on_bench

pytestmark = pytest.mark.xdist_group("interlocking samples")

PLANS = ("sds07", "sds11")
CATALOGUES = {
    plan: yaml.safe_load((ROOT / f"fixtures/standards/{plan}.yaml").read_text(encoding="utf-8"))
    for plan in PLANS
}
FAULTY = {
    entry["faulty_example"]: (plan, entry["id"])
    for plan, catalogue in CATALOGUES.items()
    for entry in catalogue["requirements"]
    if "faulty_example" in entry
}
WHERE = {
    "ignores-pilot-staff": {"condition": "half staff Box Ridge"},
    "proves-only-once": {"condition": "releasing switch Quarry siding"},
    "unlocked-route": {"route": "5M"},
    "short-approach": {"route": "1L"},
    "releases-on-one-track": {"route": "3M"},
    "auto-normalise-releases": {"route": "2M"},
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    return {
        "sds07": on_bench(folder, "sds07", "crossing-loop"),
        "sds11": on_bench(folder, "sds11", "crossing-loop"),
    }


def test_the_catalogues_are_whole():
    assert sum(len(each["requirements"]) for each in CATALOGUES.values()) == 14
    assert len(FAULTY) == 10


@pytest.mark.parametrize("plan", PLANS)
def test_a_sample_passes_every_requirement(runs, plan):
    run = runs[plan]
    assert (run.status, run.record["verdict"]) == (0, "compliant")
    assert run.verdicts == {entry["id"]: "pass" for entry in CATALOGUES[plan]["requirements"]}
    assert run.record["simulated"]
    superseded = any("ESD-05-01" in each for each in run.record["standard"]["notices"])
    assert superseded == (plan != "sds07")


@pytest.mark.parametrize("plan", ["sds07", "sds11"])
def test_a_different_layout_is_compliant(tmp_path, plan):
    run = on_bench(tmp_path, plan, "junction", bench="virtual")
    others = {key: verdict for key, verdict in run.verdicts.items() if verdict != "pass"}
    assert run.status == 0
    assert others == ({"SDS11-11.1.6-auto-normalise": "not-applicable"} if plan == "sds11" else {})


def test_measured_timers_hold_the_true_time_within_their_uncertainty(runs):
    timed = runs["sds11"].readings("time-release", "time release")
    assert sorted({each["lower"] for each in timed}) == [30, 60, 120, 180]
    for each in timed:
        assert (
            abs(each["value"] - each["claimed"] * 1.03) <= each["uncertainty"] < each["lower"] / 100
        )
        assert each["budget"]["polling interval"] > 0
    for each in runs["sds07"].readings("block-delay", "block delay"):
        assert abs(each["value"] - (15 * 1.03 + 0.15)) <= each["uncertainty"] < 0.5


def test_each_timed_sequence_has_a_diagram(runs):
    for plan, ending, name in [
        ("sds11", "time-release", "time release"),
        ("sds11", "power-off", "power-off time"),
        ("sds07", "block-delay", "block delay"),
    ]:
        charts = runs[plan].requirement(ending)["charts"]
        assert len(charts) == len(runs[plan].readings(ending, name)) > 0
        assert all(chart["kind"] == "timing" and chart["spans"] for chart in charts)


def test_locking_distances_follow_from_the_layout(runs):
    required = {
        each["conditions"]["route"]: each["lower"]
        for ending in ("running", "subsidiary", "ground")
        for each in runs["sds11"].readings(ending, "locking distance")
    }
    assert required == {
        **{"1M": 1200 + 600, "1L": 1200 + 600, "2M": 1500 + 450, "3M": 680 + 400, "5M": 250},
        **{"1S": 400, "2S": 500, "7S": 300},
    }


def test_a_switch_unit_that_the_bench_lacks_leaves_it_untested(tmp_path):
    run = on_bench(tmp_path, "sds11", "junction", "SDS11-11.1.3.3-ground")
    assert (run.status, set(run.verdicts.values())) == (3, {"not-tested"})
    assert "switch_2" in run.requirement("ground")["reason"]


@pytest.mark.parametrize("name", FAULTY)
def test_a_faulty_example_fails_its_requirement(tmp_path, name):
    plan, requirement = FAULTY[name]
    run = on_bench(tmp_path, plan, EQUIPMENT / "faulty" / f"{name}.yaml", requirement)
    assert (run.status, run.verdicts[requirement]) == (1, "fail")
    for failure in run.readings(requirement, verdict="fail"):
        assert WHERE.get(name, {}).items() <= failure["conditions"].items()
    assert any(chart["kind"] == "timing" for chart in run.requirement(requirement)["charts"])
