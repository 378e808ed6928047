import re

import pytest
import yaml

from tests.subjects.track_circuit.by_hand.support import UNIT, exchanges, real_bench, virtual_bench
from tests.subjects.track_circuit.support import ONE_CIRCUIT, run
from trackproof.cli import main
from trackproof.subjects.track_circuit.by_hand import network
from trackproof.subjects.track_circuit.changes import BrokenRail, Shunt
from trackproof.subjects.track_circuit.ladder import doubts

pytestmark = pytest.mark.xdist_group("simple bench")
HEADLINES = {
    "3.1-shunt": "weak-shunt",
    "3.2.8-length": "short-reach",
    "3.2.2-power": "power-hungry",
    "3.1-polarity": "polarity-blind",
    "3.2.7-spark-gap": "spark-gap-blind",
}


def test_acceptance_takes_few_questions_and_captures(accepted):
    done = accepted("compliant")
    asked = [each.key for each in exchanges(done)]
    assert (done.status, done.record["simulated"]) == (0, True)
    assert len(asked) <= 60
    assert asked.count("scope.capture") <= 8
    assert asked.count("shunt.drop") == len(done.readings("3.1-shunt")) == 3
    assert done.readings("3.2.1-peak")[0]["trace"] == done.readings("3.2.1-asymmetry")[1]["trace"]
    assert "departure from a fine ladder" in done.readings("3.1-shunt")[0]["budget"]


@pytest.mark.parametrize(
    ("example", "requirement"),
    [
        ("weak-shunt", "3.1-shunt"),
        ("broken-rail-blind", "3.1-broken-rail"),
        ("over-voltage", "3.2.1-peak"),
        ("slow-release", "3.2.2-release"),
        ("power-hungry", "3.2.2-power"),
    ],
)
def test_a_faulty_unit_fails_acceptance(accepted, example, requirement):
    done = accepted(example)
    assert (done.status, done.verdict(requirement)) == (1, "fail")


@pytest.mark.parametrize("enquiry", [ONE_CIRCUIT, pytest.param(None, marks=pytest.mark.validate)])
def test_the_headline_requirements_pass(enquiry, tmp_path):
    done = run(tmp_path, *HEADLINES, bench="virtual-simple", enquiry=enquiry)
    assert [done.verdict(name) for name in HEADLINES] == ["pass"] * 5


@pytest.mark.parametrize("requirement", HEADLINES)
def test_each_headline_requirement_can_fail(requirement, tmp_path):
    example = HEADLINES[requirement]
    done = run(
        tmp_path, requirement, equipment=example, bench="virtual-simple", enquiry=ONE_CIRCUIT
    )
    assert done.verdict(requirement) == "fail"


def test_an_absent_instrument_costs_only_the_requirements_that_need_it(tmp_path):
    done = run(
        tmp_path, plan="acceptance", bench=virtual_bench(without=["power", "insulation_tester"])
    )
    others = {
        name: each["verdict"]
        for name, each in done.requirements.items()
        if each["verdict"] != "pass"
    }
    assert others == {"SPS20-3.2.2-power": "not-tested", "SPS20-3.6-case-insulation": "not-tested"}


def test_any_instrument_may_be_on_pyvisa(accepted, tmp_path):
    bench, port = virtual_bench(), "TCPIP0::127.0.0.1::0::SOCKET"
    driven = {
        "scope": "rigol_ds1000z",
        "meter": "keysight_34465a",
        "power": "yokogawa_wt310e",
        "switch": "keysight_daq970a",
    }
    bench["instruments"] |= {
        role: {"driver": name, "address": port} for role, name in driven.items()
    }
    bench["rig"] = {"contacts": {"track_relay": "301.0"}}
    done = run(tmp_path, plan="acceptance", bench=bench)
    assert done.status == 0
    assert not [each for each in exchanges(done) if each.key.startswith(("scope.", "relay."))]
    for name in ("3.2.2-release", "3.5.3-pickup-delay", "3.1-shunt"):
        ours, by_hand = done.readings(name)[0], accepted("compliant").readings(name)[0]
        assert ours["value"] == pytest.approx(by_hand["value"], abs=by_hand["uncertainty"])


def test_a_variac_cannot_change_the_frequency(tmp_path):
    done = run(tmp_path, "3.5.1-supply", bench="virtual-simple", enquiry=ONE_CIRCUIT)
    assert done.verdict("3.5.1-supply") == "not-tested"
    assert "a variac gives the mains' 50 Hz" in done["3.5.1-supply"]["reason"]


def test_the_dry_run_counts_what_the_run_asks(accepted, tmp_path, capsys):
    asked = exchanges(accepted("compliant"))
    for kind, content in (
        ("equipment", UNIT),
        ("bench", real_bench(without=["insulation_tester"])),
    ):
        (tmp_path / f"{kind}.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
    capsys.readouterr()
    given = [f"--{kind}={tmp_path / kind}.yaml" for kind in ("equipment", "bench")]
    assert main(["run", "acceptance", *given, "--dry-run"]) == 0
    said = capsys.readouterr().out
    assert "because the bench has no insulation_tester: SPS20-3.6-case-insulation" in said
    captures = sum(each.key == "scope.capture" for each in asked)
    assert f"{len(asked) - 4} questions, {captures} of them" in said
    assert "of your own time" in said


def test_acceptance_needs_at_most_thirty_parts(tmp_path, capsys):
    assert main(["bench", "rig", "--bench", "simple", "--diagram", str(tmp_path / "a.svg")]) == 0
    said = capsys.readouterr().out
    assert int(re.search(r"(\d+) parts", said)[1]) <= 30
    assert re.search(r"R1000/1.5-ab1 +2.25 Ω", said)
    assert "Sa2" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("change", [Shunt(0.3, 100), BrokenRail("a", 500 / 6)])
def test_a_wrong_part_widens_the_departure_from_a_fine_ladder(change):
    def departure(measured):
        set_up = network.network(1000, 1.5, True, False, measured)
        return doubts(network.network(1000, 10, True, True, measured), set_up, change)[0]

    wrong = {"R1000/1.5-ab1": network.MeasuredPart(ohms=2.55)}
    assert 0 < departure({}) < 0.04
    assert departure(wrong) > departure({}) + 0.02


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"track": {"kind": "simple", "parts": {"R1000/1.5-ab1": {"ohms": 22.5}}}}, "near 2.25 Ω"),
        ({"track": {"kind": "simple", "parts": {"L1000-a1": {"ohms": 0.08}}}}, "millihenries"),
        ({"track": {"kind": "simple", "parts": {"R7": {"ohms": 1}}}}, "not a part"),
        ({"track": {"kind": "siding", "length_m": 300}}, "needs its `length_m` and its `rails`"),
        ({"rig": {"others": "manual"}}, "one track"),
        ({"instruments": {"relay_50v": {"driver": "manual"}}}, "operate_v and release_v"),
        ({"instruments": {"meter": {"driver": "manual", "kind": "variac"}}}, "cannot play"),
    ],
)
def test_a_mistake_in_the_bench_file_is_named(changes, said, tmp_path, capsys):
    (path := tmp_path / "bench.yaml").write_text(yaml.safe_dump(real_bench() | changes))
    assert (
        main(["run", "acceptance", "--equipment", "compliant", f"--bench={path}", "--dry-run"]) == 2
    )
    assert said in capsys.readouterr().err
